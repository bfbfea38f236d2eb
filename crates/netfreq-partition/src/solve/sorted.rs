//! The suffixes of a bucket, as far as they are sorted.

use netfreq_core::Symbol;
use netfreq_kernel::{BLOCK, Kernel};

use crate::entry::Tag;
use crate::room::room;

/// The elements before rank 0, and at least after the last, that let a block be read anywhere.
pub(super) const MARGIN: usize = BLOCK;

/// The depth that stands for itself and all greater ones.
pub(super) const DEEP: u8 = u8::MAX;

/// A bucket's pieces of the suffix array, the BWT and the LCP array.
///
/// They are exact except among tied twins, and past the longest wanted row. Tied twins are in any
/// order, and the depths between them may be too small or too great, but always exceed those on
/// both sides of them. So each finds a twin in its interval, and any other interval has all or none.
#[derive(Debug, Default)]
pub(super) struct Sorted<S> {
    pub(super) len: usize,
    /// By rank.
    pub(super) tags: Vec<Tag>,
    /// The left symbol of rank `r` is at `MARGIN + r`.
    pub(super) lefts: Vec<S>,
    /// So is its *depth*: its common prefix with the rank before, less `floor`. It is 0 at both
    /// ends, and wherever the prefix is a string that other buckets have too.
    pub(super) depths: Vec<u8>,
    /// By rank, the true value of each depth that is [`DEEP`].
    deep_depths: Vec<usize>,
    pub(super) floor: usize,
}

impl<S: Symbol> Sorted<S> {
    /// Makes room for another bucket. All but the depths at the ends have any values.
    pub(super) fn reset(&mut self, len: usize, floor: usize) {
        (self.len, self.floor) = (len, floor);
        room(&mut self.tags, len);
        room(&mut self.lefts, len + 3 * MARGIN);
        let depths = room(&mut self.depths, len + 3 * MARGIN);
        depths[MARGIN] = 0;
        depths[MARGIN + len..].fill(0);
    }

    #[inline(always)]
    pub(super) fn left(&self, rank: usize) -> S {
        self.lefts[MARGIN + rank]
    }

    #[inline(always)]
    pub(super) fn depth(&self, rank: usize) -> usize {
        match self.depths[MARGIN + rank] {
            DEEP => self.deep_depths[rank],
            depth => depth.into(),
        }
    }

    /// Adds a gain to the depth of each of some ranks.
    #[inline(never)]
    pub(super) fn deepen(&mut self, ranks: &[u32], gains: &[u64]) {
        let depths = &mut self.depths[MARGIN..];
        for (&rank, &gain) in ranks.iter().zip(gains) {
            let (rank, gain) = (rank as usize, gain as usize);
            let sum = usize::from(depths[rank]) + gain;
            if sum < DEEP.into() {
                depths[rank] = sum as u8;
            } else {
                let deep = &mut room(&mut self.deep_depths, self.len)[rank];
                *deep = if depths[rank] == DEEP { *deep + gain } else { sum };
                depths[rank] = DEEP;
            }
        }
    }

    /// Gives the greater depth beside a rank: that of its longest repeated prefix.
    #[inline(always)]
    pub(super) fn own_depths(&self) -> impl Fn(usize) -> usize {
        let depths = &self.depths[MARGIN..];
        #[inline(always)]
        move |rank| match depths[rank + 1].max(depths[rank]) {
            DEEP => self.depth(rank).max(self.depth(rank + 1)),
            depth => depth.into(),
        }
    }
}

/// Whether two suffixes with these left symbols are *twins*. A boundary equals nothing.
#[inline(always)]
pub(super) fn are_twins<S: Symbol>(a: S, b: S) -> bool {
    (a == b) & (a != S::BOUNDARY)
}

/// As [`are_twins`] for the first 64 of each, with a flag in each byte.
#[inline(always)]
pub(super) fn twin_flags<S: Symbol, K: Kernel>(kernel: K, a: &[S], b: &[S]) -> K::Block {
    if size_of::<S>() == 1 {
        let (a, b) = (kernel.load(a), kernel.load(b));
        return kernel.and_not(kernel.equal::<S>(a, b), kernel.equal::<S>(a, kernel.splat(0u8)));
    }
    let mut flags = [0; BLOCK];
    for ((flag, &a), &b) in flags.iter_mut().zip(&a[..BLOCK]).zip(&b[..BLOCK]) {
        *flag = if are_twins(a, b) { u8::MAX } else { 0 };
    }
    kernel.block_of(flags)
}
