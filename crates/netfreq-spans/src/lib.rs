//! The spans that long repeats cover, found exactly and without sorting suffixes.
//!
//! A *window* is a fixed number of symbols without a boundary. It is a *copy* if it also starts
//! somewhere else, and [`SpanSearch`] says where that must be. A *span* is a maximal range that
//! copies cover.
//!
//! ```
//! use netfreq_spans::netfreq_core::{Corpus, Unit};
//! use netfreq_spans::SpanSearch;
//!
//! let corpus = Corpus::from_documents(Unit::Word, ["to be or not to be", "not to be sure"])?;
//! let search = SpanSearch::new(&corpus, 3);
//! let spans = search.spans()?;
//! assert_eq!(Vec::from_iter(spans.iter().map(|span| corpus.string(span))), ["not to be"]);
//! assert_eq!(search.sources(&spans)?[0].position(), 4);
//! # Ok::<(), netfreq_spans::netfreq_core::Error>(())
//! ```
//!
//! For windows of `L` symbols a search hashes the text in `O(n log L)` vector steps, and compares
//! the text around at most about `4n / L` places. The worst case is linear in `n` too, with a
//! factor that depends on `L`. Besides the corpus it takes a bit for each symbol and 8 bytes for
//! each of those places, or fewer at a time on request.
//!
//! # Reading the code
//!
//! `docs/methods/spans.md` in the repository works through an example. `engine.rs` calls the stages: `scan`
//! finds anchors with the `minimizers`, `round` sorts them into buckets, and `solver` sets `marks`.
//!
//! | word | meaning |
//! | --- | --- |
//! | gram | the few symbols at a position whose hash ranks it |
//! | anchor, offset | the position that a window chooses by its contents; how far into it that is |
//! | key | a longer hash of an anchor's gram |
//! | echo | windows that equal those a little earlier, which then stand for them |
//! | stripe | the windows that one thread scans at a time |
//! | bucket, round | the anchors whose keys begin alike; the buckets that are in memory together |
//! | member, group | an anchor with the offsets that are still open; members with one key |
//! | pivot | the first member of a group, which the others are compared with |
//! | reference | another corpus, in which a window must start to be a copy |

mod anchor;
mod engine;
mod excerpt;
mod marks;
mod minimizers;
mod parallel;
mod recode;
mod round;
mod scan;
mod search;
mod solver;
mod sources;
mod spans;
#[cfg(test)]
mod tests;
mod tuning;
mod view;
mod window_index;

pub use excerpt::Excerpt;
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use search::{Keep, SpanSearch};
pub use spans::Spans;
#[doc(hidden)]
pub use window_index::WindowIndex;
