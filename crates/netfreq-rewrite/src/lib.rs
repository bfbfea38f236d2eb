//! Writes input files again without their repeated spans.
//!
//! Deduplication reads each file twice:
//!
//! 1. In the first pass, [`Originals`] reads the files into a corpus, and remembers which documents
//!    each file has. A search then finds the spans, which become [`Cuts`].
//! 2. In the second pass, `save` works out where each output goes, and `formats` has one *rewriter*
//!    for each format. Most rewriters copy the stored bytes through an `editor`, and stop only at the
//!    documents that have spans. There, `align` turns text positions into byte offsets.
//!
//! A [`Cutter`] applies the same cuts to strings in memory.
//!
//! The stable interface of this crate is what `netfreq-io` re-exports.

mod align;
mod annotation;
mod compress;
mod cuts;
mod cutter;
mod destination;
mod editor;
mod formats;
mod original;
mod refusal;
mod rewriter;
mod save;
mod stored_cursor;
mod summary;
mod task;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use cuts::{CorpusSize, Cuts, Edits, SpanPages};
pub use cutter::Cutter;
#[doc(hidden)]
pub use original::Originals;
#[doc(hidden)]
pub use save::{Target, check_target};
pub use summary::DedupSummary;
