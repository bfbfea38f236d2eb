//! Rows that can be sorted without the text.

use std::ops::Range;

use netfreq_core::{Position, Row};

/// A row, and the first rank of its interval. In this type's order the rows are lexicographic: an
/// interval starts no later than those inside it, and its string is shorter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RankedRow<P> {
    pub(super) first_rank: P,
    pub(super) len: P,
    pub(super) start: P,
    pub(super) nf: P,
    pub(super) freq: P,
}

impl<P: Position> RankedRow<P> {
    #[inline]
    pub(super) fn new(ranks: Range<usize>, occurrence: Range<usize>, nf: usize) -> Self {
        let fields = [ranks.start, occurrence.len(), occurrence.start, nf, ranks.len()];
        let [first_rank, len, start, nf, freq] = fields.map(P::from_usize);
        Self { first_rank, len, start, nf, freq }
    }

    #[inline]
    pub(super) fn row(&self) -> Row {
        let [start, len, nf, freq] = [self.start, self.len, self.nf, self.freq].map(P::to_usize);
        Row::new(start, len, nf, freq)
    }
}
