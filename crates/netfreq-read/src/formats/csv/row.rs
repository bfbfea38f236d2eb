//! Splits one row of CSV or TSV into cells.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memchr3};
use netfreq_options::lines::{line_end, lines};

/// In TSV, a quote that stays open for this many whole rows is an ordinary character, unless a later
/// one closes it after a line that is no whole row.
const PLAIN_ROWS: usize = 8;

/// How far that later quote is looked for.
const LOOKAHEAD: usize = 1 << 18;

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
    /// Whether a backslash escapes the quotes in it, as Spark writes them, instead of a second quote.
    has_backslashes: bool,
    /// Whether it begins with a quote that does not enclose it.
    pub has_stray_quote: bool,
}

impl Cell {
    pub fn text<'a>(&self, bytes: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let (stored, mut copied) = (&bytes[self.stored.clone()], 0);
        scratch.clear();
        for escape in self.escapes(bytes) {
            scratch.extend_from_slice(&stored[std::mem::replace(&mut copied, escape + 1)..escape]);
        }
        if copied == 0 {
            return stored;
        }
        scratch.extend_from_slice(&stored[copied..]);
        scratch
    }

    /// Where in the cell each pair of bytes starts that stands for its second byte.
    pub fn escapes<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
        let stored = if self.is_quoted { &bytes[self.stored.clone()] } else { &[] };
        let (mark, mut next) = (if self.has_backslashes { b'\\' } else { b'"' }, 0);
        memchr_iter(mark, stored).filter(move |&at| {
            let is_escape = at >= next && matches!(stored.get(at + 1), Some(b'"' | b'\\'));
            next = if is_escape { at + 2 } else { next };
            is_escape
        })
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
    pub fn row(self, lines: Lines<'_>, start: usize, visit: impl FnMut(Cell)) -> Row {
        self.cells(lines, start, start, None, visit)
    }

    /// The same for the cells from `at` on. Unless `backslashes` says whether those escape quotes, that is
    /// decided at the first cell for which it matters.
    #[inline]
    fn cells(
        self,
        lines: Lines<'_>,
        row: usize,
        mut at: usize,
        mut backslashes: Option<bool>,
        mut visit: impl FnMut(Cell),
    ) -> Row {
        let bytes = lines.bytes;
        for column in 0.. {
            let padding = bytes[at..].iter().take_while(|&&c| c == b' ' && self.separator != b'\t');
            let first = at + padding.count();
            let (cell, end) = if bytes.get(first) == Some(&b'"') {
                let follows_backslash = |len: usize| bytes[first + len] == b'\\';
                if backslashes.is_none()
                    && memchr(b'"', &bytes[first + 1..]).is_some_and(follows_backslash)
                {
                    backslashes = self.needs_backslashes(lines, row, at, column);
                    if backslashes.is_none() {
                        return Row::Unfinished;
                    }
                }
                match self.quoted_cell(lines, row, at..first, backslashes == Some(true)) {
                    Ok(found) => found,
                    Err(row) => return row,
                }
            } else {
                self.plain_cell(bytes, at, false)
            };
            visit(cell);
            match &bytes[end..] {
                [] => return Row::Complete(end),
                [b'\r', b'\n', ..] => return Row::Complete(end + 2),
                [b'\r' | b'\n', ..] => return Row::Complete(end + 1),
                _ => at = end + 1,
            }
        }
        unreachable!("the input ends")
    }

    /// Whether the rest of a row, from the cell of `column` at `at`, is sound only if backslashes escape its
    /// quotes. `None` if more input is needed to tell.
    #[cold]
    fn needs_backslashes(
        self,
        lines: Lines<'_>,
        row: usize,
        at: usize,
        column: usize,
    ) -> Option<bool> {
        let is_sound = |backslashes| {
            let (mut count, mut has_stray_quote) = (column, false);
            let mut note = |cell: Cell| {
                (count, has_stray_quote) = (count + 1, has_stray_quote | cell.has_stray_quote)
            };
            match self.cells(lines, row, at, Some(backslashes), &mut note as &mut dyn FnMut(Cell)) {
                Row::Complete(_) => Some(!has_stray_quote && [0, count].contains(&self.columns)),
                Row::Unclosed(_) => Some(false),
                Row::Unfinished => None,
            }
        };
        Some(!is_sound(false)? && is_sound(true)?)
    }

    #[inline]
    fn plain_cell(self, bytes: &[u8], start: usize, has_stray_quote: bool) -> (Cell, usize) {
        let len = memchr3(self.separator, b'\n', b'\r', &bytes[start..]);
        let end = len.map_or(bytes.len(), |len| start + len);
        (
            Cell { stored: start..end, is_quoted: false, has_backslashes: false, has_stray_quote },
            end,
        )
    }

    /// Parses a cell whose opening quote comes after `padding`. Returns it and its end.
    fn quoted_cell(
        self,
        lines: Lines<'_>,
        row: usize,
        padding: Range<usize>,
        has_backslashes: bool,
    ) -> Result<(Cell, usize), Row> {
        let (Lines { bytes, is_last }, open) = (lines, padding.end);
        let as_plain = || Ok(self.plain_cell(bytes, padding.start, true));
        let is_tsv = self.separator == b'\t';
        let close_before = |end: usize| closing_quote(&bytes[..end], open, has_backslashes);
        if is_tsv
            && close_before(line_end(bytes, open).map_or(bytes.len(), |(end, _)| end)).is_none()
            && self.end_of_plain_rows(bytes, row).is_some_and(|end| close_before(end).is_none())
        {
            match close_before(bytes.len().min(open + LOOKAHEAD)) {
                Some(close) if self.has_broken_row(bytes, row, close) => {}
                None if !is_last && bytes.len() < open + LOOKAHEAD => return Err(Row::Unfinished),
                _ => return as_plain(),
            }
        }
        let close = close_before(bytes.len());
        if let Some(close) = close {
            let padding = bytes[close + 1..].iter().take_while(|&&c| c == b' ' && !is_tsv).count();
            let end = close + 1 + padding;
            if bytes.get(end).is_none_or(|&c| c == self.separator || c == b'\n' || c == b'\r') {
                let cell = Cell {
                    stored: open + 1..close,
                    is_quoted: true,
                    has_backslashes,
                    has_stray_quote: false,
                };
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

    /// Whether a line from `start` up to that of `last` is neither blank nor a whole row of TSV.
    fn has_broken_row(self, bytes: &[u8], start: usize, last: usize) -> bool {
        let text = &bytes[start..line_end(bytes, last).map_or(bytes.len(), |(end, _)| end)];
        lines(text).any(|line| !line.is_empty() && !self.could_be_row(&text[line]))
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

/// The first quote after `open` that is not escaped: by a backslash, or else by being doubled.
#[inline]
fn closing_quote(bytes: &[u8], open: usize, has_backslashes: bool) -> Option<usize> {
    let (escape, mut at) = (if has_backslashes { b'\\' } else { b'"' }, open + 1);
    loop {
        at += memchr2(b'"', escape, bytes.get(at..)?)?;
        if bytes[at] == b'"' && (has_backslashes || bytes.get(at + 1) != Some(&b'"')) {
            return Some(at);
        }
        at += 2;
    }
}
