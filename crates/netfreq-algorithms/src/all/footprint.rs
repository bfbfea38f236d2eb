//! What a run takes besides its arrays. That depends on the text, and only the arrays show how.

use std::ops::Range;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Position, Symbol};

use super::intervals::Intervals;
use super::method::AllMethod;
use super::multiset::Counter;
use super::ranked_row::RankedRow;
use super::ranks::is_net;
use super::stack;

/// Upper bounds on what an algorithm meets in a piece.
#[derive(Clone, Copy)]
pub(super) struct Load {
    ranks: usize,
    occurrences: usize,
    rows: usize,
    longest_repeat: usize,
}

impl Load {
    /// Whatever the text is.
    pub(super) fn at_most(piece: &Range<usize>) -> Self {
        let ranks = piece.len();
        Self { ranks, occurrences: ranks, rows: ranks, longest_repeat: ranks }
    }

    /// It takes a pass over the piece, and no memory.
    pub(super) fn counted<S: Symbol, P: Position>(
        arrays: &AugmentedSuffixArray<S, P>,
        piece: Range<usize>,
    ) -> Self {
        let mut load = Self { ranks: piece.len(), occurrences: 0, rows: 0, longest_repeat: 0 };
        // The length of the last net occurrence, and how much of that all ranks since have shared.
        let (mut last_len, mut shared) = (0, 0);
        for rank in piece {
            let len = arrays.repeat_len(rank);
            shared = shared.min(arrays.lcp()[rank].to_usize());
            load.longest_repeat = load.longest_repeat.max(len);
            if is_net(arrays, rank, len) {
                load.occurrences += 1;
                load.rows += usize::from(len != last_len || shared < len);
                (last_len, shared) = (len, len);
            }
        }
        load
    }

    /// While a thread is on the piece.
    fn working_size<S: Symbol, P: Position>(&self, method: AllMethod) -> usize {
        match method {
            AllMethod::Hash => {
                Counter::<S, P>::size_for(self.rows) + Intervals::<P>::size_for(self.ranks)
            }
            AllMethod::Stack => {
                stack::size_for::<P>(self.longest_repeat.min(self.ranks), self.occurrences)
            }
        }
    }
}

/// The bytes that a run takes on the threads of the current pool.
pub(super) struct Footprint {
    pub(super) working: usize,
    /// If they are all kept, to be sorted.
    pub(super) rows: usize,
}

impl Footprint {
    pub(super) fn of<S: Symbol, P: Position>(method: AllMethod, loads: &[Load]) -> Self {
        let mut sizes = Vec::from_iter(loads.iter().map(|load| load.working_size::<S, P>(method)));
        sizes.sort_unstable();
        Self {
            working: sizes.iter().rev().take(rayon::current_num_threads()).sum(),
            rows: loads.iter().map(|load| load.rows * size_of::<RankedRow<P>>()).sum(),
        }
    }
}
