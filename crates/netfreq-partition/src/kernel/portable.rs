//! The kernel for any processor, on 64-bit words.

use netfreq_core::Symbol;

use super::{BLOCK, Kernel};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    fn sort(self, values: &mut [u64], _scratch: &mut [u64]) {
        values.sort_unstable();
    }

    #[inline(always)]
    fn first_difference<S: Symbol>(self, a: &[u8; BLOCK], b: &[u8; BLOCK]) -> Option<usize> {
        let lane_bits = 8 * size_of::<S>();
        let ones = u64::MAX / S::MAX_CODE as u64;
        let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
        words.enumerate().find_map(|(index, (&a, &b))| {
            let (a, b) = (u64::from_le_bytes(a), u64::from_le_bytes(b));
            // A borrow may also flag lanes above the first zero lane, but none below it.
            let zeros = a.wrapping_sub(ones) & !a & ones << (lane_bits - 1);
            let stops = (a ^ b) | zeros;
            (stops != 0).then(|| (64 * index + stops.trailing_zeros() as usize) / lane_bits)
        })
    }

    #[inline(always)]
    fn squeeze(self, bytes: u64, bits: u32) -> u64 {
        let halve = |word: u64, low: u64, gap: u32| word & low | (word & !low) >> gap;
        let pairs = halve(bytes, 0x00FF_00FF_00FF_00FF, 8 - bits);
        let fours = halve(pairs, 0x0000_FFFF_0000_FFFF, 2 * (8 - bits));
        halve(fours, 0x0000_0000_FFFF_FFFF, 4 * (8 - bits))
    }

    #[inline(always)]
    fn mask(self, flags: &[u8; 64]) -> u64 {
        // The product gathers the low bit of each byte in its top byte.
        let gather = |bytes| u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks::<8>().0.iter().rfold(0, |mask, &bytes| mask << 8 | gather(bytes))
    }

    #[inline(always)]
    fn compare<S: Symbol>(self, a: &[S; 64], b: &[S; 64]) -> (u64, u64) {
        let less = std::array::from_fn(|lane| (a[lane] < b[lane]).into());
        let equal = std::array::from_fn(|lane| (a[lane] == b[lane]).into());
        (self.mask(&less), self.mask(&equal))
    }

    #[inline(always)]
    fn list(self, mut mask: u64, first: u32, indices: &mut [u32; 64]) {
        // Eight at a time, as the number of eights is easier to predict.
        for eight in
            indices.as_chunks_mut::<8>().0.iter_mut().take(mask.count_ones().div_ceil(8) as usize)
        {
            for index in eight {
                *index = first + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
            }
        }
    }
}
