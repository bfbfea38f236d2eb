//! From bytes to a corpus: decompress, decode, detect, parse, clean up.

mod cleanup;
mod decode;
mod decompress;
mod detect;
mod encoding;
mod formats;
mod notice;
mod options;
mod query;
mod query_lines;
mod reader;
mod signature;
mod sink;
mod source;
mod stream;
mod walk;

pub use notice::Notice;
pub use options::{Compression, Docs, InputFormat, Normalization, ReadOptions, SequenceAlphabet};
pub use query::QueryCleaner;
pub use query_lines::{QueryBlock, QueryLines};
pub use reader::{CorpusReader, Input};
