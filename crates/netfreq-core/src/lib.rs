//! The vocabulary that the netfreq crates share.
//!
//! A [`Corpus`] is a list of documents, made with a [`CorpusBuilder`]. Algorithms see it as one
//! [`Text`]: the symbols as dense codes from 1, in symbol order, with [`Symbol::BOUNDARY`] at each
//! document edge and gap. They answer with [`Row`]s, which point into that text.
//!
//! ```
//! use netfreq_core::{Corpus, Unit, with_text};
//!
//! let corpus = Corpus::from_documents(Unit::Word, ["to be", "or not to be"])?;
//! assert_eq!((corpus.len(), corpus.alphabet().len()), (6, 4));
//!
//! let codes: Vec<usize> = with_text!(corpus, |text| {
//!     text.symbols().iter().map(|&code| code as usize).collect()
//! });
//! assert_eq!(codes, [0, 4, 1, 0, 3, 2, 4, 1, 0]);
//! assert_eq!(corpus.string(5..8), "not to be");
//! assert_eq!(corpus.documents().locate(5), (1, 1));
//! # Ok::<(), netfreq_core::Error>(())
//! ```
//!
//! Building takes `O(n + σ log σ)` time. A corpus takes 1, 2 or 4 bytes a symbol (for at most 255,
//! at most 65,535, or more distinct symbols), 8 bytes a document, and its alphabet.

mod alphabet;
mod available_memory;
mod budget;
mod builder;
mod code_buffer;
mod codebook;
mod corpus;
mod documents;
mod doubling;
mod error;
mod extract;
mod interner;
mod list_filter;
mod locus;
mod monitor;
mod occurrences;
mod pages;
#[doc(hidden)]
pub mod parallel;
mod prefetch;
mod row;
mod score;
mod sections;
mod span_page;
mod stats;
mod strands;
mod symbol;
mod text;
mod top_k;
mod unit;
mod word_interner;
mod words;

pub use alphabet::Alphabet;
pub use available_memory::available_memory;
#[doc(hidden)]
pub use budget::{Budget, Reservation, Shortage};
pub use builder::{Checkpoint, CorpusBuilder};
#[doc(hidden)]
pub use codebook::Codebook;
pub use corpus::Corpus;
pub use documents::{DocumentName, Documents};
pub use error::Error;
pub use extract::{Address, Extract};
#[doc(hidden)]
pub use list_filter::ListFilter;
pub use locus::Locus;
pub use monitor::{Monitor, Phase, Unmonitored};
pub use occurrences::Occurrences;
pub use pages::Pages;
pub use prefetch::prefetch;
pub use row::{Batch, Row, RowFilter};
pub use score::Score;
pub use sections::Section;
#[doc(hidden)]
pub use span_page::{LaterSpans, SpanPage, is_in_ranges};
pub use stats::Stats;
pub use strands::Strands;
pub use symbol::{Position, Symbol};
pub use text::{AnyText, Text};
#[doc(hidden)]
pub use top_k::{Rank, TopK};
pub use unit::Unit;
