//! The kernel for x86-64 with AVX-512, as of Ice Lake and Zen 4.

use std::arch::x86_64::*;

use netfreq_core::Symbol;

use super::{BLOCK, Kernel, avx512_sort};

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
    "avx512f",
    "avx512bw",
    "avx512cd",
    "avx512dq",
    "avx512vl",
    "avx512vbmi2",
    "bmi1",
    "bmi2",
    "lzcnt",
    "popcnt"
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
    fn compare<S: Symbol>(self, a: &[S; 64], b: &[S; 64]) -> (u64, u64) {
        let (mut less, mut equal) = (0, 0);
        for part in 0..size_of::<S>() {
            let load =
                |symbols: &[S; 64]| vector(&bytemuck::cast_slice(symbols).as_chunks().0[part]);
            let (a, b) = (load(a), load(b));
            // SAFETY: `self` proves that the processor has the features.
            let masks: (u64, u64) = unsafe {
                match size_of::<S>() {
                    1 => (_mm512_cmplt_epu8_mask(a, b), _mm512_cmpeq_epi8_mask(a, b)),
                    2 => {
                        (_mm512_cmplt_epu16_mask(a, b).into(), _mm512_cmpeq_epi16_mask(a, b).into())
                    }
                    _ => {
                        (_mm512_cmplt_epu32_mask(a, b).into(), _mm512_cmpeq_epi32_mask(a, b).into())
                    }
                }
            };
            less |= masks.0 << (part * 64 / size_of::<S>());
            equal |= masks.1 << (part * 64 / size_of::<S>());
        }
        (less, equal)
    }

    #[inline(always)]
    fn list(self, mask: u64, first: u32, indices: &mut [u32; 64]) {
        const LANES: [u8; 64] = {
            let (mut lanes, mut lane) = ([0; 64], 0);
            while lane < 64 {
                lanes[lane] = lane as u8;
                lane += 1;
            }
            lanes
        };
        // SAFETY: `self` proves that the processor has the features, and a vector is any 64 bytes.
        let lanes = unsafe {
            std::mem::transmute::<__m512i, [u8; 64]>(_mm512_mask_compress_epi8(
                vector(&LANES),
                mask,
                vector(&LANES),
            ))
        };
        let mut widen = |part: std::ops::Range<usize>| {
            part.for_each(|lane| indices[lane] = first + u32::from(lanes[lane]))
        };
        widen(0..16);
        if mask.count_ones() > 16 {
            widen(16..64);
        }
    }
}
