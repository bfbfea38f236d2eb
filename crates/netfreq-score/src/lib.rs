//! How well the parts of a string hold together, and a score that ranks terms high.
//!
//! The *cohesion* of a string `S` is the least `ln(f(S) n / (f(x) f(y)))` over its splits `S = xy`,
//! where `f` counts occurrences in a corpus of `n` symbols. It is 0 for one symbol.
//!
//! ```
//! use netfreq_score::netfreq_core::{Corpus, Row, Unit, Unmonitored};
//!
//! let corpus = Corpus::from_documents(Unit::Word, ["in new york", "new york is new"])?;
//! let new_york = Row::new(2, 2, 2, 2);
//! let scores = netfreq_score::scores(&corpus, &[new_york], usize::MAX, &Unmonitored)?;
//! assert_eq!(scores[0].cohesion(), (2.0 * 7.0 / (3.0 * 2.0f64)).ln());
//! # Ok::<(), netfreq_score::netfreq_core::Error>(())
//! ```
//!
//! Every `f(x)` is a count of a prefix, and one Aho-Corasick automaton counts all prefixes of all
//! strings in one pass. Another does the suffixes, backwards. So the counts are exact, and strings
//! of `N` symbols in all take `O(n + N)` expected time, however long each is.

mod automaton;
mod counting;
mod matcher;
mod score;

pub use counting::frequencies;
#[doc(hidden)]
pub use matcher::Matcher;
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use score::{Ceiling, cohesions, scores};
