//! Plain text and plain bytes.

use std::ops::Range;

use netfreq_core::DocumentName;

use super::Parser;
use crate::Error;
use crate::read::sink::Sink;
use crate::read::source::Source;

/// Makes each line a document.
pub(in crate::read) struct Lines<'a> {
    name: &'a str,
    line: u64,
    in_line: bool,
}

impl<'a> Lines<'a> {
    pub(in crate::read) fn new(name: &'a str) -> Self {
        Self { name, line: 0, in_line: false }
    }

    /// Begins the documents, and has `add` add each range of `bytes` to the current one.
    pub(in crate::read) fn push(
        &mut self,
        bytes: &[u8],
        sink: &mut Sink,
        add: impl Fn(&mut Sink, Range<usize>) -> Result<(), netfreq_core::Error>,
    ) -> Result<(), netfreq_core::Error> {
        let mut start = 0;
        while start < bytes.len() {
            if !self.in_line {
                self.line += 1;
                sink.begin(DocumentName::at_line(self.name, self.line))?;
            }
            let end = memchr::memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |at| start + at);
            add(sink, start..end)?;
            self.in_line = end == bytes.len();
            start = end + 1;
        }
        Ok(())
    }
}

pub(in crate::read) enum PlainText<'a> {
    ByLine(Lines<'a>),
    /// Line ends are held back until something follows them.
    Whole {
        held_line_ends: usize,
    },
}

impl<'a> PlainText<'a> {
    pub(in crate::read) fn new(
        name: &'a str,
        by_line: bool,
        sink: &mut Sink,
    ) -> Result<Self, Error> {
        if by_line {
            return Ok(Self::ByLine(Lines::new(name)));
        }
        sink.begin(DocumentName::new(name))?;
        Ok(Self::Whole { held_line_ends: 0 })
    }
}

impl Parser for PlainText<'_> {
    fn push(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error> {
        match self {
            Self::ByLine(lines) => {
                lines.push(text.as_bytes(), sink, |sink, line| sink.push(&text[line]))?;
            }
            Self::Whole { held_line_ends } => {
                let body = text.trim_end_matches('\n');
                if !body.is_empty() {
                    (0..std::mem::take(held_line_ends)).try_for_each(|_| sink.push("\n"))?;
                    sink.push(body)?;
                }
                *held_line_ends += text.len() - body.len();
            }
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Sink) -> Result<(), Error> {
        Ok(())
    }
}

/// Reads bytes exactly as they are.
pub(in crate::read) fn read_bytes(
    source: &mut Source<'_>,
    by_line: bool,
    sink: &mut Sink,
) -> Result<(), Error> {
    if by_line {
        let mut lines = Lines::new(source.name);
        return source.for_each(|bytes| {
            Ok(lines.push(bytes, sink, |sink, line| sink.builder.push_bytes(&bytes[line]))?)
        });
    }
    sink.begin(DocumentName::new(source.name))?;
    source.for_each(|bytes| Ok(sink.builder.push_bytes(bytes)?))
}
