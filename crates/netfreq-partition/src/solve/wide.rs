//! The net test for suffixes whose interval is wide or deep.

use netfreq_core::Symbol;
use netfreq_kernel::{BLOCK, Kernel, Records, stage};

use super::sorted::{DEEP, MARGIN, Sorted, are_twins, twin_flags};
use crate::view::bits_for;

/// A net occurrence and the interval of its string, as ranks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Net {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) rank: u32,
}

/// Adds the net ones of the `open` ranks to `nets`, within about `steps` steps and one sort.
pub(super) fn decide<S: Symbol, K: Kernel>(
    kernel: K,
    sorted: &Sorted<S>,
    open: &[u32],
    steps: usize,
    records: &mut Records,
    nets: &mut Vec<Net>,
) {
    let decided = stage!(kernel, || {
        // The steps are dealt out as the work goes on, so that a hopeless scan ends early.
        let (mut taken, for_each) = (0, steps / open.len().max(1));
        let own_depth = sorted.own_depths();
        for (done, &rank) in open.iter().enumerate() {
            if taken >= steps / 8 + done * for_each {
                return done;
            }
            let net = match own_depth(rank as usize) {
                depth if depth < DEEP.into() => {
                    scan_blocks(kernel, sorted, rank, depth as u8, &mut taken)
                }
                depth => scan_ranks(sorted, rank, depth, &mut taken),
            };
            nets.extend(net);
        }
        open.len()
    });
    if decided < open.len() {
        decide_by_sorting(kernel, sorted, &open[decided..], records, nets);
    }
}

/// Walks the interval of one suffix, a block a step, until it ends or has a twin. That is quick
/// unless many left symbols are rare.
#[inline(always)]
fn scan_blocks<S: Symbol, K: Kernel>(
    kernel: K,
    sorted: &Sorted<S>,
    rank: u32,
    depth: u8,
    steps: &mut usize,
) -> Option<Net> {
    let (left, depth) = ([sorted.left(rank as usize); BLOCK], kernel.splat(depth));
    let (mut first, mut last) = (MARGIN + rank as usize, MARGIN + rank as usize);
    loop {
        // A depth links a rank to the one before it.
        let links = kernel.at_least::<u8>(kernel.load(&sorted.depths[first + 1 - BLOCK..]), depth);
        let twins = twin_flags(kernel, &sorted.lefts[first - BLOCK..], &left);
        let inside = kernel.mask(links).leading_ones();
        *steps += 1;
        if kernel.mask(twins).leading_zeros() < inside {
            return None;
        }
        first -= inside as usize;
        if inside < u64::BITS {
            break;
        }
    }
    loop {
        let links = kernel.at_least::<u8>(kernel.load(&sorted.depths[last + 1..]), depth);
        let twins = twin_flags(kernel, &sorted.lefts[last + 1..], &left);
        let inside = kernel.mask(links).trailing_ones();
        *steps += 1;
        if kernel.mask(twins).trailing_zeros() < inside {
            return None;
        }
        last += inside as usize;
        if inside < u64::BITS {
            return Some(Net {
                first: (first - MARGIN) as u32,
                last: (last - MARGIN) as u32,
                rank,
            });
        }
    }
}

/// As [`scan_blocks`], a rank a step, for a depth that no byte holds.
#[inline(always)]
fn scan_ranks<S: Symbol>(
    sorted: &Sorted<S>,
    rank: u32,
    depth: usize,
    steps: &mut usize,
) -> Option<Net> {
    let is_twin = |other: usize| are_twins(sorted.left(other), sorted.left(rank as usize));
    let (mut first, mut last) = (rank as usize, rank as usize);
    while sorted.depth(first) >= depth {
        (first, *steps) = (first - 1, *steps + 1);
        if is_twin(first) {
            return None;
        }
    }
    while sorted.depth(last + 1) >= depth {
        (last, *steps) = (last + 1, *steps + 1);
        if is_twin(last) {
            return None;
        }
    }
    Some(Net { first: first as u32, last: last as u32, rank })
}

/// Decides the `open` ranks with one sort and then linear work, whatever the alphabet.
fn decide_by_sorting<S: Symbol, K: Kernel>(
    kernel: K,
    sorted: &Sorted<S>,
    open: &[u32],
    records: &mut Records,
    nets: &mut Vec<Net>,
) {
    let len = sorted.len;
    // A symbol fits above a rank, as it does in every record of the sort.
    let rank_bits = bits_for(len - 1);
    for (rank, record) in records.unsorted[..len].iter_mut().enumerate() {
        *record = (sorted.left(rank).to_usize() as u64) << rank_bits | rank as u64;
    }
    kernel.sort(records, &[len as u32], 0);

    // For each rank, its nearest twin before it and after it.
    const NONE: u32 = u32::MAX;
    let twins: &mut [[u32; 2]] = bytemuck::cast_slice_mut(&mut records.spare[..len]);
    twins.fill([NONE; 2]);
    for pair in records.sorted[..len].windows(2) {
        if are_twins((pair[0] >> rank_bits) as u32, (pair[1] >> rank_bits) as u32) {
            let [a, b] = [pair[0], pair[1]].map(|record| (record % (1 << rank_bits)) as u32);
            (twins[a as usize][1], twins[b as usize][0]) = (b, a);
        }
    }

    // For each depth, the nearest smaller one before it and after it, or else an end.
    let smaller: &mut [[u32; 2]] = bytemuck::cast_slice_mut(&mut records.unsorted[..=len]);
    for rank in 1..len {
        let mut before = rank - 1;
        while before > 0 && sorted.depth(before) >= sorted.depth(rank) {
            before = smaller[before][0] as usize;
        }
        smaller[rank][0] = before as u32;
    }
    for rank in (1..len).rev() {
        let mut after = rank + 1;
        while after < len && sorted.depth(after) >= sorted.depth(rank) {
            after = smaller[after][1] as usize;
        }
        smaller[rank][1] = after as u32;
    }

    for &rank in open {
        let at = rank as usize;
        let [first, end] = smaller[at + usize::from(sorted.depth(at) < sorted.depth(at + 1))];
        if !twins[at].iter().any(|twin| (first..end).contains(twin)) {
            nets.push(Net { first, last: end - 1, rank });
        }
    }
}
