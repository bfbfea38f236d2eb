//! ALL-NF without a suffix array, on all threads and in bounded memory.
//!
//! [`Partition`] cuts the suffixes into buckets by their first symbols. Whether an occurrence is
//! net can be decided inside its bucket, so buckets are the unit of threading, of the memory
//! budget and of [`Shard`]s, and taken in order they give the rows in lexicographic order.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use netfreq_partition::netfreq_core::{Corpus, Unit};
//! use netfreq_partition::Partition;
//!
//! let corpus = Corpus::from_documents(Unit::Char, ["mississippi"])?;
//! let mut found = Vec::new();
//! Partition::new(&corpus).for_each_batch(
//!     |batch| batch.rows().iter().map(|row| (corpus.string(row.range()), row.nf())).collect(),
//!     |mut rows: Vec<_>| {
//!         found.append(&mut rows);
//!         ControlFlow::Continue(())
//!     },
//! )?;
//! assert_eq!(found, [("i".into(), 1), ("issi".into(), 2), ("p".into(), 2)]);
//! # Ok::<(), netfreq_partition::netfreq_core::Error>(())
//! ```
//!
//! The expected time is `O(n log n)` steps, each a comparison of packed symbols or one bounded
//! common-prefix query, on any input. Besides the corpus, a run takes at most 4 bytes a symbol and
//! 192 MiB by default, and as little as [`Partition::least_memory`] allows on request.

mod budget;
mod cuts;
mod deep;
mod engine;
mod entry;
mod output;
mod parallel;
mod partition;
mod plan;
mod room;
mod sample;
mod scatter;
mod schedule;
mod shard;
mod solve;
#[cfg(test)]
mod tests;
mod tuning;
mod view;
mod workers;

/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use partition::Partition;
pub use shard::Shard;
