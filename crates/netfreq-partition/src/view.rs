//! The text, with the comparisons that every stage needs.

use std::cmp::Ordering;

use netfreq_core::{Symbol, Text, prefetch};

use crate::kernel::{BLOCK, Kernel};

#[derive(Clone, Copy)]
pub(crate) struct View<'a, S, K> {
    /// The padded text.
    pub(crate) text: &'a [S],
    /// The number of positions, without the padding.
    pub(crate) len: usize,
    /// The bits that a code takes.
    pub(crate) bits: u32,
    pub(crate) kernel: K,
}

impl<'a, S: Symbol, K: Kernel> View<'a, S, K> {
    pub(crate) fn new(text: Text<'a, S>, kernel: K) -> Self {
        let bits = bits_for(text.sigma()).max(1);
        Self { text: text.padded(), len: text.symbols().len(), bits, kernel }
    }

    /// The length of the common prefix of two suffixes, up to `limit`. A boundary ends it.
    #[inline(always)]
    pub(crate) fn common_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        common_prefix(self.kernel, &self.text[a..], &self.text[b..], limit)
    }

    /// Orders two suffixes by their first `limit` symbols, or up to a boundary.
    #[inline(always)]
    pub(crate) fn compare(&self, a: usize, b: usize, limit: usize) -> Ordering {
        match self.common_prefix(a, b, limit) {
            common if common == limit => Ordering::Equal,
            common => self.text[a + common].cmp(&self.text[b + common]),
        }
    }

    /// Starts loading what a comparison of about `len` symbols from `start` reads, up to a limit.
    #[inline(always)]
    pub(crate) fn prefetch(&self, start: usize, len: usize) {
        const MOST_BLOCKS: usize = 8;
        let block = BLOCK / size_of::<S>();
        (0..MOST_BLOCKS.min(len / block + 2))
            .for_each(|index| prefetch(self.text, start + index * block));
    }

    /// Whether the `len` symbols from `start` repeat with this period.
    #[inline(always)]
    pub(crate) fn has_period(&self, start: usize, len: usize, period: usize) -> bool {
        self.common_prefix(start, start + period, len - period) == len - period
    }
}

/// As [`View::common_prefix`], for any two slices that end in a block of boundaries.
#[inline(always)]
pub(crate) fn common_prefix<S: Symbol>(
    kernel: impl Kernel,
    a: &[S],
    b: &[S],
    limit: usize,
) -> usize {
    let blocks = |symbols| bytemuck::cast_slice::<S, u8>(symbols).as_chunks::<BLOCK>().0.iter();
    let mut common = 0;
    for (a, b) in blocks(a).zip(blocks(b)) {
        if let Some(index) = kernel.first_difference::<S>(a, b) {
            return limit.min(common + index);
        }
        common += BLOCK / size_of::<S>();
        if common >= limit {
            break;
        }
    }
    limit.min(common)
}

/// The bits that `value` takes.
#[inline(always)]
pub(crate) fn bits_for(value: usize) -> u32 {
    usize::BITS - value.leading_zeros()
}

/// Scrambles a counter (the SplitMix64 finaliser). Shard cuts depend on it: it must not change.
#[inline(always)]
pub(crate) fn scramble(counter: u64) -> u64 {
    let mut x = counter.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ x >> 31
}
