//! A suffix array and its binary search.

use std::cmp::Ordering;
use std::ops::Range;

use netfreq_core::{Error, Pages, Position, Symbol, prefetch};

use crate::backend::Backend;

/// The suffixes of a text in lexicographic order. It does not hold the text.
#[derive(Debug)]
pub struct SuffixArray<P> {
    positions: Pages<P>,
}

/// The ranks that a search has yet to decide, and how many symbols of the pattern the suffixes
/// just outside them match. Every suffix between those two matches the lesser number too.
#[derive(Clone, Copy)]
struct Window {
    low: usize,
    high: usize,
    low_matched: usize,
    high_matched: usize,
}

impl Window {
    fn below(self, rank: usize, matched: usize) -> Self {
        Self { high: rank, high_matched: matched, ..self }
    }

    fn above(self, rank: usize, matched: usize) -> Self {
        Self { low: rank + 1, low_matched: matched, ..self }
    }
}

impl<P: Position> SuffixArray<P> {
    /// Sorts with the default [`Backend`].
    ///
    /// # Errors
    /// As [`sort_suffixes`](crate::sort_suffixes).
    pub fn new<S: Symbol>(symbols: &[S]) -> Result<Self, Error> {
        Self::with_backend(symbols, Backend::default())
    }

    /// Sorts with `backend`.
    ///
    /// # Errors
    /// As [`sort_suffixes`](crate::sort_suffixes).
    pub fn with_backend<S: Symbol>(symbols: &[S], backend: Backend) -> Result<Self, Error> {
        Ok(Self { positions: backend.sort(symbols)? })
    }

    /// The start of the suffix of each rank.
    #[inline]
    pub fn positions(&self) -> &[P] {
        &self.positions
    }

    /// The memory that the array takes.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(self.positions())
    }

    /// The ranks of the suffixes that start with `pattern`. `symbols` must be the text that was
    /// sorted; with another the answer means nothing.
    ///
    /// # Panics
    /// If `symbols` has another length than the array.
    pub fn interval<S: Symbol>(&self, symbols: &[S], pattern: &[S]) -> Range<usize> {
        assert_eq!(symbols.len(), self.positions.len(), "this is not the text that was sorted");
        let mut window = Window { low: 0, high: symbols.len(), low_matched: 0, high_matched: 0 };
        while window.low < window.high {
            let (rank, matched, order) = self.probe(symbols, pattern, window);
            let (below, above) = (window.below(rank, matched), window.above(rank, matched));
            window = match order {
                Ordering::Less => above,
                Ordering::Greater => below,
                Ordering::Equal => {
                    let start = self.partition_point(symbols, pattern, below, Ordering::is_lt);
                    return start..self.partition_point(symbols, pattern, above, Ordering::is_le);
                }
            };
        }
        window.low..window.low
    }

    #[inline]
    fn partition_point<S: Symbol>(
        &self,
        symbols: &[S],
        pattern: &[S],
        mut window: Window,
        is_before: impl Fn(Ordering) -> bool,
    ) -> usize {
        while window.low < window.high {
            let (rank, matched, order) = self.probe(symbols, pattern, window);
            window = if is_before(order) {
                window.above(rank, matched)
            } else {
                window.below(rank, matched)
            };
        }
        window.low
    }

    /// The middle rank, how much of the pattern its suffix matches, and their order.
    #[inline]
    fn probe<S: Symbol>(
        &self,
        symbols: &[S],
        pattern: &[S],
        window: Window,
    ) -> (usize, usize, Ordering) {
        let rank = window.low.midpoint(window.high);
        prefetch(&self.positions, window.low.midpoint(rank));
        prefetch(&self.positions, window.high.midpoint(rank + 1));
        let suffix = &symbols[self.positions[rank].to_usize()..];
        let mut matched = window.low_matched.min(window.high_matched);
        while matched < pattern.len() && suffix.get(matched) == Some(&pattern[matched]) {
            matched += 1;
        }
        let order = match pattern.get(matched) {
            None => Ordering::Equal,
            wanted => suffix.get(matched).cmp(&wanted),
        };
        (rank, matched, order)
    }
}
