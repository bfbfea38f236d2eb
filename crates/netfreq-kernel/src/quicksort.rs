//! Quicksort on vectors, down to what a network takes.
//!
//! Every store is a whole vector, so it may spill past its range. Ranges are finished from left to
//! right into an array of their own, where each overwrites what the one before it spilled.

use crate::kernel::{Kernel, RECORD_BITS};
use crate::network::{self, MOST_VECTORS};
use crate::stage;
use crate::vector::Vectors;

/// As [`Kernel::sort`].
pub(crate) fn sort_groups<V: Kernel + Vectors>(
    v: V,
    ends: &[u32],
    records: &mut [u64],
    spare: &mut [u64],
    sorted: &mut [u64],
) {
    stage!(v, || {
        let mut start = 0;
        for &end in ends {
            let (len, records) = (end as usize - start, &mut records[start..]);
            if len <= V::LANES {
                network::sort::<V, 1>(v, records, len, &mut sorted[start..]);
            } else if len <= MOST_VECTORS * V::LANES {
                sort_short(v, records, len, &mut sorted[start..]);
            } else {
                let depth = 2 * len.ilog2();
                sort_long(v, records, &mut spare[start..], len, &mut sorted[start..], depth);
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

/// Sorts `source[..len]` into `sorted`. Each level moves the records between `source` and `other`.
fn sort_long<V: Kernel + Vectors>(
    v: V,
    source: &mut [u64],
    other: &mut [u64],
    len: usize,
    sorted: &mut [u64],
    depth: u32,
) {
    if depth == 0 {
        // The pivots were bad, which only equal or contrived records bring about.
        sorted[..len].copy_from_slice(&source[..len]);
        return sorted[..len].sort_unstable();
    }
    stage!(v, || {
        let low_len = split(v, &source[..len], &mut other[..len], pivot(&source[..len]));
        for (start, len) in [(0, low_len), (low_len, len - low_len)] {
            let (part, sorted) = (&mut other[start..], &mut sorted[start..]);
            if len <= MOST_VECTORS * V::LANES {
                sort_short(v, part, len, sorted);
            } else {
                sort_long(v, part, &mut source[start..], len, sorted, depth - 1);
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
    let (low, _) = v.split(v.fill_from(odd, 0, first, v.splat_record(1 << RECORD_BITS)), pivot);
    let (high, high_len) = v.split(v.fill_from(odd, 0, first, v.splat_record(0)), pivot);
    v.store_vector(target, low);
    v.store_vector(&mut target[source.len() - V::LANES..], high);
    // The bound holds for any pivot that is a record. Safety must not depend on that.
    let high_len = high_len.min(odd);
    let (mut front, mut back) = (odd - high_len, source.len() - high_len);

    for records in source[odd..].chunks_exact(V::LANES) {
        let (parted, high_len) = v.split(v.load_vector(records), pivot);
        // SAFETY: between `front` and `back` there is a vector for each one that is left in
        // `source`, so at least one, and both stores are inside that room.
        unsafe {
            v.write(target.as_mut_ptr().add(front), parted);
            v.write(target.as_mut_ptr().add(back - V::LANES), parted);
        }
        front += V::LANES - high_len;
        back -= high_len;
    }
    front
}
