//! The few operations that have a vector form, chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod avx512_sort;
mod portable;

use std::ops::RangeInclusive;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx512::Avx512;
use netfreq_core::Symbol;
pub(crate) use portable::Portable;

/// The bytes that [`Kernel::first_difference`] looks at.
pub(crate) const BLOCK: usize = 64;

/// An instruction set. A value is proof that the processor has it.
pub(crate) trait Kernel: Copy + Send + Sync {
    /// Runs `body` compiled for this instruction set, as far as it is inlined.
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R;

    /// Sorts `values`. `scratch` is at least as long.
    fn sort(self, values: &mut [u64], scratch: &mut [u64]);

    /// The index of the first symbol of type `S` that differs or is a boundary.
    fn first_difference<S: Symbol>(self, a: &[u8; BLOCK], b: &[u8; BLOCK]) -> Option<usize>;

    /// The low `bits` bits of each byte, side by side in the low `8 * bits` bits.
    fn squeeze(self, bytes: u64, bits: u32) -> u64;

    /// Bit `i` tells whether `flags[i]`, which is 0 or 1, is set.
    fn mask(self, flags: &[u8; 64]) -> u64;

    /// Moves the `values` that are `wanted` to the front, and writes their indices, counted from
    /// `first_index`, to `indices`, which is at least as long. Returns how many there are.
    fn keep(
        self,
        values: &mut [u32],
        wanted: &RangeInclusive<u32>,
        first_index: u32,
        indices: &mut [u32],
    ) -> usize;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(kernel: impl Kernel) {
        let mut rng = fastrand::Rng::with_seed(3);
        for len in (0..300).chain([1000, 5003]) {
            let top = [3, 1000, u64::MAX][len % 3];
            let mut values: Vec<u64> = (0..len).map(|_| rng.u64(top - top / 3 * 3..=top)).collect();
            let mut expected = values.clone();
            expected.sort();
            kernel.sort(&mut values, &mut vec![0; len]);
            assert_eq!(values, expected);
        }
        for _ in 0..2000 {
            let a: [u8; BLOCK] = std::array::from_fn(|_| rng.u8(..3).min(rng.u8(..40)));
            let a = if rng.bool() { a } else { a.map(|byte| byte + rng.u8(..60).min(1) * 0x7F) };
            let b = a.map(|byte| byte ^ (u8::from(rng.u8(..80) == 0) << rng.u8(..8)));
            let expected = |width| {
                let mut pairs = a.chunks(width).zip(b.chunks(width));
                pairs.position(|(x, y)| x != y || x.iter().all(|&byte| byte == 0))
            };
            assert_eq!(kernel.first_difference::<u8>(&a, &b), expected(1));
            assert_eq!(kernel.first_difference::<u16>(&a, &b), expected(2));
            assert_eq!(kernel.first_difference::<u32>(&a, &b), expected(4));

            let bits = rng.u32(1..=8);
            let digits: [u8; 8] = std::array::from_fn(|_| rng.u8(..) >> (8 - bits));
            let packed = digits.iter().fold(0, |packed, &digit| packed << bits | u64::from(digit));
            assert_eq!(kernel.squeeze(u64::from_be_bytes(digits), bits), packed);

            let mut values: Vec<u32> = (0..rng.usize(..70)).map(|_| rng.u32(..9)).collect();
            let expected: Vec<_> =
                (5..).zip(values.clone()).filter(|pair| (2..=6).contains(&pair.1)).collect();
            let mut indices = vec![0; values.len()];
            let kept = kernel.keep(&mut values, &(2..=6), 5, &mut indices);
            assert!(indices.into_iter().zip(values).take(kept).eq(expected));

            let mask = rng.u64(..);
            assert_eq!(kernel.mask(&std::array::from_fn(|bit| (mask >> bit & 1) as u8)), mask);
        }
    }

    #[test]
    fn every_kernel_does_what_plain_code_does() {
        check(Portable);
        #[cfg(target_arch = "x86_64")]
        Avx512::detect().into_iter().for_each(check);
    }
}
