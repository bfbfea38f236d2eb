//! FASTQ, wrapped or not. Qualities may begin with `@` or `+`, so they are counted, not parsed.

use super::sequence::Sequences;
use super::{Parser, line_parts};
use crate::Error;
use crate::read::SequenceAlphabet;
use crate::read::sink::Sink;

#[derive(Clone, Copy, PartialEq)]
enum State {
    BetweenRecords,
    Header,
    Sequence,
    PlusLine,
    Qualities,
}

pub(in crate::read) struct Fastq<'a> {
    sequences: Sequences<'a>,
    state: State,
    at_line_start: bool,
    letters: usize,
    qualities: usize,
}

impl<'a> Fastq<'a> {
    pub(in crate::read) fn new(name: &'a str, alphabet: Option<SequenceAlphabet>) -> Self {
        let (sequences, state) = (Sequences::new(name, alphabet), State::BetweenRecords);
        Self { sequences, state, at_line_start: true, letters: 0, qualities: 0 }
    }

    fn push_part(&mut self, part: &str, sink: &mut Sink) -> Result<(), Error> {
        match self.state {
            State::BetweenRecords => match part.trim_start_matches([' ', '\t', '\u{FEFF}']) {
                "" => {}
                part => {
                    const NO_MARKER: &str = "a FASTQ record begins with an `@` line; mend the file, \
                                             or pass another --input-format";
                    let id = part.strip_prefix('@');
                    let id = id.ok_or_else(|| self.sequences.malformed(NO_MARKER))?;
                    (self.state, self.letters, self.qualities) = (State::Header, 0, 0);
                    self.sequences.push_header(id)?;
                }
            },
            State::Header => self.sequences.push_header(part)?,
            State::Sequence if self.at_line_start && part.starts_with('+') => {
                self.state = State::PlusLine;
            }
            State::Sequence => self.letters += self.sequences.push_letters(part, sink)?,
            State::PlusLine => {}
            State::Qualities => self.qualities += part.trim_ascii().len(),
        }
        Ok(())
    }

    fn end_line(&mut self, sink: &mut Sink) -> Result<(), Error> {
        self.state = match self.state {
            State::Header => {
                self.sequences.end_header(sink)?;
                State::Sequence
            }
            State::PlusLine | State::Qualities if self.qualities < self.letters => State::Qualities,
            State::Qualities if self.qualities > self.letters => {
                return Err(self.sequences.malformed(format!(
                    "the record has {} letters but another number of qualities; mend the file",
                    self.letters
                )));
            }
            State::PlusLine | State::Qualities | State::BetweenRecords => State::BetweenRecords,
            State::Sequence => State::Sequence,
        };
        Ok(())
    }
}

impl Parser for Fastq<'_> {
    fn push(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error> {
        for (part, ended) in line_parts(text) {
            self.push_part(part, sink)?;
            self.at_line_start = ended;
            if ended {
                self.end_line(sink)?;
                self.sequences.line += 1;
            }
        }
        Ok(())
    }

    fn finish(&mut self, sink: &mut Sink) -> Result<(), Error> {
        self.end_line(sink)?;
        if self.state != State::BetweenRecords {
            self.sequences.line -= u64::from(self.at_line_start);
            return Err(self
                .sequences
                .malformed("the last record is truncated; fetch the file again"));
        }
        self.sequences.flush(sink)
    }

    fn alphabet(&self) -> Option<SequenceAlphabet> {
        self.sequences.alphabet
    }
}
