//! Totals over rows.

use std::ops::AddAssign;

use crate::row::Row;

/// Totals over the strings with positive net frequency: the paper's Table 1, less the corpus's own
/// figures. Totals of disjoint sets of rows add up with `+=`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stats {
    strings: u64,
    occurrences: u64,
    total_len: u64,
    weighted_len: u64,
}

impl Stats {
    /// Totals that were computed earlier.
    pub fn new(strings: u64, occurrences: u64, total_len: u64, weighted_len: u64) -> Self {
        Self { strings, occurrences, total_len, weighted_len }
    }

    /// The number of strings.
    pub fn strings(&self) -> u64 {
        self.strings
    }

    /// The number of net occurrences.
    pub fn occurrences(&self) -> u64 {
        self.occurrences
    }

    /// The paper's `N`: the sum of the strings' lengths.
    pub fn total_len(&self) -> u64 {
        self.total_len
    }

    /// The paper's `L`: the sum of the net occurrences' lengths.
    pub fn weighted_len(&self) -> u64 {
        self.weighted_len
    }
}

impl AddAssign for Stats {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.strings += other.strings;
        self.occurrences += other.occurrences;
        self.total_len += other.total_len;
        self.weighted_len += other.weighted_len;
    }
}

impl AddAssign<&Row> for Stats {
    #[inline]
    fn add_assign(&mut self, row: &Row) {
        let (nf, len) = (row.nf() as u64, row.len() as u64);
        *self += Self::new(1, nf, len, nf * len);
    }
}

impl<'a> FromIterator<&'a Row> for Stats {
    fn from_iter<I: IntoIterator<Item = &'a Row>>(rows: I) -> Self {
        let mut stats = Self::default();
        rows.into_iter().for_each(|row| stats += row);
        stats
    }
}
