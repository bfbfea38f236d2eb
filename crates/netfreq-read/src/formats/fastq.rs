//! Parses FASTQ, wrapped or not. A quality line may begin with `@` or `+`, so the end of a record
//! is found by counting qualities.

use std::ops::Range;

use netfreq_options::SequenceAlphabet;
use netfreq_options::lines::{line_end, lines, trim_start, whole_lines};
use netfreq_options::message::Message;

use super::head::Head;
use super::sequence::{self, LetterBuffer, append_letters, choose_alphabet, count_letters, id_of};
use crate::fault::Fault;
use crate::feed::{Feed, Syntax};
use crate::records::{EMPTY_DOCUMENT, Records};
use crate::stream::Source;

pub(super) const EXTENSIONS: &[&str] = &["fq", "fastq"];

pub(super) fn recognise(head: Head<'_>) -> bool {
    head.first() == Some(b'@')
        && (head.is_named(EXTENSIONS) || begins_with_reads(head.bytes, head.is_whole_file))
}

pub(super) fn read(
    source: &mut Source<'_>,
    feed: &mut Feed<'_>,
) -> Result<SequenceAlphabet, Fault> {
    let alphabet = choose_alphabet(source, feed, |bytes, is_last, letters| {
        let mut reads = Reads::new(bytes, is_last, 1);
        while let Some(read) = reads.next_read() {
            let sequence = &bytes[read.letters.unwrap_or_default()];
            lines(sequence).for_each(|line| _ = append_letters(&sequence[line], letters));
        }
    })?;
    let skips_errors = feed.context.options.skips_errors();
    feed.read(source, Fastq { alphabet, skips_errors, line: 1 })?;
    Ok(alphabet)
}

/// Whether `bytes` begin with a valid record, or with a long one that continues after them.
fn begins_with_reads(bytes: &[u8], is_whole: bool) -> bool {
    let mut reads = Reads::new(bytes, is_whole, 1);
    loop {
        match reads.next_read().map(|read| read.letters) {
            Some(Ok(letters)) if bytes[letters.clone()].trim_ascii().is_empty() => {}
            Some(letters) => return letters.is_ok(),
            None => {
                let rest = &bytes[reads.at..];
                let second = lines(rest).nth(1).map_or(&[][..], |line| rest[line].trim_ascii());
                let is_sequence = !second.is_empty() && count_letters(second) == Ok(second.len());
                return !is_whole && rest.len() > 1000 && is_sequence;
            }
        }
    }
}

struct Read<'a> {
    line: u64,
    header: &'a [u8],
    /// The lines of its sequence, or what is wrong with it.
    letters: Result<Range<usize>, Message>,
}

#[derive(Clone, Copy)]
struct Reads<'a> {
    bytes: &'a [u8],
    is_last: bool,
    /// Whether parsing continues after a malformed record, so that its end has to be found.
    skips_errors: bool,
    at: usize,
    line: u64,
}

impl<'a> Reads<'a> {
    fn new(bytes: &'a [u8], is_last: bool, line: u64) -> Self {
        let bytes = if is_last { bytes } else { &bytes[..whole_lines(bytes)] };
        Self { bytes, is_last, skips_errors: false, at: 0, line }
    }

    #[inline]
    fn next_line(&mut self) -> Option<&'a [u8]> {
        let (start, len) = (self.at, self.bytes.len());
        let (end, next) = line_end(self.bytes, start).or((start < len).then_some((len, len)))?;
        (self.at, self.line) = (next, self.line + 1);
        Some(&self.bytes[start..end])
    }

    /// The next record. `None` at the end, or if more input is needed to find where it ends.
    fn next_read(&mut self) -> Option<Read<'a>> {
        let mut rest = *self;
        let first = loop {
            match trim_start(rest.next_line()?) {
                [] => *self = rest,
                line => break line,
            }
        };
        let after_first = rest;
        let (header, letters) = match first.strip_prefix(b"@") {
            Some(header) => (header, rest.after_header().or_else(|| rest.truncated())?),
            None => {
                let problem = Message::new("a FASTQ record begins with an `@` line").at(self.line);
                (&[][..], Err(problem.fix("mend the file").pass("input-format", "text", "")))
            }
        };
        if letters.is_err() {
            rest = after_first.at_next_record();
            let mut ahead = rest;
            if self.skips_errors && !self.is_last {
                ahead.next_line().and(ahead.next_line())?;
            }
        }
        Some(Read { line: std::mem::replace(self, rest).line, header, letters })
    }

    fn after_header(&mut self) -> Option<Result<Range<usize>, Message>> {
        let (mut span, mut letters, mut qualities) = (self.at..self.at, 0, 0);
        while let Some(line) = Some(self.next_line()?).filter(|line| !line.starts_with(b"+")) {
            match count_letters(line) {
                Ok(count) => (letters, span.end) = (letters + count, self.at),
                Err(c) => return Some(Err(sequence::not_a_letter(c).at(self.line - 1))),
            }
        }
        while qualities < letters {
            qualities += self.next_line()?.trim_ascii().len();
        }
        Some((qualities == letters).then_some(span).ok_or_else(|| {
            let what = format!("the record has {letters} letters but another number of qualities");
            Message::new(what).at(self.line - 1).fix("mend the file")
        }))
    }

    fn truncated<T>(&self) -> Option<Result<T, Message>> {
        let problem = || Message::new("the last record is truncated").fix("fetch the file again");
        self.is_last.then(|| Err(problem().at(self.line - 1)))
    }

    /// Skips to the next `@` line that is followed by sequence letters, or may be once more is
    /// read.
    fn at_next_record(mut self) -> Self {
        loop {
            let mut ahead = self;
            let Some(first) = ahead.next_line() else { return self };
            if first.starts_with(b"@")
                && ahead.next_line().map_or(!self.is_last, |line| count_letters(line).is_ok())
            {
                return self;
            }
            self.next_line();
        }
    }
}

#[derive(Clone)]
struct Fastq {
    alphabet: SequenceAlphabet,
    skips_errors: bool,
    line: u64,
}

impl Syntax for Fastq {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let mut reads =
            Reads { skips_errors: self.skips_errors, ..Reads::new(bytes, false, self.line) };
        while let Some(read) = reads.next_read() {
            if !self.skips_errors {
                read.letters.map_err(Fault::Damaged)?;
            }
        }
        self.line = reads.line;
        Ok(reads.at)
    }

    fn parse(self, piece: &[u8], _: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        let mut reads = Reads::new(piece, true, self.line);
        let mut buffer = LetterBuffer::new(self.alphabet);
        while let Some(Read { line, header, letters }) = reads.next_read() {
            records.line = Some(line);
            let (id, letters) = match id_of(header) {
                Ok(id) => (id, letters),
                Err(problem) => ("".into(), Err(problem)),
            };
            let span = letters.or_else(|problem| {
                // The details may depend on the next piece, so a notice only has a general message.
                let plain = || Message::new("the FASTQ record is malformed or truncated");
                let problem = if self.skips_errors { plain() } else { problem };
                records.malformed(EMPTY_DOCUMENT, || problem).map(|()| reads.at..reads.at)
            })?;
            sequence::begin(&id, span.start, records)?;
            let sequence = &piece[span];
            lines(sequence).try_for_each(|line| buffer.push(&sequence[line], records))?;
            buffer.flush(records)?;
        }
        Ok(())
    }

    fn line(&self) -> Option<u64> {
        Some(self.line)
    }
}
