//! Parses FASTA. A piece may end inside a sequence line, so a chromosome is never buffered whole.

use netfreq_options::SequenceAlphabet;
use netfreq_options::lines::{count_lines, line_end, lines, trim_start, whole_lines};
use netfreq_options::message::Message;

use super::head::Head;
use super::sequence::{
    self, LetterBuffer, UNDERSCORE, append_letters, choose_alphabet, id_of, is_nucleotide,
    is_sequence_letter,
};
use crate::fault::Fault;
use crate::feed::{Feed, Syntax};
use crate::records::{NOTHING, Records};
use crate::stream::Source;

pub(super) const EXTENSIONS: &[&str] = netfreq_files::FASTA_EXTENSIONS;

pub(super) fn recognise(head: Head<'_>) -> bool {
    let begins_like_it = match head.first() {
        Some(b'>' | b';') => true,
        Some(b'#') => head.after_comments().next().is_some_and(|line| line[0] == b'>'),
        _ => false,
    };
    begins_like_it && (head.is_named(EXTENSIONS) || has_sequences(head))
}

fn has_sequences(head: Head<'_>) -> bool {
    let mut lines = head.after_comments().filter(|line| line[0] != b';').take(200).peekable();
    let Some(header) = lines.peek().filter(|line| line[0] == b'>') else { return false };
    let like_a_quotation = header.starts_with(b"> ");
    let lines: Vec<&[u8]> = lines.filter(|line| line[0] != b'>').collect();
    let letters = || lines.iter().flat_map(|line| line.iter().copied());
    // Some databases print sequences in blocks of ten.
    let in_blocks = |line: &[u8]| line.split(|&c| c == b' ').rev().skip(1).all(|b| b.len() == 10);
    let count = letters().filter(u8::is_ascii_alphabetic).count();
    let are_bases = 10 * letters().filter(|&c| is_nucleotide(c)).count() >= 9 * count;
    if !letters().all(|c| is_sequence_letter(c) || c == b' ' || c == UNDERSCORE && are_bases)
        || !lines.iter().all(|line| in_blocks(line))
    {
        return false;
    }
    // A list of words also has only letters, so require something that words would not have.
    let unlike_words = are_bases
        || (count >= 5 && !letters().any(|c| c.is_ascii_lowercase() || c == b'.' || c == b'?'))
        || lines.iter().any(|line| line.len() >= 30);
    unlike_words && count >= if like_a_quotation { 10 } else { 1 }
}

pub(super) fn read(
    source: &mut Source<'_>,
    feed: &mut Feed<'_>,
) -> Result<SequenceAlphabet, Fault> {
    let alphabet = choose_alphabet(source, feed, |bytes, _, letters| {
        for line in lines(bytes) {
            if let Line::Letters(line) = Line::of(&bytes[line]) {
                let _ = append_letters(line, letters);
            }
        }
    })?;
    feed.read(source, Fasta { alphabet, line: 1, in_record: false, in_letters: false })?;
    Ok(alphabet)
}

enum Line<'a> {
    Header(&'a [u8]),
    Letters(&'a [u8]),
    Other,
}

impl<'a> Line<'a> {
    #[inline]
    fn of(line: &'a [u8]) -> Self {
        match trim_start(line) {
            [b'>', header @ ..] => Self::Header(header),
            [] | [b';' | b'#', ..] => Self::Other,
            letters => Self::Letters(letters),
        }
    }
}

#[derive(Clone)]
struct Fasta {
    alphabet: SequenceAlphabet,
    line: u64,
    in_record: bool,
    /// Whether it is inside a line of letters.
    in_letters: bool,
}

impl Fasta {
    fn lines<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = (Line<'a>, usize)> + use<'a> {
        let mut in_letters = self.in_letters;
        lines(bytes).map(move |range| {
            let line = &bytes[range.clone()];
            let is_continued = std::mem::take(&mut in_letters);
            (if is_continued { Line::Letters(line) } else { Line::of(line) }, range.end)
        })
    }
}

impl Syntax for Fasta {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let whole = &bytes[..whole_lines(bytes)];
        if !whole.is_empty() {
            let is_header = |(line, _)| matches!(line, Line::Header(_));
            self.in_record = self.in_record || self.lines(whole).any(is_header);
            (self.line, self.in_letters) = (self.line + count_lines(whole), false);
            return Ok(whole.len());
        }
        let len = bytes.iter().rposition(u8::is_ascii_graphic).map_or(0, |last| last + 1);
        self.in_letters |= matches!(Line::of(&bytes[..len]), Line::Letters(_));
        Ok(if self.in_letters { len } else { 0 })
    }

    fn parse(mut self, piece: &[u8], _: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        let mut buffer = LetterBuffer::new(self.alphabet);
        for ((line, end), number) in self.lines(piece).zip(self.line..) {
            records.line = Some(number);
            match line {
                Line::Letters(letters) if self.in_record => buffer.push(letters, records)?,
                Line::Letters(_) => records.malformed(NOTHING, || {
                    let problem = Message::new("FASTA begins with a `>` line").fix("add one");
                    problem.pass("input-format", "text", "")
                })?,
                Line::Header(header) => {
                    buffer.flush(records)?;
                    let id = id_of(header).or_else(|problem| {
                        records.malformed(NOTHING, || problem).map(|()| "".into())
                    })?;
                    let start = line_end(piece, end).map_or(end, |(_, next)| next);
                    sequence::begin(&id, start, records)?;
                    self.in_record = true;
                }
                Line::Other => {}
            }
        }
        buffer.flush(records)
    }

    fn line(&self) -> Option<u64> {
        Some(self.line)
    }
}
