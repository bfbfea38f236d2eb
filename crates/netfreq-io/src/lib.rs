//! Files to a corpus, and rows to TSV, JSONL, CSV, Parquet, BED and tables.
//!
//! A [`CorpusReader`] takes paths, streams and strings, and reads them as its [`ReadOptions`] say:
//! it decompresses, decodes, detects the format, splits documents and cleans them up. A
//! [`RowFormatter`] formats rows on any number of threads, a [`Writer`] puts them out in order, and
//! an [`OutputFile`] appears whole or not at all. [`Originals`] are inputs that can be written
//! again with [`Cuts`].
//!
//! ```
//! use netfreq_io::netfreq_core::Row;
//! use netfreq_io::{Column, CorpusReader, Format, ReadOptions, RowFormatter};
//!
//! let mut reader = CorpusReader::new(ReadOptions::new())?;
//! reader.read_stream("genome.fa", &b">chr1 first\nACgt\nNNAC\n"[..])?;
//! let corpus = reader.finish()?.into_corpus();
//!
//! let columns = [Column::Doc, Column::String, Column::Nf];
//! let formatter = RowFormatter::new(&corpus, Format::Tsv, &columns);
//! let mut writer = formatter.writer(Vec::new());
//! formatter.write_rows(&[Row::new(1, 2, 2, 2)], &mut writer)?;
//! assert_eq!(writer.finish()?, b"doc\tstring\tnf\nchr1\tAC\t2\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Both directions take linear time. Besides the corpus, reading holds a few pieces of input for
//! each thread, a decompressor's window, and the longest record or word. Writing holds a table of
//! at most 16 MiB, and at most 2 MiB for each batch, however long a string is.
//!
//! The features `parquet`, `archives` (tar and zip) and `glob` are off by default.

mod error;
mod escape;
mod memory;
mod named;
mod output_file;
mod read;
mod write;

pub use error::Error;
pub use escape::{escape_for_terminal, unescape};
pub use memory::available_memory;
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use output_file::OutputFile;
pub use read::{
    Arrival, Compression, CorpusReader, CutPage, CutPages, Cuts, Cutter, DedupSummary, Docs, Input,
    InputFormat, Listener, Normalization, Notice, OnError, OptionInfo, Originals, Overflow,
    PhraseChoices, QueryBlock, QueryCleaner, QueryLines, ReadOptions, SequenceAlphabet, SoftMasked,
    WordList, Words,
};
pub use write::{
    Address, AnswerFormatter, Column, Extract, Format, FormattedAnswers, FormattedRows,
    RowFormatter, Writer,
};
