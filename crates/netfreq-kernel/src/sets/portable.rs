//! The kernel for any processor, in loops that a compiler may vectorise.

use netfreq_core::Symbol;

use crate::features::Features;
use crate::kernel::{BLOCK, Kernel, Sealed};
use crate::records::Records;

#[derive(Clone, Copy, Debug)]
pub struct Portable;

/// Words, so that symbols of any width are aligned.
type Block = [u64; BLOCK / 8];

#[inline(always)]
fn zip<S: Symbol>(mut a: Block, b: Block, join: impl Fn(S, S) -> S) -> Block {
    let pairs = bytemuck::cast_slice_mut(&mut a).iter_mut().zip(bytemuck::cast_slice(&b));
    pairs.for_each(|(a, &b)| *a = join(*a, b));
    a
}

impl Sealed for Portable {}

impl Kernel for Portable {
    const FEATURES: Features = Features::Baseline;

    type Block = Block;

    #[inline(always)]
    fn block_of(self, bytes: [u8; BLOCK]) -> Block {
        bytemuck::cast(bytes)
    }

    #[inline(always)]
    fn bytes_of(self, block: Block) -> [u8; BLOCK] {
        bytemuck::cast(block)
    }

    #[inline(always)]
    fn splat<S: Symbol>(self, symbol: S) -> Block {
        [u64::MAX / S::MAX_CODE as u64 * symbol.to_usize() as u64; _]
    }

    #[inline(always)]
    fn equal<S: Symbol>(self, a: Block, b: Block) -> Block {
        zip(a, b, |a: S, b| S::from_usize(if a == b { S::MAX_CODE } else { 0 }))
    }

    #[inline(always)]
    fn max<S: Symbol>(self, a: Block, b: Block) -> Block {
        zip(a, b, S::max)
    }

    #[inline(always)]
    fn and(self, a: Block, b: Block) -> Block {
        zip(a, b, |a: u8, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: Block, b: Block) -> Block {
        zip(a, b, |a: u8, b| a | b)
    }

    #[inline(always)]
    fn and_not(self, a: Block, b: Block) -> Block {
        zip(a, b, |a: u8, b| a & !b)
    }

    #[inline(always)]
    fn sub<S: Symbol>(self, a: Block, b: Block) -> Block {
        zip(a, b, |a: S, b| S::from_usize(a.to_usize().wrapping_sub(b.to_usize())))
    }

    #[inline(always)]
    fn mask(self, flags: Block) -> u64 {
        // The product gathers the low bit of each byte in its top byte.
        let gather = |word: u64| {
            (u64::from_le(word) & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        flags.into_iter().rfold(0, |mask, word| mask << 8 | gather(word))
    }

    /// A word at a time: without an instruction for masks, it pays to stop early.
    #[inline(always)]
    fn matching<S: Symbol>(self, a: &[S], b: &[S]) -> usize {
        let (bits, ones) = (8 * size_of::<S>(), u64::MAX / S::MAX_CODE as u64);
        for (index, (a, b)) in self.load(a).into_iter().zip(self.load(b)).enumerate() {
            let (a, b) = (u64::from_le(a), u64::from_le(b));
            // A borrow may also flag symbols after the first boundary, but none before it.
            let stops = (a ^ b) | a.wrapping_sub(ones) & !a & ones << (bits - 1);
            if stops != 0 {
                return (64 * index + stops.trailing_zeros() as usize) / bits;
            }
        }
        BLOCK / size_of::<S>()
    }

    fn sort(self, records: &mut Records, ends: &[u32], number_bits: u32) {
        let mut start = 0;
        for &end in ends {
            records.unsorted[start..end as usize]
                .sort_unstable_by_key(|record| record >> number_bits);
            start = end as usize;
        }
        std::mem::swap(&mut records.unsorted, &mut records.sorted);
    }
}
