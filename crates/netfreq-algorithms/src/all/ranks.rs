//! What both algorithms ask of the ranks: where they can be cut, and which are net.

use std::ops::Range;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Position, Strands, Symbol, prefetch};

/// How many ranks ahead the LCP behind the LF mapping is prefetched.
const AHEAD: usize = 32;

/// The most pieces that the ranks are cut into.
const PIECES: usize = 256;

/// Of two starts of `len` symbols, the one that is first in the documents.
#[inline]
pub(super) fn earlier<P: Position>(strands: Option<Strands<'_>>, a: P, b: P, len: usize) -> P {
    strands.map_or(a.min(b), |both| P::from_usize(both.earlier(a.to_usize(), b.to_usize(), len)))
}

/// Cuts the ranks where the first symbol changes. No string's interval crosses a cut, so the
/// pieces are independent.
pub(super) fn pieces<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
) -> Vec<Range<usize>> {
    let (symbols, suffixes) = (arrays.text().symbols(), arrays.suffixes());
    let end_of = |first: S| suffixes.partition_point(|start| symbols[start.to_usize()] <= first);
    let (mut pieces, mut start) = (Vec::new(), end_of(S::BOUNDARY));
    while start < suffixes.len() {
        let last = (start + suffixes.len() / PIECES).min(suffixes.len() - 1);
        let end = end_of(symbols[suffixes[last].to_usize()]);
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// Whether the candidate of `rank`, whose length is `len`, is a net occurrence. It is meant to be
/// called for one rank after another.
#[inline(always)]
pub(super) fn is_net<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    rank: usize,
    len: usize,
) -> bool {
    if let Some(later) = arrays.lf().get(rank + AHEAD) {
        prefetch(arrays.lcp(), later.to_usize());
    }
    (len > 0) & (arrays.repeat_len(arrays.lf()[rank].to_usize()) <= len)
}
