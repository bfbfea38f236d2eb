//! Merges net occurrences into rows.

use std::ops::Range;

use netfreq_core::{Budget, Error, Row, RowFilter};
use rayon::prelude::*;

use crate::list::List;

/// With a string's length, this identifies the string and orders it lexicographically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    /// The first suffix of the dictionary that begins with its head. A short string is its own head.
    pub(crate) first_rank: u32,
    pub(crate) head_len: u32,
    /// For a long string, the first suffix of the parse that begins as it does from its trigger on.
    pub(crate) parse_rank: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NetOccurrence {
    pub(crate) key: Key,
    pub(crate) len: usize,
    pub(crate) start: usize,
    /// The number of occurrences of its string, net or not.
    pub(crate) freq: usize,
}

/// The rows of a text, and their net occurrences.
#[derive(Debug)]
pub struct Rows {
    rows: List<Row>,
    /// In text order.
    occurrences: List<Occurrence>,
}

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    start: usize,
    /// The index of its row.
    row: usize,
}

impl Rows {
    pub(crate) fn new(
        mut found: List<NetOccurrence>,
        filter: RowFilter,
        has_both_strands: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        found.par_sort_unstable();
        let mut all = Self { rows: List::new(budget), occurrences: List::new(budget) };
        for group in found.chunk_by(|a, b| (a.key, a.len) == (b.key, b.len)) {
            let NetOccurrence { start, len, freq, .. } = group[0];
            let row = Row::new(start, len, group.len(), freq);
            if filter.accepts(&row) {
                for net in group {
                    all.occurrences.push(Occurrence { start: net.start, row: all.rows.len() })?;
                }
                all.rows.push(row)?;
            }
        }
        drop(found);
        all.occurrences.par_sort_unstable_by_key(|occurrence| occurrence.start);
        if has_both_strands { all.fold_strands(filter, budget) } else { Ok(all) }
    }

    /// Makes one row of each string and its reverse complement, and keeps the occurrences on the given
    /// strand. The reverse strand is its mirror image, so the k-th occurrence from the start and the
    /// k-th from the end are the same bases.
    fn fold_strands(self, filter: RowFilter, budget: &Budget) -> Result<Self, Error> {
        let (given, reverse) = self.occurrences.split_at(self.occurrences.len() / 2);
        // The occurrence that stands for each pair, with whether its string is a palindrome.
        let pairs = given.iter().zip(reverse.iter().rev()).map(|(given, reverse)| {
            (if given.row <= reverse.row { given } else { reverse }, given.row == reverse.row)
        });
        let mut folded: List<Option<Row>> = List::filled(budget, None, self.rows.len())?;
        for (lesser, is_palindrome) in pairs.clone().rev() {
            let row = self.rows[lesser.row];
            let row = Row::new(lesser.start, row.len(), row.nf(), row.freq());
            folded[lesser.row] =
                if is_palindrome { filter.fold_palindrome(&row) } else { Some(row) };
        }
        let mut result = Self { rows: List::new(budget), occurrences: List::new(budget) };
        let mut new_index = List::new(budget);
        for row in folded.iter() {
            new_index.push(result.rows.len())?;
            result.rows.extend(row.as_slice())?;
        }
        for ((lesser, _), given) in pairs.zip(given) {
            if folded[lesser.row].is_some() {
                let row = new_index[lesser.row];
                result.occurrences.push(Occurrence { start: given.start, row })?;
            }
        }
        Ok(result)
    }

    /// The rows, in lexicographic order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The net occurrences of the rows in text order, each with the index of its row.
    pub fn occurrences(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let with_range = |&Occurrence { start, row }| (start..start + self.rows[row].len(), row);
        self.occurrences.iter().map(with_range)
    }
}
