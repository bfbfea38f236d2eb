//! A corpus of DNA or RNA that holds both strands.

use std::cmp::Ordering;
use std::fmt;
use std::hint::select_unpredictable;
use std::ops::Range;

use crate::prefetch;
use crate::row::{Row, RowFilter};
use crate::symbol::Symbol;
use crate::text::{PADDING, Text};

/// The two halves of a corpus [`with_both_strands`](crate::Corpus::with_both_strands).
///
/// ```text
/// $ G A T T $ A C $    64 boundaries    $ G T $ A A T C $
/// '-- the given strand, which has       '-- its mirror image: the reverse
///     the documents                         strand
/// ```
///
/// A string and its reverse complement have the same counts in this text, so ALL-NF gives one
/// [`Row`] for both. It has the lesser string, and so may lie on either strand. Its net occurrence
/// is the one that is first [`on_given`](Self::on_given) strand.
#[derive(Clone, Copy)]
pub struct Strands<'a> {
    text: Text<'a, u8>,
}

impl<'a> Strands<'a> {
    pub(crate) fn new(text: Text<'a, u8>) -> Self {
        Self { text }
    }

    /// The text positions of the given strand, if both have `text_len`.
    #[inline]
    pub(crate) fn given_len(text_len: usize) -> usize {
        (text_len - PADDING) / 2
    }

    /// Whether a text position is on the reverse strand.
    #[inline]
    pub fn is_reverse(self, position: usize) -> bool {
        2 * position >= self.text.symbols().len()
    }

    /// The same bases on the other strand, where they spell the reverse complement.
    #[inline]
    pub fn mirror(self, range: Range<usize>) -> Range<usize> {
        let len = self.text.symbols().len();
        len - range.end..len - range.start
    }

    /// `range` or its [`mirror`](Self::mirror), whichever is on the given strand.
    #[inline]
    pub fn on_given(self, range: Range<usize>) -> Range<usize> {
        let start = range.start.min(self.mirror(range.clone()).start);
        start..start + range.len()
    }

    /// Of two starts of `len` symbols, the one that is first on the given strand.
    #[inline]
    #[doc(hidden)]
    pub fn earlier(self, a: usize, b: usize, len: usize) -> usize {
        self.start_of_key(self.key(a, len).min(self.key(b, len)), len)
    }

    /// A number that orders starts as [`earlier`](Self::earlier) does.
    #[inline]
    #[doc(hidden)]
    pub fn key(self, start: usize, len: usize) -> usize {
        (2 * start).min(2 * self.mirror(start..start + len).start + 1)
    }

    /// The start that has this [`key`](Self::key).
    #[inline]
    #[doc(hidden)]
    pub fn start_of_key(self, key: usize, len: usize) -> usize {
        select_unpredictable(key % 2 == 1, self.mirror(key / 2..key / 2 + len).start, key / 2)
    }

    /// In the order of the alphabet, the bases pair up from the outside in.
    #[inline]
    fn complement<S: Symbol>(self, code: S) -> S {
        S::from_usize(self.text.sigma() + 1 - code.to_usize())
    }

    /// Turns some codes into those of their reverse complement.
    pub fn reverse_complement<S: Symbol>(self, codes: &mut [S]) {
        codes.reverse();
        codes.iter_mut().for_each(|code| *code = self.complement(*code));
    }

    /// Orders a string against its reverse complement. A palindrome equals it.
    #[inline]
    #[doc(hidden)]
    pub fn orientation<S: Symbol>(self, codes: &[S]) -> Ordering {
        codes.iter().copied().cmp(codes.iter().rev().map(|&code| self.complement(code)))
    }

    /// From a row of the text to that of both strands, unless it has the greater of the two strings
    /// or `filter` drops it.
    #[inline]
    #[doc(hidden)]
    pub fn fold(self, row: &Row, filter: RowFilter) -> Option<Row> {
        match filter.accepts(row).then(|| self.order(row))? {
            Ordering::Less => Some(*row),
            Ordering::Equal => filter.fold_palindrome(row),
            Ordering::Greater => None,
        }
    }

    /// Appends the same for each row. It overlaps the cache misses, and mispredicts few branches.
    #[doc(hidden)]
    pub fn fold_all(self, rows: &[Row], filter: RowFilter, folded: &mut Vec<Row>) {
        for (index, group) in rows.chunks(Flags::LEN).enumerate() {
            let (mut later, mut orders) =
                (rows.iter().skip((index + 1) * Flags::LEN), [Ordering::Greater; Flags::LEN]);
            for (row, order) in group.iter().zip(&mut orders) {
                later.next().filter(|row| filter.accepts(row)).inspect(|row| self.prefetch(row));
                *order = if filter.accepts(row) { self.order(row) } else { *order };
            }
            folded.extend(Flags::of(&orders, |order| order.is_le()).filter_map(
                |index| match orders[index] {
                    Ordering::Equal => filter.fold_palindrome(&group[index]),
                    _ => Some(group[index]),
                },
            ));
        }
    }

    /// The same in no order, and of two rows it keeps the one on the given strand, whichever string
    /// that has. So it reads the text only for those that may be palindromes.
    #[doc(hidden)]
    pub fn fold_all_as_given(self, rows: &[Row], filter: RowFilter, folded: &mut Vec<Row>) {
        let mut doubtful = Vec::with_capacity(rows.len());
        for group in rows.chunks(Flags::LEN) {
            let kept =
                Flags::of(group, |row| filter.accepts(row) & !self.is_reverse(row.start())).0;
            let even =
                Flags::of(group, |row| (row.len() | row.nf() | row.freq()).is_multiple_of(2)).0;
            doubtful.extend(
                Flags(kept & even).map(|index| &group[index]).inspect(|row| self.prefetch(row)),
            );
            folded.extend(Flags(kept & !even).map(|index| group[index]));
        }
        folded.extend(doubtful.into_iter().filter_map(|row| match self.order(row) {
            Ordering::Equal => filter.fold_palindrome(row),
            _ => Some(*row),
        }));
    }

    /// Whether `filter` keeps the row of both strands that a row of the text belongs to.
    #[inline]
    pub fn accepts(self, row: &Row, filter: RowFilter) -> bool {
        filter.accepts(row) && (filter.fold_palindrome(row).is_some() || self.order(row).is_ne())
    }

    /// The [`orientation`](Self::orientation) of a row's string. Its outer bases nearly always decide.
    #[inline(always)]
    fn order(self, row: &Row) -> Ordering {
        let codes = &self.text.padded()[row.range()];
        let outer = codes.first_chunk().zip(codes.last_chunk()).map(|(&first, &last)| {
            let sums = u64::from_le_bytes([self.complement(0u8); 8]);
            u64::from_be_bytes(first).cmp(&(sums - u64::from_le_bytes(last)))
        });
        outer.unwrap_or(Ordering::Equal).then_with(|| self.orientation(codes))
    }

    #[inline(always)]
    fn prefetch(self, row: &Row) {
        prefetch(self.text.padded(), row.start());
        prefetch(self.text.padded(), row.range().end - 1);
    }
}

/// A bit for each of some items, which lists those that have it. Half do, so a branch would be mispredicted.
struct Flags(u64);

impl Flags {
    const LEN: usize = 64;

    #[inline(always)]
    fn of<T>(items: &[T], test: impl Fn(&T) -> bool) -> Self {
        Self(items.iter().rev().fold(0, |bits, item| bits << 1 | u64::from(test(item))))
    }
}

impl Iterator for Flags {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let index = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(index)
    }
}

impl fmt::Debug for Strands<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strands").field("text", &self.text).finish()
    }
}
