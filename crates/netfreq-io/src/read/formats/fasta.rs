//! FASTA, streamed: a chromosome on one line is never held whole.

use super::sequence::Sequences;
use super::{Parser, line_parts};
use crate::Error;
use crate::read::SequenceAlphabet;
use crate::read::sink::Sink;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Header,
    Comment,
    Sequence,
}

pub(in crate::read) struct Fasta<'a> {
    sequences: Sequences<'a>,
    /// `None` at the start of a line.
    line: Option<Line>,
    in_record: bool,
}

impl<'a> Fasta<'a> {
    pub(in crate::read) fn new(name: &'a str, alphabet: Option<SequenceAlphabet>) -> Self {
        Self { sequences: Sequences::new(name, alphabet), line: None, in_record: false }
    }

    fn end_line(&mut self, sink: &mut Sink) -> Result<(), Error> {
        if self.line.take() == Some(Line::Header) {
            self.in_record = true;
            self.sequences.end_header(sink)?;
        }
        self.sequences.line += 1;
        Ok(())
    }
}

impl Parser for Fasta<'_> {
    fn push(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error> {
        for (mut part, ended) in line_parts(text) {
            if self.line.is_none() {
                // Files that were joined with `cat` keep their byte-order marks.
                part = part.trim_start_matches([' ', '\t', '\u{FEFF}']);
                (self.line, part) = match part.as_bytes().first() {
                    None => (None, part),
                    Some(b'>') => (Some(Line::Header), &part[1..]),
                    Some(b';') => (Some(Line::Comment), part),
                    Some(_) => (Some(Line::Sequence), part),
                };
            }
            match self.line {
                Some(Line::Sequence) if self.in_record => {
                    self.sequences.push_letters(part, sink)?;
                }
                Some(Line::Sequence) => {
                    return Err(self.sequences.malformed(
                        "FASTA begins with a `>` line; add one, or pass --input-format text",
                    ));
                }
                Some(Line::Header) => self.sequences.push_header(part)?,
                Some(Line::Comment) | None => {}
            }
            if ended {
                self.end_line(sink)?;
            }
        }
        Ok(())
    }

    fn finish(&mut self, sink: &mut Sink) -> Result<(), Error> {
        self.end_line(sink)?;
        self.sequences.flush(sink)
    }

    fn alphabet(&self) -> Option<SequenceAlphabet> {
        self.sequences.alphabet
    }
}
