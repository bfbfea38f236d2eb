//! Splits one row of CSV or TSV into cells.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memchr3};
use netfreq_options::lines::line_end;

/// In TSV, a quote that stays open for this many whole rows is an ordinary character, even if a
/// later one could close it.
const PLAIN_ROWS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// In a table with one column this is LF, so that nothing splits a cell.
    pub separator: u8,
    /// How many cells the header has, or 0 if that is not known.
    pub columns: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    /// Its byte range, without any enclosing quotes.
    pub stored: Range<usize>,
    pub is_quoted: bool,
    /// Whether it begins with a quote that does not enclose it.
    pub has_stray_quote: bool,
}

impl Cell {
    pub fn text<'a>(&self, bytes: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let mut rest = &bytes[self.stored.clone()];
        if !self.is_quoted || memchr(b'"', rest).is_none() {
            return rest;
        }
        scratch.clear();
        while let Some(quote) = memchr(b'"', rest) {
            scratch.extend_from_slice(&rest[..=quote]);
            rest = &rest[quote + 2..];
        }
        scratch.extend_from_slice(rest);
        scratch
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Row {
    /// A complete row. The next one starts at this offset.
    Complete(usize),
    /// A quote is never closed. The next row starts at this offset, on the line after the quote.
    Unclosed(usize),
    /// More input is needed to find the end of the row.
    Unfinished,
}

/// Complete lines of input.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub bytes: &'a [u8],
    pub is_last: bool,
}

impl Dialect {
    /// Calls `visit` with each cell of the row at `start`. They are valid only if it is complete.
    #[inline]
    pub fn row(self, lines: Lines<'_>, start: usize, mut visit: impl FnMut(Cell)) -> Row {
        let (bytes, mut at) = (lines.bytes, start);
        loop {
            let padding = bytes[at..].iter().take_while(|&&c| c == b' ' && self.separator != b'\t');
            let first = at + padding.count();
            let (cell, end) = match bytes.get(first) {
                Some(b'"') => match self.quoted_cell(lines, start, at, first) {
                    Ok(found) => found,
                    Err(row) => return row,
                },
                _ => self.plain_cell(bytes, at, false),
            };
            visit(cell);
            match &bytes[end..] {
                [] => return Row::Complete(end),
                [b'\r', b'\n', ..] => return Row::Complete(end + 2),
                [b'\r' | b'\n', ..] => return Row::Complete(end + 1),
                _ => at = end + 1,
            }
        }
    }

    #[inline]
    fn plain_cell(self, bytes: &[u8], start: usize, has_stray_quote: bool) -> (Cell, usize) {
        let len = memchr3(self.separator, b'\n', b'\r', &bytes[start..]);
        let end = len.map_or(bytes.len(), |len| start + len);
        (Cell { stored: start..end, is_quoted: false, has_stray_quote }, end)
    }

    /// Parses the cell at `start`, which has an opening quote at `open`. Returns it and its end.
    fn quoted_cell(
        self,
        lines: Lines<'_>,
        row: usize,
        start: usize,
        open: usize,
    ) -> Result<(Cell, usize), Row> {
        let Lines { bytes, is_last } = lines;
        let as_plain = || Ok(self.plain_cell(bytes, start, true));
        let is_tsv = self.separator == b'\t';
        let is_open_at = |end: usize| closing_quote(&bytes[..end], open).is_none();
        if is_tsv
            && is_open_at(line_end(bytes, open).map_or(bytes.len(), |(end, _)| end))
            && self.end_of_plain_rows(bytes, row).is_some_and(is_open_at)
        {
            return as_plain();
        }
        let close = closing_quote(bytes, open);
        if let Some(close) = close {
            let padding = bytes[close + 1..].iter().take_while(|&&c| c == b' ' && !is_tsv).count();
            let end = close + 1 + padding;
            if bytes.get(end).is_none_or(|&c| c == self.separator || c == b'\n' || c == b'\r') {
                let cell =
                    Cell { stored: open + 1..close, is_quoted: true, has_stray_quote: false };
                return Ok((cell, end));
            }
        } else if !is_last {
            return Err(Row::Unfinished);
        }
        if is_tsv || close.is_some_and(|close| memchr2(b'\n', b'\r', &bytes[open..close]).is_none())
        {
            return as_plain();
        }
        Err(Row::Unclosed(line_end(bytes, open).map_or(bytes.len(), |(_, next)| next)))
    }

    /// Where the [`PLAIN_ROWS`] lines from `start` end, if each could be a row of TSV.
    fn end_of_plain_rows(self, bytes: &[u8], start: usize) -> Option<usize> {
        (0..PLAIN_ROWS).try_fold(start, |start, _| {
            let (end, next) = line_end(bytes, start)?;
            self.could_be_row(&bytes[start..end]).then_some(next)
        })
    }

    /// Whether `line` would be a full TSV row if quotes were ignored. An indented line is not.
    pub fn could_be_row(self, line: &[u8]) -> bool {
        self.separator == b'\t'
            && self.columns > 1
            && !line.starts_with(b"\t")
            && memchr_iter(b'\t', line).count() + 1 == self.columns
    }
}

/// The first quote after `open` that is not doubled.
#[inline]
fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}
