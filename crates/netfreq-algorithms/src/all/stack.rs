//! The paper's Algorithm 3: a bottom-up traversal of the LCP intervals.

use std::ops::Range;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Position, Strands, Symbol};

use super::ranks::{earlier, is_net};

/// An LCP interval whose end has not been reached.
#[derive(Clone, Copy, Default)]
struct Open<P> {
    len: P,
    first_rank: P,
    /// Where its net occurrences begin among those of all open intervals.
    first_net: P,
}

/// A string with positive net frequency, as the traversal leaves its interval.
pub(super) struct Closed<'a, P> {
    pub(super) ranks: Range<usize>,
    pub(super) len: usize,
    /// The starts of its net occurrences. There is at least one.
    pub(super) starts: &'a [P],
    strands: Option<Strands<'a>>,
}

impl<P: Position> Closed<'_, P> {
    #[inline]
    pub(super) fn first_occurrence(&self) -> Range<usize> {
        let start = self
            .starts
            .iter()
            .fold(self.starts[0], |a, &b| earlier(self.strands, a, b, self.len))
            .to_usize();
        start..start + self.len
    }
}

/// The bytes of a stack of this `depth`, with so many net occurrences on it.
pub(super) fn size_for<P>(depth: usize, occurrences: usize) -> usize {
    depth * size_of::<Open<P>>() + occurrences * size_of::<P>()
}

/// Visits the strings of a piece, each after its extensions.
///
/// The interval that a rank opens is pushed before that rank is tested, so its candidate always
/// belongs to the top of the stack, and the paper's `for_next` is not needed.
#[inline]
pub(super) fn traverse<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    piece: Range<usize>,
    mut visit: impl FnMut(Closed<'_, P>),
) {
    let (suffixes, lcp, strands) = (arrays.suffixes(), arrays.lcp(), arrays.corpus().strands());
    let (mut top, mut below) = (Open::<P>::default(), Vec::new());
    let mut net_starts: Vec<P> = Vec::new();
    for rank in piece {
        let next_len = lcp.get(rank + 1).copied().unwrap_or_default();
        if next_len > top.len {
            below.push(top);
            let [first_rank, first_net] = [rank, net_starts.len()].map(P::from_usize);
            top = Open { len: next_len, first_rank, first_net };
        }
        if is_net(arrays, rank, top.len.to_usize()) {
            net_starts.push(suffixes[rank]);
        }
        while next_len < top.len {
            let starts = &net_starts[top.first_net.to_usize()..];
            if !starts.is_empty() {
                let ranks = top.first_rank.to_usize()..rank + 1;
                visit(Closed { ranks, len: top.len.to_usize(), starts, strands });
                net_starts.truncate(top.first_net.to_usize());
            }
            match below.pop_if(|parent| parent.len >= next_len) {
                Some(parent) => top = parent,
                // The parent starts where this interval did, and is only now seen to branch.
                None => top.len = next_len,
            }
        }
    }
}
