//! One parser for each input format, and the choice among those that are text.

#[cfg(feature = "parquet")]
pub mod arrow;
#[cfg(feature = "parquet")]
mod cells;
#[cfg(feature = "parquet")]
pub mod columns;
pub mod csv;
pub(crate) mod datatrove;
mod fasta;
mod fastq;
pub mod field;
pub mod head;
pub mod ids;
pub mod json;
pub mod megatron;
pub(crate) mod npy;
#[cfg(feature = "parquet")]
pub mod parquet;
pub(crate) mod sequence;
pub mod text;
pub mod token_array;
pub mod tokens;
mod trec;
pub mod wet;

use netfreq_options::{InputFormat, SequenceAlphabet};

use self::head::{Head, JSONL_EXTENSIONS};
use crate::fault::Fault;
use crate::feed::Feed;
use crate::stream::Source;

/// The format and alphabet that an input turned out to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) format: InputFormat,
    pub(crate) alphabet: Option<SequenceAlphabet>,
    /// An empty file is ignored in finding the format that all inputs share.
    pub(crate) is_empty: bool,
}

impl Found {
    pub(crate) fn of(format: InputFormat) -> Self {
        Self { format, alphabet: None, is_empty: false }
    }
}

/// Detects the format of a text when the options name neither a format nor a field. The first
/// character is never enough, since prose may begin with any.
pub(crate) fn recognise(head: Head<'_>) -> InputFormat {
    if let Some(json) = head.json() {
        json
    } else if fasta::recognise(head) {
        InputFormat::Fasta
    } else if fastq::recognise(head) {
        InputFormat::Fastq
    } else if head.first().is_some() && head.is_named(JSONL_EXTENSIONS) {
        InputFormat::Jsonl
    } else if trec::recognise(head) {
        InputFormat::Trec
    } else {
        InputFormat::Text
    }
}

/// Whether the file has the extension of FASTA or FASTQ.
pub(crate) fn is_named_like_sequences(head: Head<'_>) -> bool {
    head.is_named(fasta::EXTENSIONS) || head.is_named(fastq::EXTENSIONS)
}

/// Parses a text in `format`, which has been decompressed and converted to UTF-8.
pub(crate) fn parse(
    format: InputFormat,
    source: &mut Source<'_>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<Found, Fault> {
    use InputFormat::{Csv, Fasta, Fastq, Json, Jsonl, Trec, Tsv, Wet};
    let options = feed.context.options;
    let mut found = Found::of(format);
    match format {
        Jsonl | Json => feed.read(source, json::Json::new(options, format, is_member))?,
        Csv | Tsv => found.format = csv::read(source, is_member, feed)?,
        Fasta => found.alphabet = Some(fasta::read(source, feed)?),
        Fastq => found.alphabet = Some(fastq::read(source, feed)?),
        Trec => feed.read(source, trec::Trec { line: 1 })?,
        Wet => feed.read(source, wet::Wet { line: 1 })?,
        _ => feed.read(source, text::PlainText::new(options))?,
    }
    Ok(found)
}
