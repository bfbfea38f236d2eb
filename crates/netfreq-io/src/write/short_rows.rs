//! The fast path for the usual row: a short ASCII string and small numbers.
//!
//! It checks for room once a row, and keeps its position in a register.

use netfreq_core::{Row, Symbol};

use super::buffer::{Buffer, SMALL_NUMBERS};
use super::column::Column;
use super::layout::{Layout, Prefix};
use super::strings::{BLOCK, Strings, translate};

const MAX_COLUMNS: usize = 4;
const MAX_LEN: usize = 32;

/// A position fits in a `u8`, so a block written at any position is within this.
const ROOM: usize = 256 + BLOCK;

/// What stands between two cells, with its length.
type Glue = ([u8; BLOCK], u8);

pub(super) struct ShortRows {
    plain: [u8; 256],
    /// Each column, after the glue before it.
    cells: Vec<(Glue, Column)>,
    line_end: Glue,
}

impl ShortRows {
    /// `None` if no row of this layout could take the fast path.
    pub(super) fn new(layout: &Layout, columns: &[Column], strings: &Strings) -> Option<Self> {
        let (plain, brackets) = strings.plain()?;
        let mut closing = None;
        let mut glue = |prefix: &Prefix, is_string: bool| {
            let Prefix::Short(block, len) = prefix else { return None };
            let brackets = brackets.filter(|_| is_string);
            let mut text = Vec::from_iter(closing);
            text.extend(block[..*len].iter().copied().chain(brackets.map(|[open, _]| open)));
            closing = brackets.map(|[_, close]| close);
            let mut block = [0; BLOCK];
            block.get_mut(..text.len())?.copy_from_slice(&text);
            Some((block, text.len() as u8))
        };
        let cell = |(prefix, &column)| {
            let glue = glue(prefix, column == Column::String)?;
            Column::ROW.contains(&column).then_some((glue, column))
        };
        let cells: Vec<_> = layout.prefixes.iter().zip(columns).map(cell).collect::<Option<_>>()?;
        let line_end = glue(&layout.line_end, false)?;
        (cells.len() <= MAX_COLUMNS).then_some(Self { plain, cells, line_end })
    }

    /// Appends the row, or returns `false` if it is not a usual one.
    #[inline(always)]
    pub(super) fn push<S: Symbol>(&self, padded: &[S], row: &Row, out: &mut Buffer) -> bool {
        const { assert!(MAX_COLUMNS * (BLOCK + MAX_LEN) + BLOCK <= u8::MAX as usize) };
        out.push_with(|line: &mut [u8; ROOM]| {
            let mut at = 0u8;
            let mut put = |block: &[u8], len: u8| {
                line[usize::from(at)..][..block.len()].copy_from_slice(block);
                at += len;
            };
            for &((glue, glue_len), column) in &self.cells {
                put(&glue, glue_len);
                let number = match column {
                    Column::Nf => row.nf(),
                    Column::Freq => row.freq(),
                    Column::Len => row.len(),
                    _ if row.len() > MAX_LEN => return None,
                    _ => {
                        let first = row.len().min(BLOCK);
                        put(&translate(&self.plain, padded, row.start(), first)?, first as u8);
                        if let rest @ 1.. = row.len() - first {
                            put(
                                &translate(&self.plain, padded, row.start() + BLOCK, rest)?,
                                rest as u8,
                            );
                        }
                        continue;
                    }
                };
                let digits = SMALL_NUMBERS.get(number)?;
                put(digits, digits[3]);
            }
            put(&self.line_end.0, self.line_end.1);
            Some(at.into())
        })
    }
}
