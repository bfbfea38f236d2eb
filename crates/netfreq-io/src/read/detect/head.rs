//! Which format a file is in. The first character only suggests one: prose may begin with any.

use crate::read::formats::sequence::{is_nucleotide, is_sequence_letter};
use crate::read::formats::{fastq, json};
use crate::read::lines::filled_lines;
use crate::read::options::InputFormat;
use crate::read::stream::Codec;

/// The beginning of a file, in an encoding that extends ASCII.
#[derive(Clone, Copy)]
pub(in crate::read) struct Head<'a> {
    pub(in crate::read) name: &'a str,
    pub(in crate::read) bytes: &'a [u8],
    pub(in crate::read) is_whole_file: bool,
}

impl<'a> Head<'a> {
    pub(super) fn format(self) -> InputFormat {
        let after_comments = self.after_comments().next().map(|line| line[0]);
        let is_named_fasta = self.is_named(FASTA_EXTENSIONS);
        if let Some(json) = self.json() {
            return json;
        }
        match self.first() {
            Some(b'>' | b';') if is_named_fasta || self.is_fasta() => InputFormat::Fasta,
            Some(b'#') if after_comments == Some(b'>') && (is_named_fasta || self.is_fasta()) => {
                InputFormat::Fasta
            }
            Some(b'@') if self.is_named(FASTQ_EXTENSIONS) || self.is_fastq() => InputFormat::Fastq,
            Some(_) if self.is_named(JSONL_EXTENSIONS) => InputFormat::Jsonl,
            Some(b'<') if self.is_trec() => InputFormat::Trec,
            _ => InputFormat::Text,
        }
    }

    /// The kind of JSON that this is. A name that says so lowers the bar.
    pub(super) fn json(self) -> Option<InputFormat> {
        json::recognise(self.bytes, self.is_whole_file, self.is_named(JSON_EXTENSIONS))
    }

    /// Whether the name is that of a file of sequences.
    pub(super) fn is_named_like_sequences(self) -> bool {
        self.is_named(FASTA_EXTENSIONS) || self.is_named(FASTQ_EXTENSIONS)
    }

    /// Whether it has one of `extensions`, perhaps before that of a compression.
    pub(super) fn is_named(self, extensions: &[&str]) -> bool {
        let mut parts = self.name.rsplit('.').skip(Codec::of_name(self.name).is_some().into());
        let extension = parts.next().filter(|_| parts.next().is_some()).unwrap_or_default();
        extensions.iter().any(|other| other.eq_ignore_ascii_case(extension))
    }

    pub(super) fn start(self) -> &'a [u8] {
        self.bytes.trim_ascii_start()
    }

    pub(super) fn first(self) -> Option<u8> {
        self.start().first().copied()
    }

    pub(super) fn lines(self) -> impl Iterator<Item = &'a [u8]> {
        filled_lines(self.bytes)
    }

    pub(super) fn after_comments(self) -> impl Iterator<Item = &'a [u8]> {
        self.lines().skip_while(|line| matches!(line[0], b'#' | b';'))
    }

    fn is_fasta(self) -> bool {
        let mut lines = self.after_comments().filter(|line| line[0] != b';').take(200).peekable();
        let Some(header) = lines.peek().filter(|line| line[0] == b'>') else { return false };
        let like_a_quotation = header.starts_with(b"> ");
        let lines: Vec<&[u8]> = lines.filter(|line| line[0] != b'>').collect();
        let letters = || lines.iter().flat_map(|line| line.iter().copied());
        // Some databases print sequences in blocks of ten.
        let in_blocks =
            |line: &[u8]| line.split(|&c| c == b' ').rev().skip(1).all(|b| b.len() == 10);
        if !letters().all(|c| is_sequence_letter(c) || c == b' ')
            || !lines.iter().all(|line| in_blocks(line))
        {
            return false;
        }
        let count = letters().filter(u8::is_ascii_alphabetic).count();
        let nucleotides = letters().filter(|&c| is_nucleotide(c)).count();
        // Lines of one word each are sequences too, unless they are short and look like words.
        let unlike_words = 10 * nucleotides >= 9 * count
            || (count >= 5 && !letters().any(|c| c.is_ascii_lowercase() || c == b'.' || c == b'?'))
            || lines.iter().any(|line| line.len() >= 30);
        unlike_words && count >= if like_a_quotation { 10 } else { 1 }
    }

    fn is_fastq(self) -> bool {
        fastq::begins_with_reads(self.bytes, self.is_whole_file)
    }

    fn is_trec(self) -> bool {
        let start = self.start()[..self.start().len().min(4096)].to_ascii_uppercase();
        let has = |tag: &[u8]| memchr::memmem::find(&start, tag).is_some();
        (start.starts_with(b"<DOC>") && has(b"<DOCNO>"))
            || start.starts_with(b"<DOC ID=") && has(b"<TEXT>")
    }
}

pub(super) const JSON_EXTENSIONS: &[&str] = &["json", "jsonl", "ndjson"];
pub(in crate::read) const JSONL_EXTENSIONS: &[&str] = &["jsonl", "ndjson"];
pub(super) const TABLE_EXTENSIONS: &[&str] = &["csv", "tsv"];
const FASTQ_EXTENSIONS: &[&str] = &["fq", "fastq"];
const FASTA_EXTENSIONS: &[&str] = &["fa", "fasta", "fna", "faa", "ffn", "frn", "fas", "fsa"];
