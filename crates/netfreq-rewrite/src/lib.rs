//! Writes input files again without their repeated spans.
//!
//! Deduplication reads each file twice:
//!
//! 1. In the first pass, [`Originals`] reads the files into a corpus, and remembers which documents
//!    each file has. A search then finds the spans, which become [`Cuts`].
//! 2. In the second pass, `save` works out where each output goes, and `formats` has one *rewriter*
//!    for each format. Most rewriters copy the stored bytes through an `editor`, and stop only at the
//!    documents that have spans.
//!
//! What happens to a document is the same in every format. `cuts` applies the `edits` that count
//! symbols. `text_cutter` has `align` turn text positions into byte offsets, and `seams` shrink those
//! to words or sentences. `values` does that for each value of a record, and says if the record stays.
//!
//! A [`Cutter`] applies the same cuts to strings in memory.
//!
//! The stable interface of this crate is what `netfreq-io` re-exports.

mod align;
mod annotation;
mod boundaries;
mod compress;
mod cuts;
mod cutter;
mod destination;
mod drop_list;
mod editor;
mod edits;
mod formats;
mod named_output;
mod open_file;
mod original;
mod pages;
mod refusal;
mod rewriter;
mod save;
mod seams;
mod sidecars;
mod span_list;
mod split_words;
mod stored_cursor;
mod summary;
mod tally;
mod task;
#[cfg(test)]
mod tests;
mod text_cutter;
mod values;

#[doc(hidden)]
pub use align::{symbol_count, symbol_ranges};
#[doc(hidden)]
pub use cuts::{CorpusSize, Cuts};
pub use cutter::Cutter;
#[doc(hidden)]
pub use drop_list::{DropList, Fate};
pub use edits::CutAt;
#[doc(hidden)]
pub use edits::Edits;
#[doc(hidden)]
pub use original::Originals;
#[doc(hidden)]
pub use pages::SpanPages;
#[doc(hidden)]
pub use save::{Target, check_target};
pub use summary::DedupSummary;
