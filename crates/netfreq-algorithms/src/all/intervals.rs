//! The interval of a string from one of its ranks, which Algorithm 2 needs for frequency and order.

use std::ops::Range;

use netfreq_core::Position;

const FAN_OUT: usize = 32;

/// The LCP values of a piece, under a tree of minima. Walking the values alone would take time in
/// proportion to each string's frequency, and those can sum to far more than `n`.
pub(super) struct Intervals<'a, P> {
    first_rank: usize,
    lcp: &'a [P],
    minima: Vec<Vec<P>>,
}

impl<'a, P: Position> Intervals<'a, P> {
    pub(super) fn new(lcp: &'a [P], piece: Range<usize>) -> Self {
        let mut tree = Self { first_rank: piece.start, lcp: &lcp[piece], minima: Vec::new() };
        while tree.level(tree.minima.len()).len() > FAN_OUT {
            let groups = tree.level(tree.minima.len()).chunks(FAN_OUT);
            tree.minima.push(groups.filter_map(|group| group.iter().copied().min()).collect());
        }
        tree
    }

    pub(super) fn size_for(ranks: usize) -> usize {
        ranks / (FAN_OUT - 1) * size_of::<P>()
    }

    /// The ranks whose suffixes share `len` symbols with that of `rank`, in `O(log n)` time.
    pub(super) fn around(&self, rank: usize, len: P) -> Range<usize> {
        let after = rank - self.first_rank + 1;
        let start = self.last_under(0, after, len).unwrap_or(0);
        let end = self.first_under(0, after, len).unwrap_or(self.lcp.len());
        self.first_rank + start..self.first_rank + end
    }

    fn level(&self, height: usize) -> &[P] {
        match height {
            0 => self.lcp,
            _ => self.minima.get(height - 1).map_or(&[], Vec::as_slice),
        }
    }

    /// The last index before `end` whose value is under `len`.
    fn last_under(&self, height: usize, end: usize, len: P) -> Option<usize> {
        let level = self.level(height);
        let scan = |start: usize, end: usize| (start..end).rfind(|&index| level[index] < len);
        let group = end.checked_sub(1)? / FAN_OUT;
        scan(group * FAN_OUT, end).or_else(|| {
            let start = self.last_under(height + 1, group, len)? * FAN_OUT;
            scan(start, start + FAN_OUT)
        })
    }

    /// The first index from `start` whose value is under `len`.
    fn first_under(&self, height: usize, start: usize, len: P) -> Option<usize> {
        let level = self.level(height);
        let scan = |start: usize| {
            let end = (start + 1).next_multiple_of(FAN_OUT).min(level.len());
            (start..end).find(|&index| level[index] < len)
        };
        level.get(start)?;
        scan(start)
            .or_else(|| scan(self.first_under(height + 1, start / FAN_OUT + 1, len)? * FAN_OUT))
    }
}
