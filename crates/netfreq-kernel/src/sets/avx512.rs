//! The kernel for x86-64 with AVX-512, as of Ice Lake and Zen 4.

use std::arch::x86_64::*;

use netfreq_core::Symbol;

use super::avx2::Avx2;
use crate::features::Features;
use crate::kernel::{BLOCK, Kernel, Sealed, translate_bytewise};
use crate::quicksort;
use crate::records::Records;
use crate::vector::{Vectors, split_table};

/// Only [`Avx512::detect`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub(crate) fn detect() -> Option<Self> {
        let has_features = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi");
        Avx2::detect().filter(|_| has_features).map(|_| Self(()))
    }
}

impl Sealed for Avx512 {}

impl Kernel for Avx512 {
    const FEATURES: Features = Features::Avx512;

    type Block = __m512i;

    #[inline(always)]
    fn block_of(self, bytes: [u8; BLOCK]) -> __m512i {
        // SAFETY: the sizes are equal, and any bytes are a valid vector.
        unsafe { std::mem::transmute::<[u8; BLOCK], __m512i>(bytes) }
    }

    #[inline(always)]
    fn bytes_of(self, block: __m512i) -> [u8; BLOCK] {
        // SAFETY: the sizes are equal, and a vector has no padding.
        unsafe { std::mem::transmute::<__m512i, [u8; BLOCK]>(block) }
    }

    #[inline(always)]
    fn splat<S: Symbol>(self, symbol: S) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            match size_of::<S>() {
                1 => _mm512_set1_epi8(symbol.to_usize() as i8),
                2 => _mm512_set1_epi16(symbol.to_usize() as i16),
                _ => _mm512_set1_epi32(symbol.to_usize() as i32),
            }
        }
    }

    /// The compiler keeps flags in mask registers, and drops the conversions.
    #[inline(always)]
    fn equal<S: Symbol>(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            match size_of::<S>() {
                1 => _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b)),
                2 => _mm512_movm_epi16(_mm512_cmpeq_epi16_mask(a, b)),
                _ => _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b)),
            }
        }
    }

    #[inline(always)]
    fn max<S: Symbol>(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            match size_of::<S>() {
                1 => _mm512_max_epu8(a, b),
                2 => _mm512_max_epu16(a, b),
                _ => _mm512_max_epu32(a, b),
            }
        }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_or_si512(a, b) }
    }

    #[inline(always)]
    fn and_not(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_andnot_si512(b, a) }
    }

    #[inline(always)]
    fn sub<S: Symbol>(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            match size_of::<S>() {
                1 => _mm512_sub_epi8(a, b),
                2 => _mm512_sub_epi16(a, b),
                _ => _mm512_sub_epi32(a, b),
            }
        }
    }

    #[inline(always)]
    fn mask(self, flags: __m512i) -> u64 {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_movepi8_mask(flags) }
    }

    #[inline(always)]
    fn squeeze<const N: usize>(self, eights: [[u8; 8]; N], bits: u32) -> [u64; N] {
        Avx2 { has_fast_pext: true }.squeeze(eights, bits)
    }

    /// With a masked load, a short string takes no branch on its length.
    #[inline(always)]
    fn translate(self, ascii: &[u8], table: &[u8; 128], codes: &mut Vec<u8>) -> Option<bool> {
        if ascii.len() >= BLOCK {
            return translate_bytewise(ascii, table, codes);
        }
        let (inside, len) = ((1 << ascii.len()) - 1, codes.len() + ascii.len());
        // SAFETY: `self` proves that the processor has the features, and the masked load reads
        // only the bytes of `ascii`.
        let (bytes, translated) = unsafe {
            let bytes = _mm512_maskz_loadu_epi8(inside, ascii.as_ptr().cast());
            (bytes, _mm512_permutex2var_epi8(self.load(table), bytes, self.load(&table[BLOCK..])))
        };
        if self.mask(bytes) != 0 {
            return None;
        }
        codes.extend_from_slice(&self.bytes_of(translated));
        codes.truncate(len);
        Some(self.mask(self.equal::<u8>(translated, self.splat(0u8))) & inside == 0)
    }

    fn sort(self, records: &mut Records, ends: &[u32], number_bits: u32) {
        quicksort::sort_groups(self, records, ends, number_bits);
    }
}

static SPLITS: [[u8; 8]; 256] = split_table();

impl Avx512 {
    #[inline(always)]
    fn lane_numbers(self) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) }
    }
}

impl Vectors for Avx512 {
    const LANES: usize = 8;

    type Vector = __m512i;

    #[inline(always)]
    unsafe fn read(self, source: *const u64) -> __m512i {
        // SAFETY: the caller's promise.
        unsafe { source.cast::<__m512i>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn write(self, target: *mut u64, vector: __m512i) {
        // SAFETY: the caller's promise.
        unsafe { target.cast::<__m512i>().write_unaligned(vector) }
    }

    #[inline(always)]
    fn splat_record(self, record: u64) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_set1_epi64(record as i64) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_add_epi64(a, b) }
    }

    /// This set does have the instructions for integers.
    #[inline(always)]
    fn min_max(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { (_mm512_min_epu64(a, b), _mm512_max_epu64(a, b)) }
    }

    #[inline(always)]
    fn flip(self, vector: __m512i, pattern: usize) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            let sources = _mm512_xor_si512(self.lane_numbers(), self.splat_record(pattern as u64));
            _mm512_permutexvar_epi64(sources, vector)
        }
    }

    #[inline(always)]
    fn select(self, bit: usize, clear: __m512i, set: __m512i) -> __m512i {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { _mm512_mask_blend_epi64([0xAA, 0xCC, 0xF0][bit / 2], clear, set) }
    }

    #[inline(always)]
    fn fill_from(self, len: usize, first: usize, vector: __m512i, filler: __m512i) -> __m512i {
        let places = self.add(self.splat_record(first as u64), self.lane_numbers());
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            let inside = _mm512_cmplt_epu64_mask(places, self.splat_record(len as u64));
            _mm512_mask_blend_epi64(inside, filler, vector)
        }
    }

    #[inline(always)]
    fn split(self, vector: __m512i, pivot: __m512i) -> (__m512i, usize) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            let mask = _mm512_cmpgt_epu64_mask(vector, pivot);
            let sources = _mm_cvtsi64_si128(i64::from_le_bytes(SPLITS[usize::from(mask)]));
            let parted = _mm512_permutexvar_epi64(_mm512_cvtepu8_epi64(sources), vector);
            (parted, mask.count_ones() as usize)
        }
    }
}
