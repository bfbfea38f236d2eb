//! The paper's Algorithm 2: count each net occurrence's string in a hash table.

use std::ops::Range;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Position, Symbol, prefetch};

use super::multiset::Counter;
use super::ranks::is_net;

/// Ranks whose net occurrences are prefetched together before their strings are read.
const GROUP: usize = 128;

/// Counts the strings of a piece.
pub(super) fn count<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    piece: Range<usize>,
) -> Counter<'_, S, P> {
    let mut counter = Counter::new(arrays.text().symbols(), arrays.corpus().strands());
    for_each_net(arrays, piece, |rank, occurrence| counter.add(occurrence, rank, 1));
    counter
}

/// Visits the rank and the text positions of each net occurrence in a piece.
#[inline]
pub(super) fn for_each_net<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    piece: Range<usize>,
    mut visit: impl FnMut(usize, Range<usize>),
) {
    let (symbols, suffixes) = (arrays.text().symbols(), arrays.suffixes());
    let mut net = [(0, 0); GROUP];
    for first in piece.clone().step_by(GROUP) {
        let mut found = 0;
        for rank in first..piece.end.min(first + GROUP) {
            let len = arrays.repeat_len(rank);
            net[found] = (rank, len);
            found += usize::from(is_net(arrays, rank, len));
        }
        net[..found].iter().for_each(|&(rank, _)| prefetch(symbols, suffixes[rank].to_usize()));
        for &(rank, len) in &net[..found] {
            let start = suffixes[rank].to_usize();
            visit(rank, start..start + len);
        }
    }
}
