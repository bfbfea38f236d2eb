//! Quicksort on vectors, down to what a network takes.
//!
//! Every store is a whole vector, so it may spill past its range. Ranges are finished from left to
//! right into an array of their own, where each overwrites what the one before it spilled.

use crate::features::stage;
use crate::kernel::Kernel;
use crate::network::{self, MOST_VECTORS};
use crate::records::Records;
use crate::vector::Vectors;

/// As [`Kernel::sort`].
pub(crate) fn sort_groups<V: Kernel + Vectors>(
    v: V,
    records: &mut Records,
    ends: &[u32],
    number_bits: u32,
) {
    let Records { unsorted, spare, sorted } = records;
    let (unsorted, spare, sorted) = (&mut unsorted[..], &mut spare[..], &mut sorted[..]);
    let number_mask = (1 << number_bits) - 1;
    stage!(v, || {
        let mut start = 0;
        for &end in ends {
            let (len, source, sorted) =
                (end as usize - start, &mut unsorted[start..], &mut sorted[start..]);
            if len <= V::LANES {
                network::sort::<V, 1>(v, source, len, sorted);
            } else if len <= MOST_VECTORS * V::LANES {
                sort_short(v, source, len, sorted);
            } else {
                let part = Part { len, number_mask, ceiling: u64::MAX, levels: 4 * len.ilog2() };
                sort_long(v, part, source, &mut spare[start..], sorted);
            }
            start = end as usize;
        }
    });
}

/// Sorts `source[..len]` into `sorted` by the smallest network that takes it.
fn sort_short<V: Kernel + Vectors>(v: V, source: &[u64], len: usize, sorted: &mut [u64]) {
    stage!(v, || match len.div_ceil(V::LANES) {
        0..=1 => network::sort::<V, 1>(v, source, len, sorted),
        2 => network::sort::<V, 2>(v, source, len, sorted),
        3..=4 => network::sort::<V, 4>(v, source, len, sorted),
        5..=8 => network::sort::<V, 8>(v, source, len, sorted),
        _ => network::sort::<V, MOST_VECTORS>(v, source, len, sorted),
    });
}

/// Some records that are too many for a network.
#[derive(Clone, Copy)]
struct Part {
    len: usize,
    /// The bits that need no sorting.
    number_mask: u64,
    /// None is greater than this.
    ceiling: u64,
    /// How often they may still be split.
    levels: u32,
}

/// Sorts a part at the start of `source` into `sorted`. Each level moves it to the `other` array.
fn sort_long<V: Kernel + Vectors>(
    v: V,
    part: Part,
    source: &mut [u64],
    other: &mut [u64],
    sorted: &mut [u64],
) {
    let Part { len, number_mask, ceiling, levels } = part;
    if levels == 0 {
        // Only contrived records give so many bad pivots.
        sorted[..len].copy_from_slice(&source[..len]);
        return sorted[..len].sort_unstable();
    }
    stage!(v, || {
        // Equal keys stay together. Once they are the greatest, one more split finishes them all.
        let pivot = pivot(&source[..len]) | number_mask;
        let is_greatest = pivot == ceiling;
        let Some(pivot) =
            (if is_greatest { (pivot - number_mask).checked_sub(1) } else { Some(pivot) })
        else {
            return sorted[..len].copy_from_slice(&source[..len]);
        };
        let low_len = split(v, &source[..len], &mut other[..len], pivot);
        for (start, len, ceiling, is_sorted) in
            [(0, low_len, pivot, false), (low_len, len - low_len, ceiling, is_greatest)]
        {
            let (moved, sorted) = (&mut other[start..], &mut sorted[start..]);
            if is_sorted {
                sorted[..len].copy_from_slice(&moved[..len]);
            } else if len <= MOST_VECTORS * V::LANES {
                sort_short(v, moved, len, sorted);
            } else {
                let part = Part { len, number_mask, ceiling, levels: levels - 1 };
                sort_long(v, part, moved, &mut source[start..], sorted);
            }
        }
    });
}

/// The median of the medians of three triples.
#[inline(always)]
fn pivot(records: &[u64]) -> u64 {
    let median = |a: u64, b: u64, c: u64| a.min(b).max(a.max(b).min(c));
    let at = |index: usize| records[records.len() / 9 * index + 3];
    median(median(at(0), at(3), at(6)), median(at(1), at(4), at(7)), median(at(2), at(5), at(8)))
}

/// Copies the records up to `pivot` to the front of `target` and the others to its back.
/// Returns how many are in front.
#[inline(always)]
fn split<V: Vectors>(v: V, source: &[u64], target: &mut [u64], pivot: u64) -> usize {
    assert!(source.len() == target.len() && source.len() >= 3 * V::LANES);
    let (odd, pivot) = (source.len() % V::LANES, v.splat_record(pivot));

    // The first few, so that whole vectors are left. The filler goes to the side that is dropped.
    let first = v.load_vector(source);
    let (low, _) = v.split(v.fill_from(odd, 0, first, v.splat_record(1 << Records::BITS)), pivot);
    let (high, high_len) = v.split(v.fill_from(odd, 0, first, v.splat_record(0)), pivot);
    v.store_vector(target, low);
    v.store_vector(&mut target[source.len() - V::LANES..], high);
    // The bound holds for any pivot that is a record. Safety must not depend on that.
    let high_len = high_len.min(odd);
    let (mut back, rest) = (source.len() - high_len, &source[odd..]);

    // The room between the two sides is always as long as what is left of `rest`.
    for (vector, records) in rest.chunks_exact(V::LANES).enumerate().rev() {
        let (parted, high_len) = v.split(v.load_vector(records), pivot);
        // SAFETY: that room ends at `back`, and has `vector + 1` vectors. These are its first and last.
        unsafe {
            let last = target.as_mut_ptr().add(back - V::LANES);
            v.write(last.sub(vector * V::LANES), parted);
            v.write(last, parted);
        }
        back -= high_len;
    }
    back
}
