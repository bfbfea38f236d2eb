//! Quicksort on eight lanes, with bitonic networks for short slices.

use std::arch::x86_64::*;

const LANES: usize = 8;

/// The longest slice that a network sorts.
const NETWORK: usize = 16 * LANES;

/// For each mask, the lanes outside it and then the lanes in it.
static SPLITS: [[u8; LANES]; 256] = {
    let mut splits = [[0; LANES]; 256];
    let mut entry = 0;
    while entry < 256 * LANES {
        let (mask, lane) = (entry / LANES, entry % LANES);
        let set_before = (mask & ((1 << lane) - 1)).count_ones() as usize;
        let first_set = LANES - mask.count_ones() as usize;
        let place = if mask >> lane & 1 == 1 { first_set + set_before } else { lane - set_before };
        splits[mask][place] = lane as u8;
        entry += 1;
    }
    splits
};

/// Sorts `values`. `scratch` is at least as long.
#[inline]
#[target_feature(enable = "avx512f,bmi2,popcnt")]
pub(super) fn sort(values: &mut [u64], scratch: &mut [u64]) {
    if values.len() <= LANES {
        let sorted = sort_lanes(load(values, 0));
        store(values, 0, sorted);
    } else {
        let depth = 2 * values.len().ilog2() + 4;
        quicksort(values, &mut scratch[..values.len()], true, depth);
    }
}

/// Sorts `source`, and leaves the result there if `is_home`, or else in `other`.
#[target_feature(enable = "avx512f,bmi2,popcnt")]
fn quicksort(source: &mut [u64], other: &mut [u64], is_home: bool, depth: u32) {
    match source.len().div_ceil(LANES) {
        0..=1 => network::<1>(source, other, is_home),
        2 => network::<2>(source, other, is_home),
        3..=4 => network::<4>(source, other, is_home),
        5..=8 => network::<8>(source, other, is_home),
        _ if source.len() <= NETWORK => network::<16>(source, other, is_home),
        _ if depth == 0 => {
            source.sort_unstable();
            if !is_home {
                other.copy_from_slice(source);
            }
        }
        _ => {
            let low_len = split(source, other, pivot(source));
            let (source_low, source_high) = source.split_at_mut(low_len);
            let (other_low, other_high) = other.split_at_mut(low_len);
            quicksort(other_low, source_low, !is_home, depth - 1);
            quicksort(other_high, source_high, !is_home, depth - 1);
        }
    }
}

/// The median of eight evenly spaced values, in every lane.
#[inline]
#[target_feature(enable = "avx512f,bmi2")]
fn pivot(values: &[u64]) -> __m512i {
    let step = values.len() / LANES;
    let at = |lane: usize| values[lane * step + step / 2] as i64;
    let sample = _mm512_setr_epi64(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7));
    _mm512_permutexvar_epi64(_mm512_set1_epi64(4), sort_lanes(sample))
}

/// Copies the values under `pivot` to the front of `target` and the rest to its back.
/// Returns how many are under it.
#[inline]
#[target_feature(enable = "avx512f,bmi2,popcnt")]
fn split(source: &[u64], target: &mut [u64], pivot: __m512i) -> usize {
    assert_eq!(source.len(), target.len());
    let (odd, blocks) = source.as_rchunks::<LANES>();

    let values = load(odd, 0);
    let high = _mm512_mask_cmpge_epu64_mask(lanes_in(odd, 0), values, pivot);
    let mut front = odd.len() - high.count_ones() as usize;
    let mut back = target.len() - high.count_ones() as usize;
    store(&mut target[..front], 0, _mm512_maskz_compress_epi64(!high, values));
    store(&mut target[back..], 0, _mm512_maskz_compress_epi64(high, values));

    for block in blocks {
        // SAFETY: `block` is eight values. The room between `front` and `back` is eight for each
        // block that is left, so at least eight, and both stores are inside it.
        unsafe {
            let values = _mm512_loadu_si512(block.as_ptr().cast());
            let high = _mm512_cmpge_epu64_mask(values, pivot);
            let order = _mm_cvtsi64_si128(i64::from_le_bytes(SPLITS[usize::from(high)]));
            let parted = _mm512_permutexvar_epi64(_mm512_cvtepu8_epi64(order), values);
            _mm512_storeu_si512(target.as_mut_ptr().add(front).cast(), parted);
            _mm512_storeu_si512(target.as_mut_ptr().add(back - LANES).cast(), parted);
            front += LANES - high.count_ones() as usize;
            back -= high.count_ones() as usize;
        }
    }
    front
}

#[inline]
#[target_feature(enable = "avx512f,bmi2")]
fn network<const N: usize>(source: &mut [u64], other: &mut [u64], is_home: bool) {
    let mut rows = [_mm512_setzero_si512(); N];
    for (index, row) in rows.iter_mut().enumerate() {
        *row = sort_lanes(load(source, index));
    }
    merge::<N, 2>(&mut rows);
    merge::<N, 4>(&mut rows);
    merge::<N, 8>(&mut rows);
    merge::<N, 16>(&mut rows);
    let home = if is_home { source } else { other };
    for (index, row) in rows.into_iter().enumerate() {
        store(home, index, row);
    }
}

/// Merges sorted runs of `RUN / 2` rows into sorted runs of `RUN` rows.
#[inline]
#[target_feature(enable = "avx512f")]
fn merge<const N: usize, const RUN: usize>(rows: &mut [__m512i; N]) {
    for run in rows.as_chunks_mut::<RUN>().0 {
        let before = *run;
        for row in 0..RUN / 2 {
            // The upper half stays reversed, which leaves it bitonic all the same.
            let mirror = partners::<7>(before[RUN - 1 - row]);
            run[row] = _mm512_min_epu64(before[row], mirror);
            run[RUN / 2 + row] = _mm512_max_epu64(before[row], mirror);
        }
        for distance in [4, 2, 1] {
            for row in 0..RUN {
                if distance < RUN / 2 && row & distance == 0 {
                    let (a, b) = (run[row], run[row + distance]);
                    (run[row], run[row + distance]) =
                        (_mm512_min_epu64(a, b), _mm512_max_epu64(a, b));
                }
            }
        }
        for row in run {
            *row = exchange::<1>(exchange::<2>(exchange::<4>(*row)));
        }
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn sort_lanes(row: __m512i) -> __m512i {
    let fours = exchange::<1>(exchange::<3>(exchange::<1>(row)));
    exchange::<1>(exchange::<2>(exchange::<7>(fours)))
}

/// Puts each lane `i` and its partner `i ^ FLIP` in order.
#[inline]
#[target_feature(enable = "avx512f")]
fn exchange<const FLIP: i64>(row: __m512i) -> __m512i {
    let upper_lanes = [0xAA, 0xCC, 0xF0][FLIP.ilog2() as usize];
    let other = partners::<FLIP>(row);
    _mm512_mask_max_epu64(_mm512_min_epu64(row, other), upper_lanes, row, other)
}

#[inline]
#[target_feature(enable = "avx512f")]
fn partners<const FLIP: i64>(row: __m512i) -> __m512i {
    let lanes =
        _mm512_xor_si512(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), _mm512_set1_epi64(FLIP));
    _mm512_permutexvar_epi64(lanes, row)
}

/// The lanes of row `index` that lie inside `values`.
#[inline]
#[target_feature(enable = "bmi2")]
fn lanes_in(values: &[u64], index: usize) -> u8 {
    _bzhi_u32(0xFF, values.len().saturating_sub(index * LANES).min(LANES) as u32) as u8
}

/// Row `index` of `values`, filled up with the largest value.
#[inline]
#[target_feature(enable = "avx512f,bmi2")]
fn load(values: &[u64], index: usize) -> __m512i {
    let address = values.as_ptr().wrapping_add(index * LANES).cast();
    // SAFETY: the mask admits only lanes inside `values`, and other lanes are not accessed.
    unsafe { _mm512_mask_loadu_epi64(_mm512_set1_epi64(-1), lanes_in(values, index), address) }
}

#[inline]
#[target_feature(enable = "avx512f,bmi2")]
fn store(values: &mut [u64], index: usize, row: __m512i) {
    let lanes = lanes_in(values, index);
    let address = values.as_mut_ptr().wrapping_add(index * LANES).cast();
    // SAFETY: the mask admits only lanes inside `values`, and other lanes are not accessed.
    unsafe { _mm512_mask_storeu_epi64(address, lanes, row) }
}
