//! The fast path for the usual row: a short ASCII string and small numbers.
//!
//! It checks for room once a row, and keeps its position in a register.

use netfreq_core::Symbol;

use crate::batch::Cells;
use crate::buffer::{Buffer, SMALL_NUMBERS};
use crate::layout::{Layout, Prefix};
use crate::strings::{BLOCK, Strings, translate};

const MAX_COLUMNS: usize = 4;
const MAX_LEN: usize = 32;

/// The position in a line is a `u8`, so a block written at any position fits in this many bytes.
/// That lets the compiler leave out the bounds checks.
const ROOM: usize = 256 + BLOCK;

/// The text between two cells, with its length.
type Separator = ([u8; BLOCK], u8);

pub(crate) struct ShortRows<'a> {
    plain: [u8; 256],
    /// Each column, with the text that comes before it.
    columns: Vec<(Separator, &'a Cells)>,
    line_end: Separator,
}

impl<'a> ShortRows<'a> {
    /// `None` if no row with these columns could take the fast path.
    pub(crate) fn new(layout: &Layout, columns: &'a [Cells], strings: &Strings) -> Option<Self> {
        let (plain, brackets) = strings.plain().filter(|_| columns.len() <= MAX_COLUMNS)?;
        // The quotes around a JSON string become part of the separators on both sides of it.
        let mut closing = None;
        let mut separator = |prefix: &Prefix, is_string: bool| {
            let Prefix::Short(block, len) = prefix else { return None };
            let brackets = brackets.filter(|_| is_string);
            let mut text = Vec::from_iter(closing);
            text.extend(block[..*len].iter().copied().chain(brackets.map(|[open, _]| open)));
            closing = brackets.map(|[_, close]| close);
            let mut block = [0; BLOCK];
            block.get_mut(..text.len())?.copy_from_slice(&text);
            Some((block, text.len() as u8))
        };
        let with_separator = |(prefix, cells): (&Prefix, &'a Cells)| match cells {
            Cells::Strings(..) => Some((separator(prefix, true)?, cells)),
            Cells::Integers(_) => Some((separator(prefix, false)?, cells)),
            _ => None,
        };
        let columns =
            layout.prefixes.iter().zip(columns).map(with_separator).collect::<Option<_>>()?;
        Some(Self { plain, columns, line_end: separator(&layout.line_end, false)? })
    }

    /// Appends the row, or returns `false` if its string or its numbers do not fit the fast path.
    #[inline(always)]
    pub(crate) fn push<S: Symbol>(&self, padded: &[S], row: usize, out: &mut Buffer) -> bool {
        const { assert!(MAX_COLUMNS * (BLOCK + MAX_LEN) + BLOCK <= u8::MAX as usize) };
        out.push_with(|line: &mut [u8; ROOM]| {
            let mut at = 0u8;
            let mut put = |block: &[u8], len: u8| {
                line[usize::from(at)..][..block.len()].copy_from_slice(block);
                at += len;
            };
            for &((separator, separator_len), cells) in &self.columns {
                put(&separator, separator_len);
                match cells {
                    Cells::Integers(numbers) => {
                        let digits = SMALL_NUMBERS.get(usize::try_from(numbers[row]).ok()?)?;
                        put(digits, digits[3]);
                    }
                    Cells::Strings(_, ranges) if ranges[row].len() <= MAX_LEN => {
                        let (start, len) = (ranges[row].start, ranges[row].len());
                        let first = len.min(BLOCK);
                        put(&translate(&self.plain, padded, start, first)?, first as u8);
                        if let rest @ 1.. = len - first {
                            put(&translate(&self.plain, padded, start + BLOCK, rest)?, rest as u8);
                        }
                    }
                    _ => return None,
                }
            }
            put(&self.line_end.0, self.line_end.1);
            Some(at.into())
        })
    }
}
