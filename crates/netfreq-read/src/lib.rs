//! Reads files, streams and strings into a corpus, with a [`CorpusReader`].
//!
//! Input passes through these modules, in this order:
//!
//! 1. `inputs` opens each file and each member of an archive. `stream` decompresses it and converts
//!    it to UTF-8, and `detect` recognizes its format.
//! 2. `feed` cuts it into pieces that can be parsed independently, and `pipeline` hands those to the
//!    parsers in `formats`, on all threads.
//! 3. `records` validates and cleans up the text that the parsers find.
//! 4. A `sink` takes the symbols in input order. Usually it builds a corpus.
//!
//! For `watch`, which keeps no corpus, `arrivals` takes the place of the pipeline and the sink.
//!
//! The stable interface of this crate is what `netfreq-io` re-exports. The hidden modules are public
//! for `netfreq-rewrite`, which reads inputs a second time.

#![allow(missing_debug_implementations, reason = "the hidden types only serve the other crates")]

mod arrivals;
mod common;
#[doc(hidden)]
pub mod context;
#[doc(hidden)]
pub mod detect;
#[doc(hidden)]
pub mod fault;
mod feed;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod groups;
mod input;
#[doc(hidden)]
pub mod inputs;
#[doc(hidden)]
pub mod items;
#[doc(hidden)]
pub mod located;
mod notice;
#[doc(hidden)]
pub mod original_text;
mod phrases;
mod pipeline;
#[doc(hidden)]
pub mod progress;
mod query_lines;
mod reader;
mod records;
mod repeated_ids;
#[doc(hidden)]
pub mod sink;
mod strands;
#[doc(hidden)]
pub mod stream;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod threads;
mod word_list;

pub use arrivals::{Arrival, Listener};
#[doc(hidden)]
pub use input::Extras;
pub use input::Input;
pub use notice::Notice;
pub use phrases::PhraseChoices;
pub use query_lines::{QueryBlock, QueryLines};
pub use reader::CorpusReader;
pub use word_list::WordList;
