//! The kernel for x86-64 with AVX2, as of Haswell and Zen.

use std::arch::x86_64::*;
use std::mem::transmute;

use netfreq_core::Symbol;

use crate::features::Features;
use crate::kernel::{BLOCK, Kernel, Sealed, squeeze_by_halves};
use crate::quicksort;
use crate::records::Records;
use crate::vector::{Vectors, split_table};

/// Only [`Avx2::detect`] makes one, and the kernel for AVX-512, which has all that this one needs.
#[derive(Clone, Copy, Debug)]
pub struct Avx2 {
    /// AMD's processors before Zen 3 take hundreds of cycles for `pext`.
    pub(crate) has_fast_pext: bool,
}

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        let has_features = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("movbe");
        has_features.then(|| Self { has_fast_pext: !matches!(family(), 0x15..=0x18) })
    }
}

/// The processor's family. Those from 0x15 to 0x18 are AMD's and Hygon's, up to Zen 2.
fn family() -> u32 {
    #[allow(unused_unsafe, reason = "older compilers need it")]
    // SAFETY: every x86-64 has this leaf.
    let signature = unsafe { __cpuid(1) }.eax;
    (signature >> 8 & 0xF) + (signature >> 20 & 0xFF)
}

/// Keeps the branch that calls it from taking the registers of the loop around it.
#[cold]
fn rarely() {}

/// Applies an instruction to both halves of two blocks.
macro_rules! halves {
    ($instruction:ident, $a:expr, $b:expr) => {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { [$instruction($a[0], $b[0]), $instruction($a[1], $b[1])] }
    };
}

type Block = [__m256i; 2];

impl Sealed for Avx2 {}

impl Kernel for Avx2 {
    const FEATURES: Features = Features::Avx2;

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
        // SAFETY: `self` proves that the processor has the features.
        let half = unsafe {
            match size_of::<S>() {
                1 => _mm256_set1_epi8(symbol.to_usize() as i8),
                2 => _mm256_set1_epi16(symbol.to_usize() as i16),
                _ => _mm256_set1_epi32(symbol.to_usize() as i32),
            }
        };
        [half; 2]
    }

    #[inline(always)]
    fn equal<S: Symbol>(self, a: Block, b: Block) -> Block {
        match size_of::<S>() {
            1 => halves!(_mm256_cmpeq_epi8, a, b),
            2 => halves!(_mm256_cmpeq_epi16, a, b),
            _ => halves!(_mm256_cmpeq_epi32, a, b),
        }
    }

    #[inline(always)]
    fn max<S: Symbol>(self, a: Block, b: Block) -> Block {
        match size_of::<S>() {
            1 => halves!(_mm256_max_epu8, a, b),
            2 => halves!(_mm256_max_epu16, a, b),
            _ => halves!(_mm256_max_epu32, a, b),
        }
    }

    #[inline(always)]
    fn and(self, a: Block, b: Block) -> Block {
        halves!(_mm256_and_si256, a, b)
    }

    #[inline(always)]
    fn or(self, a: Block, b: Block) -> Block {
        halves!(_mm256_or_si256, a, b)
    }

    #[inline(always)]
    fn and_not(self, a: Block, b: Block) -> Block {
        halves!(_mm256_andnot_si256, b, a)
    }

    #[inline(always)]
    fn sub<S: Symbol>(self, a: Block, b: Block) -> Block {
        match size_of::<S>() {
            1 => halves!(_mm256_sub_epi8, a, b),
            2 => halves!(_mm256_sub_epi16, a, b),
            _ => halves!(_mm256_sub_epi32, a, b),
        }
    }

    #[inline(always)]
    fn mask(self, [low, high]: Block) -> u64 {
        // SAFETY: `self` proves that the processor has the features.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }

    #[inline(always)]
    fn squeeze<const N: usize>(self, eights: [[u8; 8]; N], bits: u32) -> [u64; N] {
        if !self.has_fast_pext {
            rarely();
            return squeeze_by_halves(eights, bits);
        }
        let (mut words, mask) = ([0; N], 0x0101_0101_0101_0101 * ((1 << bits) - 1));
        for (word, bytes) in words.iter_mut().zip(eights) {
            // SAFETY: `self` proves that the processor has the features.
            *word = unsafe { _pext_u64(u64::from_be_bytes(bytes), mask) };
        }
        words
    }

    fn sort(self, records: &mut Records, ends: &[u32], number_bits: u32) {
        quicksort::sort_groups(self, records, ends, number_bits);
    }
}

/// As 32-bit indices, which spares widening them for each vector.
static SPLITS: [__m256i; 16] = {
    let (bytes, mut words, mut index) = (split_table::<16, 8>(), [0u32; 16 * 8], 0);
    while index < words.len() {
        words[index] = bytes[index / 8][index % 8] as u32;
        index += 1;
    }
    // SAFETY: the sizes are equal, and any bytes are a valid vector.
    unsafe { transmute::<[u32; 16 * 8], [__m256i; 16]>(words) }
};

impl Vectors for Avx2 {
    const LANES: usize = 4;

    type Vector = __m256i;

    #[inline(always)]
    unsafe fn read(self, source: *const u64) -> __m256i {
        // SAFETY: the caller's promise.
        unsafe { source.cast::<__m256i>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn write(self, target: *mut u64, vector: __m256i) {
        // SAFETY: the caller's promise.
        unsafe { target.cast::<__m256i>().write_unaligned(vector) }
    }

    #[inline(always)]
    fn splat_record(self, record: u64) -> __m256i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm256_set1_epi64x(record as i64) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm256_add_epi64(a, b) }
    }

    #[inline(always)]
    fn min_max(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            let (a, b) = (_mm256_castsi256_pd(a), _mm256_castsi256_pd(b));
            (_mm256_castpd_si256(_mm256_min_pd(a, b)), _mm256_castpd_si256(_mm256_max_pd(a, b)))
        }
    }

    #[inline(always)]
    fn flip(self, vector: __m256i, pattern: usize) -> __m256i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            match pattern {
                0 => vector,
                1 => _mm256_shuffle_epi32::<0b01_00_11_10>(vector),
                2 => _mm256_permute2x128_si256::<1>(vector, vector),
                _ => _mm256_permute4x64_epi64::<0b00_01_10_11>(vector),
            }
        }
    }

    #[inline(always)]
    fn select(self, bit: usize, clear: __m256i, set: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            match bit {
                1 => _mm256_blend_epi32::<0b1100_1100>(clear, set),
                _ => _mm256_blend_epi32::<0b1111_0000>(clear, set),
            }
        }
    }

    #[inline(always)]
    fn fill_from(self, len: usize, first: usize, vector: __m256i, filler: __m256i) -> __m256i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            let places = self.add(self.splat_record(first as u64), _mm256_setr_epi64x(0, 1, 2, 3));
            let is_inside = _mm256_cmpgt_epi64(self.splat_record(len as u64), places);
            _mm256_blendv_epi8(filler, vector, is_inside)
        }
    }

    #[inline(always)]
    fn split(self, vector: __m256i, pivot: __m256i) -> (__m256i, usize) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            let greater = _mm256_cmpgt_epi64(vector, pivot);
            let mask = _mm256_movemask_pd(_mm256_castsi256_pd(greater)) as usize % 16;
            (_mm256_permutevar8x32_epi32(vector, SPLITS[mask]), mask.count_ones() as usize)
        }
    }
}
