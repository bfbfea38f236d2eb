//! ALL-NF: every string with positive net frequency.

mod engine;
mod hash;
mod intervals;
mod method;
mod multiset;
mod stack;

use std::ops::Range;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Corpus, Position, Row, Strands, Symbol, prefetch};

pub use engine::AllNf;
pub use method::AllMethod;
pub use multiset::Multiset;

/// How many ranks ahead the LCP behind the LF mapping is prefetched.
const AHEAD: usize = 32;

/// The most pieces that the ranks are cut into.
const PIECES: usize = 256;

/// A row, and the first rank of its interval. In this type's order the rows are lexicographic: an
/// interval starts no later than those inside it, and its string is shorter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RankedRow<P> {
    first_rank: P,
    len: P,
    start: P,
    nf: P,
    freq: P,
}

impl<P: Position> RankedRow<P> {
    #[inline]
    fn new(ranks: Range<usize>, occurrence: Range<usize>, nf: usize) -> Self {
        let fields = [ranks.start, occurrence.len(), occurrence.start, nf, ranks.len()];
        let [first_rank, len, start, nf, freq] = fields.map(P::from_usize);
        Self { first_rank, len, start, nf, freq }
    }

    #[inline]
    fn row(&self) -> Row {
        let [start, len, nf, freq] = [self.start, self.len, self.nf, self.freq].map(P::to_usize);
        Row::new(start, len, nf, freq)
    }
}

/// Of two starts of `len` symbols, the one that is first in the documents.
#[inline]
fn earlier<P: Position>(strands: Option<Strands<'_>>, a: P, b: P, len: usize) -> P {
    strands.map_or(a.min(b), |both| P::from_usize(both.earlier(a.to_usize(), b.to_usize(), len)))
}

/// The bytes of one array of the narrowest positions.
pub(crate) fn array_size(corpus: &Corpus) -> usize {
    corpus.text_len() * if corpus.text_len() <= u32::MAX_LEN { 4 } else { 8 }
}

/// Cuts the ranks where the first symbol changes. No string's interval crosses a cut, so the
/// pieces are independent.
fn pieces<S: Symbol, P: Position>(arrays: &AugmentedSuffixArray<S, P>) -> Vec<Range<usize>> {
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
fn is_net<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    rank: usize,
    len: usize,
) -> bool {
    if let Some(later) = arrays.lf().get(rank + AHEAD) {
        prefetch(arrays.lcp(), later.to_usize());
    }
    (len > 0) & (arrays.repeat_len(arrays.lf()[rank].to_usize()) <= len)
}
