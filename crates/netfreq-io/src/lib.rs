//! Files to a corpus.
//!
//! A [`CorpusReader`] takes paths, streams and strings, and reads them as its [`ReadOptions`] say:
//! it decompresses, decodes, detects the format, splits documents and cleans them up.
//!
//! ```
//! use netfreq_io::{CorpusReader, ReadOptions};
//!
//! let mut reader = CorpusReader::new(ReadOptions::new())?;
//! reader.read_stream("genome.fa", &b">chr1 first\nACgt\nNNAC\n"[..])?;
//! let input = reader.finish()?;
//! assert_eq!(input.corpus().len(), 6);
//! assert_eq!(input.corpus().documents().name(0).source(), "chr1");
//! # Ok::<(), netfreq_io::Error>(())
//! ```
//!
//! Reading takes linear time. Besides the corpus it holds 128 KiB of input, a decompressor's
//! window, and the longest JSON record or word.

mod error;
mod memory;
mod named;
mod read;

pub use error::Error;
pub use memory::available_memory;
pub use read::{
    Compression, CorpusReader, Docs, Input, InputFormat, Normalization, Notice, QueryCleaner,
    ReadOptions, SequenceAlphabet,
};
