//! The disk engine. It finds repeated spans, and the strings with positive net frequency, in a
//! corpus that is larger than memory.
//!
//! **This crate is internal to netfreq, and may change in any release.** Use `Builder::plan` and
//! `Builder::shared_run` of `netfreq`.
//!
//! A [`Spiller`] cuts the text into pieces as it is read. A [`Job`] is then a few stages, each a
//! *map* over the pieces or a *reduce* over partitions. They pass on their results in the files of
//! a [`Workspace`]. [`Job::run`] runs them on this machine; any scheduler can run them on many.
//!
//! ```
//! use netfreq_core::{Corpus, RowFilter, Unit, Unmonitored};
//! use netfreq_external::{Job, Question, Spiller, Symbols, Text, Workspace};
//!
//! let workspace = Workspace::private(&std::env::temp_dir(), 64 << 20, 2);
//! let question = Question::Rows(RowFilter::default().max_len(3));
//! let symbols = Symbols { unit: Unit::Char, has_both_strands: false };
//! let mut spiller = Spiller::new(&workspace, question, symbols, &Unmonitored);
//! spiller.take_corpus(&Corpus::from_documents(Unit::Char, ["mississippi"])?, &[])?;
//! spiller.finish(Vec::new(), 0)?;
//!
//! let job = Job::new(Text::open(&workspace, symbols, 1, 0)?, question)?;
//! job.run(&Unmonitored)?;
//! let by_length = job.results(0..job.parts(), &Unmonitored).stats_by_length()?;
//! assert_eq!(by_length[&1].strings(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Spans take expected linear time, and files of a few bytes a symbol. Strings of up to `K` symbols
//! take `O(n K + n log n)` time, and files of `O(n K)` bytes at the worst. For longer strings, the
//! text's parse or its long repeats must fit in memory. `docs/methods/disk.md` in the repository has
//! the method.
//!
//! | term | meaning |
//! | --- | --- |
//! | share | the group of input files that one task reads |
//! | piece | a part of the text that fits in a task's memory |
//! | margin | how many symbols around a position decide the result there |
//! | spelled | encoded as bytes that do not depend on a piece's alphabet |
//! | place | a text position and a strand |
//! | stage | a set of independent tasks, whose files are named after it |
//! | partition | the keys or strings that one task of a reduce handles |
//! | spill file | the output of one task: blocks of records, and a short summary |
//! | destination | the number that a block is filed under, usually a partition or a piece |

#![doc(hidden)]

mod extractor;
mod job;
mod place;
mod question;
mod results;
mod row_search;
mod rows;
mod sizes;
mod spans;
mod spelling;
mod stage;
mod store;
#[cfg(test)]
mod tests;
mod text;
mod threads;
mod varint;
mod workspace;

pub use extractor::Wanted;
pub use job::Job;
pub use question::{LEAST_WINDOW, Question, Symbols};
pub use results::Results;
pub use row_search::LONG_REPEATS;
pub use spans::SpanPages;
pub use text::{Spiller, Text};
pub use workspace::Workspace;
