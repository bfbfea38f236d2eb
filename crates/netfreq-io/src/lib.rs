//! Files to a corpus, and rows to TSV, JSONL, CSV, Parquet, BED and tables.
//!
//! A [`CorpusReader`] takes paths, streams and strings, and reads them as its [`ReadOptions`] say:
//! it decompresses, decodes, detects the format, splits documents and cleans them up. A
//! [`RowFormatter`] formats rows on any number of threads, a [`Writer`] puts them out in order, and
//! an [`OutputFile`] appears whole or not at all.
//!
//! This crate has no code of its own. It is the stable interface of `netfreq-files`,
//! `netfreq-options`, `netfreq-read`, `netfreq-rewrite` and `netfreq-write`.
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

/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use netfreq_core::{Address, Extract, available_memory};
pub use netfreq_files::{Error, OutputFile};
pub use netfreq_options::{
    Compression, Docs, InputFormat, Language, Normalization, OnError, OptionInfo, QueryCleaner,
    ReadOptions, SequenceAlphabet, SoftMasked, Words,
};
pub use netfreq_read::{
    Arrival, CorpusReader, Input, Listener, Notice, PhraseChoices, QueryBlock, QueryLines, WordList,
};
pub use netfreq_rewrite::{CutAt, Cutter, DedupSummary};
pub use netfreq_write::{
    AnswerFormatter, Column, Format, FormattedAnswers, FormattedRows, ResultBatch, RowFormatter,
    Values, Writer, escape_for_terminal, unescape,
};
