//! The kernel for x86-64 with AVX-512.

use std::arch::x86_64::*;
use std::ops::RangeInclusive;

use netfreq_core::Symbol;

use super::{BLOCK, Kernel, Portable, avx512_sort};

/// Only [`Avx512::detect`] makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

macro_rules! features {
    ($($feature:tt),*) => {
        impl Avx512 {
            pub(crate) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }
        }

        $(#[target_feature(enable = $feature)])*
        #[inline]
        fn with_features<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
    };
}
features!(
    "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt"
);

#[inline(always)]
fn vector(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: the sizes are equal, and any 64 bytes are a valid vector.
    unsafe { std::mem::transmute::<[u8; 64], __m512i>(*bytes) }
}

impl Kernel for Avx512 {
    #[inline(always)]
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { with_features(body) }
    }

    #[inline(always)]
    fn sort(self, values: &mut [u64], scratch: &mut [u64]) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { avx512_sort::sort(values, scratch) }
    }

    #[inline(always)]
    fn first_difference<S: Symbol>(self, a: &[u8; BLOCK], b: &[u8; BLOCK]) -> Option<usize> {
        let (a, b) = (vector(a), vector(b));
        // SAFETY: `self` proves that the processor has the features.
        let matches: u64 = unsafe {
            match size_of::<S>() {
                1 => _mm512_mask_cmpeq_epi8_mask(_mm512_test_epi8_mask(a, a), a, b),
                2 => _mm512_mask_cmpeq_epi16_mask(_mm512_test_epi16_mask(a, a), a, b).into(),
                _ => _mm512_mask_cmpeq_epi32_mask(_mm512_test_epi32_mask(a, a), a, b).into(),
            }
        };
        let index = matches.trailing_ones() as usize;
        (index < BLOCK / size_of::<S>()).then_some(index)
    }

    #[inline(always)]
    fn squeeze(self, bytes: u64, bits: u32) -> u64 {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _pext_u64(bytes, 0x0101_0101_0101_0101 * ((1 << bits) - 1)) }
    }

    #[inline(always)]
    fn mask(self, flags: &[u8; 64]) -> u64 {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_test_epi8_mask(vector(flags), vector(flags)) }
    }

    #[inline(always)]
    fn keep(
        self,
        values: &mut [u32],
        wanted: &RangeInclusive<u32>,
        first_index: u32,
        indices: &mut [u32],
    ) -> usize {
        assert!(indices.len() >= values.len());
        let (mut read, mut kept) = (0, 0);
        // SAFETY: `self` proves that the processor has the features. Each load and store is of 16
        // elements from `read` or from `kept <= read`, and `read + 16` is within both slices.
        unsafe {
            let least = _mm512_set1_epi32(wanted.start().cast_signed());
            let span = _mm512_set1_epi32((wanted.end() - wanted.start()).cast_signed());
            let lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            let mut numbers = _mm512_add_epi32(lanes, _mm512_set1_epi32(first_index.cast_signed()));
            while read + 16 <= values.len() {
                let row = _mm512_loadu_si512(values.as_ptr().add(read).cast());
                let mask = _mm512_cmple_epu32_mask(_mm512_sub_epi32(row, least), span);
                let kept_row = _mm512_mask_compress_epi32(row, mask, row);
                let kept_numbers = _mm512_mask_compress_epi32(numbers, mask, numbers);
                _mm512_storeu_si512(values.as_mut_ptr().add(kept).cast(), kept_row);
                _mm512_storeu_si512(indices.as_mut_ptr().add(kept).cast(), kept_numbers);
                numbers = _mm512_add_epi32(numbers, _mm512_set1_epi32(16));
                (read, kept) = (read + 16, kept + mask.count_ones() as usize);
            }
        }
        values.copy_within(read.., kept);
        let rest = kept..kept + values.len() - read;
        kept + Portable.keep(
            &mut values[rest],
            wanted,
            first_index + read as u32,
            &mut indices[kept..],
        )
    }
}
