//! Parses plain text and raw bytes, as one document per file or per line.

use memchr::{memchr_iter, memrchr};
use netfreq_core::{DocumentName, Unit};
use netfreq_options::ReadOptions;
use netfreq_options::cleanup::Cleanup;
use netfreq_options::lines::{count_lines, lines, whole_lines};

use crate::fault::Fault;
use crate::feed::Syntax;
use crate::records::Records;

#[derive(Clone)]
pub(crate) struct PlainText {
    /// `None` for bytes, which can be cut anywhere.
    cleanup: Option<Cleanup>,
    is_by_line: bool,
    only_lf_ends_lines: bool,
    line: u64,
    in_document: bool,
}

impl PlainText {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self {
            cleanup: (options.chosen_unit() != Unit::Byte).then(|| Cleanup::new(options)),
            is_by_line: options.is_by_line(),
            only_lf_ends_lines: options.keeps_line_ends(),
            line: 1,
            in_document: false,
        }
    }

    fn parse_lines(
        mut self,
        piece: &[u8],
        lines: impl Iterator<Item = std::ops::Range<usize>>,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let valid = self.cleanup.and_then(|_| simdutf8::basic::from_utf8(piece).ok());
        for (range, line) in lines.zip(self.line..) {
            records.line = Some(line);
            if !std::mem::take(&mut self.in_document) {
                records.begin_numbered(line, range.start)?;
            }
            match (self.cleanup, valid) {
                (None, _) => records.push_bytes(&piece[range]),
                (_, Some(text)) => records.push_str(&text[range]),
                (_, None) => records.push_utf8(&piece[range]),
            }?;
        }
        Ok(())
    }
}

impl Syntax for PlainText {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let (len, count) = match (self.is_by_line, self.only_lf_ends_lines) {
            (false, _) => (0, 0),
            (true, false) => {
                let whole = &bytes[..whole_lines(bytes)];
                (whole.len(), count_lines(whole))
            }
            (true, true) => {
                let count = memchr_iter(b'\n', bytes).count() as u64;
                (memrchr(b'\n', bytes).map_or(0, |end| end + 1), count)
            }
        };
        if len > 0 {
            (self.line, self.in_document) = (self.line + count, false);
            return Ok(len);
        }
        let len = self.cleanup.map_or(bytes.len(), |cleanup| last_cut(bytes, cleanup));
        self.in_document |= len > 0;
        Ok(len)
    }

    fn parse(self, piece: &[u8], is_last: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        if self.is_by_line && self.only_lf_ends_lines {
            let mut start = 0;
            let ends = memchr_iter(b'\n', piece).chain([piece.len()]);
            let lines = ends.map(|end| std::mem::replace(&mut start, end + 1)..end);
            return self.parse_lines(piece, lines.filter(|line| line.start < piece.len()), records);
        } else if self.is_by_line {
            return self.parse_lines(piece, lines(piece), records);
        }
        if !self.in_document {
            records.begin(DocumentName::new(records.input()), 0)?;
        }
        match self.cleanup {
            Some(_) => records.push_lines(piece, is_last),
            None => records.push_bytes(piece),
        }
    }

    fn line(&self) -> Option<u64> {
        self.is_by_line.then_some(self.line)
    }
}

/// Like [`Cleanup::last_cut`], for bytes that may be invalid, or begin or end inside a character.
pub fn last_cut(bytes: &[u8], cleanup: Cleanup) -> usize {
    let last_cut_from = |start: usize| {
        let (mut at, mut last) = (start, None);
        for chunk in bytes[start..].utf8_chunks() {
            last = cleanup.last_cut(chunk.valid()).map(|cut| at + cut).or(last);
            at += chunk.valid().len() + chunk.invalid().len();
            // It is safe to cut after invalid bytes, unless they belong to a character at an edge.
            if at > start + 3 && at < bytes.len() {
                last = Some(at);
            }
        }
        last
    };
    last_cut_from(bytes.len().saturating_sub(256)).or_else(|| last_cut_from(0)).unwrap_or(0)
}
