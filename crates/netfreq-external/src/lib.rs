//! Repeated spans, and the strings of a bounded length with positive net frequency, of a corpus that
//! is larger than memory.
//!
//! **This crate serves netfreq's others, and may change in any release.** Use `Builder::read_large` and
//! `Builder::shared_run` of `netfreq`.
//!
//! A [`Spiller`] cuts the text into pieces as it is read. A [`Job`] is then a few stages, each a
//! *map* over the pieces or a *reduce* over partitions, which are joined through the files of a
//! [`Workspace`]. [`Job::run`] runs them on this machine; any scheduler can run them on many.
//!
//! ```
//! use netfreq_external::netfreq_core::{RowFilter, Unmonitored};
//! use netfreq_external::netfreq_io::{Column, CorpusReader, ReadOptions};
//! use netfreq_external::{Job, Question, Spiller, Text, Wanted, Workspace};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("text");
//! # std::fs::write(&path, "mississippi")?;
//! let workspace = Workspace::private(&std::env::temp_dir(), 64 << 20, 2);
//! let (options, question) = (ReadOptions::new(), Question::Rows(RowFilter::default().max_len(3)));
//! let mut spiller = Spiller::new(&workspace, question, &options)?;
//! CorpusReader::new(options.clone())?.read_paths_with([path], &mut spiller)?;
//! spiller.finish(Vec::new(), 0)?;
//!
//! let job = Job::new(Text::open(&workspace, &options, 1, 0)?, question)?;
//! job.run(&Unmonitored)?;
//! let mut strings = Vec::new();
//! let results = job.results(0..job.parts(), &Unmonitored);
//! results.for_each_extract(Wanted::of(&[Column::String]), |extract| {
//!     Ok(strings.extend(extract.rows().iter().map(|row| extract.strings().string(row.range()))))
//! })?;
//! assert_eq!(strings, ["i", "p"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Spans take expected linear time, and files of a few bytes a symbol. Strings of up to `K` symbols
//! take `O(n K + n log n)` time, and files of `O(n K)` bytes at the worst. `docs/scaling.md` in the
//! repository has the method and the measured costs.
//!
//! | word | meaning |
//! | --- | --- |
//! | share | the input files that one reader takes |
//! | piece, reach | a part of the text that a task can hold; how far an answer depends on the text |
//! | spelled | as bytes that need no alphabet |
//! | place | twice a text position, plus 1 for the reverse strand |
//! | stage, task, partition | tasks that are independent; one of them; the keys or strings of a reduce |
//! | shelf, parcel, block | what a stage writes; what a task does; some records for one destination |

#![doc(hidden)]

mod extractor;
mod job;
mod pages;
mod question;
mod results;
mod rows;
mod sizes;
mod spans;
mod spelling;
mod stage;
mod store;
mod text;
mod threads;
mod varint;
mod workspace;

pub use extractor::Wanted;
pub use job::Job;
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
/// The reader, and the types of results.
pub use netfreq_io;
pub use netfreq_spans::Keep;
pub use question::Question;
pub use results::Results;
pub use text::{Spiller, Text};
pub use workspace::Workspace;
