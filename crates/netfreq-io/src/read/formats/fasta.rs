//! FASTA. A piece may end inside a sequence line, so a chromosome is never held whole.

use super::sequence::{self, Stage, append_letters, choose_alphabet, id_of};
use crate::read::fault::Fault;
use crate::read::feed::{Feed, Syntax};
use crate::read::lines::{count_lines, line_end, lines, trim_start, whole_lines};
use crate::read::message::Message;
use crate::read::options::SequenceAlphabet;
use crate::read::records::{NOTHING, Records};
use crate::read::stream::Source;

pub(in crate::read) fn read(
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
        lines(bytes).map(move |range| match std::mem::take(&mut in_letters) {
            true => (Line::Letters(&bytes[range.clone()]), range.end),
            false => (Line::of(&bytes[range.clone()]), range.end),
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
        let mut stage = Stage::new(self.alphabet);
        for ((line, end), number) in self.lines(piece).zip(self.line..) {
            records.line = Some(number);
            match line {
                Line::Letters(letters) if self.in_record => stage.push(letters, records)?,
                Line::Letters(_) => records.malformed(NOTHING, || {
                    (Message::new("FASTA begins with a `>` line").fix("add one")).pass(
                        "input-format",
                        "text",
                        "",
                    )
                })?,
                Line::Header(header) => {
                    stage.flush(records)?;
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
        stage.flush(records)
    }

    fn line(&self) -> Option<u64> {
        Some(self.line)
    }
}
