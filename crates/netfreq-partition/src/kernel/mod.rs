//! The few operations that have a vector form, chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod avx512_sort;
mod portable;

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

    /// Bit `i` of the first mask tells whether `a[i] < b[i]`, and of the second `a[i] == b[i]`.
    fn compare<S: Symbol>(self, a: &[S; 64], b: &[S; 64]) -> (u64, u64);

    /// Writes `first + i` for each bit `i` of `mask` to the front of `indices`.
    fn list(self, mask: u64, first: u32, indices: &mut [u32; 64]);
}

/// The 64 elements from `start`.
#[inline(always)]
pub(crate) fn window<T>(slice: &[T], start: usize) -> &[T; 64] {
    slice[start..start + 64].first_chunk().expect("the slice has 64 elements")
}

#[inline(always)]
pub(crate) fn window_mut<T>(slice: &mut [T], start: usize) -> &mut [T; 64] {
    slice[start..start + 64].first_chunk_mut().expect("the slice has 64 elements")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_compare<S: Symbol>(kernel: impl Kernel, rng: &mut fastrand::Rng) {
        let mut symbol = |_| S::from_usize(S::MAX_CODE / 3 * rng.usize(..4));
        let (a, b): ([S; 64], [S; 64]) =
            (std::array::from_fn(&mut symbol), std::array::from_fn(&mut symbol));
        let (less, equal) = kernel.compare(&a, &b);
        assert!(
            (0..64)
                .all(|i| (less >> i & 1 == 1, equal >> i & 1 == 1) == (a[i] < b[i], a[i] == b[i]))
        );
    }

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

            check_compare::<u8>(kernel, &mut rng);
            check_compare::<u16>(kernel, &mut rng);
            check_compare::<u32>(kernel, &mut rng);

            let mask = rng.u64(..);
            assert_eq!(kernel.mask(&std::array::from_fn(|bit| (mask >> bit & 1) as u8)), mask);
            let expected: Vec<u32> = (5..69).filter(|index| mask >> (index - 5) & 1 == 1).collect();
            let mut indices = [0; 64];
            kernel.list(mask, 5, &mut indices);
            assert_eq!(indices[..expected.len()], expected);
        }
    }

    #[test]
    fn every_kernel_does_what_plain_code_does() {
        check(Portable);
        #[cfg(target_arch = "x86_64")]
        Avx512::detect().into_iter().for_each(check);
    }
}
