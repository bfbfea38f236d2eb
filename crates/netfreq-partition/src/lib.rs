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
//! The expected time, over its pseudo-random samples and pivots, is `O(n log n)` steps, each a
//! comparison of packed symbols or one bounded common-prefix query. Besides the corpus, the engine
//! plans with at most 4 bytes a symbol and 192 MiB by default, and with as little as
//! [`Partition::least_memory`] allows on request.
//!
//! # Reading the code
//!
//! `docs/methods/partition.md` in the repository works one text through every stage. `engine.rs` calls the
//! stages in order: `plan`, then for each round `scatter` and `solve`, whose rows go to `output`.
//! `solve` asks `deep` for long common prefixes.
//!
//! | word | meaning |
//! | --- | --- |
//! | boundary | a document's edge or a gap: the symbol 0, which equals nothing |
//! | left symbol, twins | the symbol before a suffix; suffixes that have the same one |
//! | gram | the first few symbols of a suffix, as a number |
//! | heavy string | one that begins too many suffixes for a bucket; as a rule, a *node* of the trie |
//! | leaf | the suffixes that leave the trie by one edge; a *walk* finds it |
//! | bucket | the suffixes of one gram or leaf. It is solved alone |
//! | spanning string | one that begins the suffixes of several buckets |
//! | census, tally | the scan that counts the suffixes; what it finds in one share |
//! | round | consecutive buckets that are in memory together |
//! | task | consecutive buckets of a round that one thread solves |
//! | shard, cut | a range of the rows, for one machine; a suffix at which one ends |
//! | share, stripe | the text that one thread scans; an unbroken piece of it |
//! | portion | items of a list that one thread takes |
//! | stride | items that take each step of a loop together, so that their cache misses overlap |
//! | block | 64 bytes: what one vector operation takes. It has a flag for each of 64 items |
//! | entry, tag | a suffix in a round, in 16 bytes; its position and left symbol, in 8 |
//! | rank | a suffix's place in its sorted bucket |
//! | depth | a common prefix, less what other buckets have too; in the trie, a string's length |
//! | group, member | suffixes that are tied so far and not all twins; one of them |
//! | pass | one sort of all groups by a further key |
//! | record | a key above a suffix's number: what a pass sorts |
//! | pivot, pair | the member that its group is compared with; a long such comparison |
//! | parting, reach | where a member first differs from the pivot; how far a pass looks for that |
//! | interval | the ranks of the suffixes that begin with some string |
//! | run, head | a stretch of text with some period; the first of its suffixes a period apart |

mod budget;
mod cuts;
mod deep;
mod engine;
mod entry;
mod output;
mod partition;
mod plan;
mod room;
mod sample;
mod scatter;
mod schedule;
mod shard;
mod solve;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tuning;
mod view;
mod workers;

/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use partition::Partition;
pub use shard::Shard;
