//! Repeated spans, and the strings of a bounded length with positive net frequency, of a corpus that
//! is larger than memory.
//!
//! **This crate serves netfreq's others, and may change in any release.** Use `Builder::plan` and
//! `Builder::shared_run` of `netfreq`.
//!
//! A [`Spiller`] cuts the text into pieces as it is read. A [`Job`] is then a few stages, each a
//! *map* over the pieces or a *reduce* over partitions, which are joined through the files of a
//! [`Workspace`]. [`Job::run`] runs them on this machine; any scheduler can run them on many.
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
pub use pages::SpanPages;
pub use question::{Question, Symbols};
pub use results::Results;
pub use text::{Spiller, Text};
pub use workspace::Workspace;
