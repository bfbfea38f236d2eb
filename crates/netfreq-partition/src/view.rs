//! The text, with the comparisons that every stage needs.

use std::cmp::Ordering;

use netfreq_core::{Symbol, Text, prefetch};
use netfreq_kernel::{BLOCK, Kernel};

#[derive(Clone, Copy)]
pub(crate) struct View<'a, S, K> {
    /// The text, and 64 boundaries after it, which wide loads may run into.
    pub(crate) text: &'a [S],
    /// The number of positions, without those boundaries.
    pub(crate) len: usize,
    /// The bits that a symbol takes when it is packed.
    pub(crate) bits: u32,
    /// The symbols that [`packed`](Self::packed) gives.
    pub(crate) packed_len: usize,
    pub(crate) kernel: K,
}

impl<'a, S: Symbol, K: Kernel> View<'a, S, K> {
    /// The symbols in a block.
    pub(crate) const BLOCK_LEN: usize = BLOCK / size_of::<S>();

    pub(crate) fn new(text: Text<'a, S>, kernel: K) -> Self {
        const { assert!(Text::<S>::PADDING >= BLOCK) };
        let bits = bits_for(text.sigma()).max(1);
        let packed_len = match bits {
            ..=4 => 16,
            5..=8 => 8,
            _ => (u64::BITS / bits) as usize,
        };
        Self { text: text.padded(), len: text.symbols().len(), bits, packed_len, kernel }
    }

    /// The same text without its first positions.
    #[inline(always)]
    pub(crate) fn starting_at(&self, start: usize) -> Self {
        Self { text: &self.text[start..], len: self.len - start, ..*self }
    }

    /// The symbols from `position`, side by side from the top bit of a word down. Such words are in
    /// the order of their suffixes, as far as those have no boundary.
    #[inline(always)]
    pub(crate) fn packed(&self, position: usize) -> u64 {
        self.packed_twice(position)[0]
    }

    /// As [`packed`](Self::packed), and the symbols after those.
    #[inline(always)]
    pub(crate) fn packed_twice(&self, position: usize) -> [u64; 2] {
        let (symbols, bits) = (&self.text[position..position + 32], self.bits);
        if size_of::<S>() > 1 {
            let pack = |symbols: &[S]| {
                let word =
                    symbols.iter().fold(0, |word, symbol| word << bits | symbol.to_usize() as u64);
                word << (u64::BITS - self.packed_len as u32 * bits)
            };
            return [
                pack(&symbols[..self.packed_len]),
                pack(&symbols[self.packed_len..][..self.packed_len]),
            ];
        }
        let eights = bytemuck::cast_slice(symbols).as_chunks::<8>().0;
        if bits > 4 {
            let [a, b] = self.kernel.squeeze([eights[0], eights[1]], bits);
            return [a << (64 - 8 * bits), b << (64 - 8 * bits)];
        }
        let [a, b, c, d] = self.kernel.squeeze([eights[0], eights[1], eights[2], eights[3]], bits);
        [(a << (8 * bits) | b) << (64 - 16 * bits), (c << (8 * bits) | d) << (64 - 16 * bits)]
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
        for block in 0..MOST_BLOCKS.min(len / Self::BLOCK_LEN + 2) {
            prefetch(self.text, start + block * Self::BLOCK_LEN);
        }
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
    let (block_len, mut common) = (BLOCK / size_of::<S>(), kernel.matching_half(a, b));
    if common == block_len / 2 && common < limit {
        for (a, b) in a[common..].chunks_exact(block_len).zip(b[common..].chunks_exact(block_len)) {
            let matching = kernel.matching(a, b);
            common += matching;
            if matching < block_len || common >= limit {
                break;
            }
        }
    }
    common.min(limit)
}

/// The bits that `value` takes.
#[inline(always)]
pub(crate) fn bits_for(value: usize) -> u32 {
    usize::BITS - value.leading_zeros()
}
