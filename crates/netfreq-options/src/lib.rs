//! The options for reading text, and the clean-up that they ask for.
//!
//! [`ReadOptions`] declares every option once. Its setters, the command line's flags, Python's
//! keywords and the options that an index stores are all generated from that list. Queries get the
//! same clean-up as documents, through a [`QueryCleaner`].
//!
//! The stable interface of this crate is what `netfreq-io` re-exports.

#![allow(missing_debug_implementations, reason = "the hidden types only serve the other crates")]

#[doc(hidden)]
pub mod cleanup;
mod language;
#[doc(hidden)]
pub mod lines;
#[doc(hidden)]
pub mod message;
mod options;
mod query;
#[doc(hidden)]
pub mod script;

pub use language::Language;
#[doc(hidden)]
pub use options::{Charset, Spelling};
pub use options::{
    Compression, Docs, InputFormat, Normalization, OnError, OptionInfo, ReadOptions,
    SequenceAlphabet, SoftMasked, Words,
};
pub use query::QueryCleaner;
