//! Which format a file is in. The first character only suggests one: prose may begin with any.

use serde::de::IgnoredAny;

use super::InputFormat;
use super::decompress::Codec;
use super::formats::{is_nucleotide, is_sequence_letter};

/// The beginning of a file, in an encoding that extends ASCII.
#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    pub(super) name: &'a str,
    pub(super) bytes: &'a [u8],
    pub(super) is_whole_file: bool,
}

impl<'a> Head<'a> {
    pub(super) fn format(self) -> InputFormat {
        let named = |extensions: &[&str]| extensions.contains(&&*self.extension());
        match self.start().first() {
            Some(b'>' | b';') if named(FASTA_EXTENSIONS) || self.is_fasta() => InputFormat::Fasta,
            Some(b'@') if named(FASTQ_EXTENSIONS) || self.is_fastq() => InputFormat::Fastq,
            Some(_) if named(&["jsonl", "ndjson"]) => InputFormat::Jsonl,
            Some(b'{') if self.is_jsonl() => InputFormat::Jsonl,
            Some(b'<') if self.is_trec() => InputFormat::Trec,
            _ => InputFormat::Text,
        }
    }

    /// Whether the name is that of a file of sequences.
    pub(super) fn is_named_like_sequences(self) -> bool {
        [FASTA_EXTENSIONS, FASTQ_EXTENSIONS].concat().contains(&&*self.extension())
    }

    /// What is wrong, if this is JSON but not one object a line.
    pub(super) fn json_problem(self) -> Option<&'static str> {
        let (first, rest) = self.start().split_first()?;
        let problem = match (first, rest.trim_ascii_start().first()?) {
            (b'[', b'{' | b'"') => {
                "this is a JSON array, not JSONL with one object a line; convert it with \
                 `jq -c '.[]'`, or pass --input-format text"
            }
            (b'{', b'"') if !parses(self.lines().next()?, !self.is_whole_file) => {
                "this is JSON spread over several lines, not JSONL with one object a line; convert \
                 it with `jq -c .`, or pass --input-format text"
            }
            _ => return None,
        };
        parses(self.start(), !self.is_whole_file).then_some(problem)
    }

    fn start(self) -> &'a [u8] {
        self.bytes.trim_ascii_start()
    }

    /// The lines that are not blank, trimmed.
    fn lines(self) -> impl Iterator<Item = &'a [u8]> {
        let lines = self.bytes.split(|&byte| byte == b'\n' || byte == b'\r');
        let unmarked = |line: &'a [u8]| line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line);
        lines.map(unmarked).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty())
    }

    fn extension(self) -> String {
        let mut parts = self.name.rsplit('.').skip(Codec::of_name(self.name).is_some().into());
        let extension = parts.next().filter(|_| parts.next().is_some());
        extension.unwrap_or_default().to_ascii_lowercase()
    }

    fn is_fasta(self) -> bool {
        let mut lines = self.lines().filter(|line| line[0] != b';').take(200).peekable();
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
        let mut lines = self.lines().skip(1).peekable();
        let mut letters = 0;
        while let Some(line) = lines.next_if(|line| line.iter().all(|&c| is_sequence_letter(c))) {
            letters += line.len();
        }
        let Some(plus) = lines.next() else { return !self.is_whole_file && letters > 1000 };
        let mut qualities = 0;
        while let Some(line) = lines.next_if(|line| qualities < letters && !line.contains(&b' ')) {
            qualities += line.len();
        }
        let cut_short = !self.is_whole_file && lines.peek().is_none();
        plus[0] == b'+' && letters > 0 && (qualities == letters || cut_short)
    }

    fn is_jsonl(self) -> bool {
        let mut lines = self.lines();
        let (first, second) = (lines.next().unwrap_or_default(), lines.next());
        first.contains(&b'"')
            && parses(first, second.is_none() && !self.is_whole_file)
            && second.is_none_or(|line| line[0] == b'{')
    }

    fn is_trec(self) -> bool {
        let start = self.start()[..self.start().len().min(4096)].to_ascii_uppercase();
        let has = |tag: &[u8]| memchr::memmem::find(&start, tag).is_some();
        (start.starts_with(b"<DOC>") && has(b"<DOCNO>"))
            || start.starts_with(b"<DOC ID=") && has(b"<TEXT>")
    }
}

const FASTQ_EXTENSIONS: &[&str] = &["fq", "fastq"];
const FASTA_EXTENSIONS: &[&str] = &["fa", "fasta", "fna", "faa", "ffn", "frn", "fas", "fsa"];

/// Whether `json` is a series of JSON values, the last of which `may_be_cut` short.
fn parses(json: &[u8], may_be_cut: bool) -> bool {
    let mut values = serde_json::Deserializer::from_slice(json).into_iter::<IgnoredAny>();
    values.all(|value| value.err().is_none_or(|error| may_be_cut && error.is_eof()))
}
