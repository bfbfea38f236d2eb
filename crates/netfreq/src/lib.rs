//! Finds the significant repeated strings of a corpus by their net frequency.
//!
//! An occurrence of a repeated string is *net* when extending it by one symbol, to the left or to
//! the right, gives a string that occurs once. A string's *net frequency* is the number of its net
//! occurrences (Guo, Eades, Wirth and Zobel, CPM 2024).
//!
//! A [`NetFreq`] holds a corpus and answers every question about it, by the fastest method:
//!
//! ```
//! let netfreq = netfreq::NetFreq::new("rstkstcastarstast")?;
//! assert_eq!(netfreq.net_frequency("st")?, 1);
//! let strings: Vec<String> = netfreq.all()?.iter().map(|row| netfreq.string(row)).collect();
//! assert_eq!(strings, ["ast", "rst", "st", "sta"]);
//! # Ok::<(), netfreq::Error>(())
//! ```
//!
//! Its [`Builder`] reads files, bytes, token ids and indexes, and limits threads and memory. A
//! [`Search`] selects rows, and ranks, sums or streams them:
//!
//! ```
//! use netfreq::{NetFreq, ReadOptions, RowFilter, Unit};
//!
//! let netfreq = NetFreq::builder()
//!     .options(ReadOptions::new().unit(Unit::Word).lowercase(true).break_at_punctuation(true))
//!     .threads(2)
//!     .read_documents(["By and large, it works.", "It is, by and large, done."])?;
//! let top = netfreq.search().filter(RowFilter::default().min_len(2)).top(10)?;
//! assert_eq!((netfreq.string(&top[0]), top[0].nf()), ("by and large".to_owned(), 2));
//! # Ok::<(), netfreq::Error>(())
//! ```
//!
//! [`Builder::for_phrases`] chooses such options, and [`NetFreq::phrases`] ranks terms first.
//! [`Search::phrases`] ranks them against other text, and [`Request::find`] shows them in context.
//!
//! [`NetFreq::spans`] finds the spans that long repeats cover. [`NetFreq::dedup`] cuts them from
//! strings. [`Builder::contamination`] finds the items of a benchmark that are in training data.
//!
//! [`NetFreq::unique`] finds the strings that occur once, and [`NetFreq::mappable`] the ranges in
//! which reads can be placed. [`NetFreq::markers`] finds what other genomes lack.
//! For DNA, [`ReadOptions::both_strands`] counts reverse complements too.
//!
//! [`Builder::watch`] starts a [`Watch`], which answers for the latest symbols of a text that grows.
//!
//! To work on files as the command line does, give [`Builder::plan`] a [`Source`] and a [`Request`].
//! The resulting [`Job`] writes results in any format, or the files without their repeated spans, and
//! continues in temporary files if they do not fit in memory. [`Builder::shared_run`] runs a request
//! on several machines.
//!
//! A search takes `O(n log n)` expected time and, besides the corpus, at most 4 bytes a symbol and
//! 192 MiB, or less on request. A query of `m` symbols takes `O(m)` expected time once there is a
//! dictionary, and `O(n + m)` until then.
//!
//! The default feature `libsais` sorts suffixes with the C library of that name. Without it
//! everything is pure Rust, and the paper's algorithms are slower. Three more are off by default,
//! and all are pure Rust: `parquet` reads and writes Parquet, `archives` reads tar and zip, and
//! `glob` selects files by pattern.

mod algorithm;
mod answerer;
mod builder;
mod cluster;
pub mod compat;
mod contamination;
mod dedup;
mod encode;
mod error;
mod explain;
mod find;
mod index_file;
mod job;
mod kernel;
mod mappable;
mod netfreq;
mod outlet;
mod phrases;
mod planner;
mod query;
mod refusal;
mod request;
mod resources;
mod search;
mod source;
mod spans;
mod stored;
mod track;
mod unique;
mod watch;
mod word_lists;
mod wording;

pub use algorithm::{Algorithm, QueryAlgorithm, RankBy};
pub use builder::Builder;
pub use cluster::SharedRun;
#[doc(no_inline)]
pub use compat::{Dedup, LargeInput, OnDisk};
pub use contamination::{BenchmarkSummary, Contamination, ContaminationOptions, ItemMatch};
pub use dedup::DedupOptions;
pub use encode::Query;
pub use error::Error;
pub use explain::{ExplainedOccurrence, Explanation};
pub use job::{Job, Plan, Totals};
pub use kernel::kernel;
pub use mappable::{Mappable, Markers};
pub use netfreq_core::{
    Alphabet, Batch, Corpus, CorpusBuilder, DocumentName, Documents, Error as EngineError, Locus,
    Monitor, Occurrences, Phase, Row, RowFilter, Score, Stats, Strands, Unit,
};
pub use netfreq_index::{Fingerprint, IndexError};
/// Readers and writers: the crate `netfreq-io`.
pub use netfreq_io as io;
pub use netfreq_io::{
    Compression, CutAt, Cutter, DedupSummary, Docs, InputFormat, Language, Normalization, Notice,
    OnError, PhraseChoices, ReadOptions, SequenceAlphabet, SoftMasked, WordList, Words,
};
pub use netfreq_partition::Shard;
pub use netfreq_spans::Keep;
pub use phrases::{Phrase, PhraseOptions};
pub use refusal::{Obstacle, Refusal};
pub use request::Request;
pub use search::Search;
pub use source::Source;
pub use spans::{SpanOptions, Spans};
pub use stored::is_index;
pub use unique::UniqueStrings;
pub use watch::{Report, Selection, Update, Watch};

pub use crate::netfreq::NetFreq;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
