//! The results of ALL-NF.

use std::ops::Range;

/// A string with positive net frequency, given by a place in the [`Text`](crate::Text).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    start: usize,
    len: usize,
    nf: usize,
    freq: usize,
}

#[expect(clippy::len_without_is_empty, reason = "the empty string is never a row")]
impl Row {
    /// A row whose first net occurrence is the `len` symbols from the text position `start`.
    #[inline]
    pub fn new(start: usize, len: usize, nf: usize, freq: usize) -> Self {
        Self { start, len, nf, freq }
    }

    /// A row that only stands for a range of the text. Its `nf` and `freq` are 0.
    #[inline]
    #[doc(hidden)]
    pub fn of_range(range: Range<usize>) -> Self {
        Self::new(range.start, range.len(), 0, 0)
    }

    /// The text position of the first net occurrence, in text order. It may be on a reverse strand:
    /// see [`Locus`](crate::Locus).
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The length of the string, in symbols.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The text positions of the first net occurrence.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// The net frequency.
    #[inline]
    pub fn nf(&self) -> usize {
        self.nf
    }

    /// The number of occurrences, net or not.
    #[inline]
    pub fn freq(&self) -> usize {
        self.freq
    }
}

/// Selects rows by length and net frequency. The default keeps all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct RowFilter {
    min_len: usize,
    max_len: usize,
    min_nf: usize,
    is_supermaximal: bool,
}

impl Default for RowFilter {
    fn default() -> Self {
        Self { min_len: 0, max_len: usize::MAX, min_nf: 0, is_supermaximal: false }
    }
}

impl RowFilter {
    /// Keeps strings of at least `min_len` symbols.
    pub fn min_len(self, min_len: usize) -> Self {
        Self { min_len, ..self }
    }

    /// Keeps strings of at most `max_len` symbols.
    pub fn max_len(self, max_len: usize) -> Self {
        Self { max_len, ..self }
    }

    /// Keeps strings with a net frequency of at least `min_nf`.
    pub fn min_nf(self, min_nf: usize) -> Self {
        Self { min_nf, ..self }
    }

    /// Keeps only the strings whose occurrences are all net: the supermaximal repeats.
    pub fn supermaximal(self, yes: bool) -> Self {
        Self { is_supermaximal: yes, ..self }
    }

    /// Whether it looks at a row's frequency.
    #[doc(hidden)]
    pub fn needs_freq(&self) -> bool {
        self.is_supermaximal
    }

    /// The least length that is kept.
    #[doc(hidden)]
    pub fn shortest(&self) -> usize {
        self.min_len
    }

    /// The greatest length that is kept.
    pub fn longest(&self) -> usize {
        self.max_len
    }

    /// From the row of a palindrome in a text of [both strands](crate::Strands), which it has accepted,
    /// to that in the result, if it accepts that too. Each net occurrence is there twice, and counts once.
    #[inline]
    #[doc(hidden)]
    pub fn fold_palindrome(&self, row: &Row) -> Option<Row> {
        Some(Row { nf: row.nf / 2, ..*row }).filter(|row| row.nf >= self.min_nf)
    }

    /// Whether `row` is kept.
    #[inline]
    pub fn accepts(&self, row: &Row) -> bool {
        let has_len = (row.len >= self.min_len) & (row.len <= self.max_len);
        has_len & (row.nf >= self.min_nf) & (!self.is_supermaximal | (row.nf == row.freq))
    }
}

/// Consecutive rows of a result: what an engine hands to a worker thread at one time.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    rows: &'a [Row],
}

impl<'a> Batch<'a> {
    /// The most rows in a batch.
    pub const MAX_ROWS: usize = 1 << 13;

    /// The most symbols in the strings of a batch, unless it is a single row.
    pub const MAX_SYMBOLS: usize = 1 << 18;

    /// Cuts `rows` into batches within both limits, so that a formatted batch stays small.
    pub fn split(mut rows: &'a [Row]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let mut symbols = rows.first()?.len;
            let others = rows[1..].iter().take(Self::MAX_ROWS - 1).take_while(|row| {
                symbols += row.len;
                symbols <= Self::MAX_SYMBOLS
            });
            let (batch, rest) = rows.split_at(1 + others.count());
            rows = rest;
            Some(Self { rows: batch })
        })
    }

    /// The rows, in order. There is at least one.
    pub fn rows(&self) -> &'a [Row] {
        self.rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_respect_both_limits() {
        let mut rows = vec![Row::new(1, 1, 1, 2); Batch::MAX_ROWS + 1];
        rows.extend([Row::new(1, Batch::MAX_SYMBOLS + 1, 1, 2), Row::new(1, 2, 1, 2)]);
        let sizes: Vec<_> = Batch::split(&rows).map(|batch| batch.rows().len()).collect();
        assert_eq!(sizes, [Batch::MAX_ROWS, 1, 1, 1]);
        assert_eq!(Batch::split(&[]).count(), 0);
    }
}
