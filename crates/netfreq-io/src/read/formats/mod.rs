//! One parser for each input format. Each takes its text in pieces that may end anywhere.

mod fasta;
mod fastq;
mod jsonl;
mod sequence;
mod text;
mod tokens;
mod trec;

pub(super) use fasta::Fasta;
pub(super) use fastq::Fastq;
pub(super) use jsonl::Jsonl;
pub(super) use sequence::{is_nucleotide, is_sequence_letter};
pub(super) use text::{Lines, PlainText, read_bytes};
pub(super) use tokens::{TokenDocuments, read_tokens};
pub(super) use trec::Trec;

use super::SequenceAlphabet;
use super::sink::Sink;
use crate::Error;

pub(super) trait Parser {
    /// Takes the next piece of text, whose line ends are LF.
    fn push(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error>;

    /// The text has ended.
    fn finish(&mut self, sink: &mut Sink) -> Result<(), Error>;

    /// The alphabet of a finished file of sequences.
    fn alphabet(&self) -> Option<SequenceAlphabet> {
        None
    }
}

/// The lines of a piece without their line ends, and whether each has one. Only the last has not.
fn line_parts(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    ends.filter_map(move |end| {
        let (part, ended) = (&text[start..end], end < text.len());
        start = end + 1;
        (ended || !part.is_empty()).then_some((part, ended))
    })
}
