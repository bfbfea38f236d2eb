//! The net test for suffixes whose interval is wide or deep.

use super::net::Net;
use super::suffixes::{Scratch, Suffixes, room};
use crate::kernel::Kernel;

pub(super) enum Scan {
    Net(Net),
    /// Another suffix of the interval has the same left symbol.
    Covered,
    OutOfSteps,
}

/// Walks the interval of one suffix. That is quick unless many left symbols are rare.
#[inline]
pub(super) fn scan(sorted: &Suffixes, index: usize, steps: &mut usize) -> Scan {
    if *steps == 0 {
        return Scan::OutOfSteps;
    }
    let Suffixes { layout, words, lcp } = sorted;
    let depth = sorted.repeated(index) as u64;
    let covers = |other: usize| layout.same_left(words[other], words[index]);
    let (mut first, mut last) = (index, index);
    while lcp[first] >= depth && !covers(first - 1) {
        first -= 1;
    }
    while lcp[first] < depth && lcp[last + 1] >= depth && !covers(last + 1) {
        last += 1;
    }
    *steps = steps.saturating_sub(last - first);
    if lcp[first] >= depth || lcp[last + 1] >= depth {
        return Scan::Covered;
    }
    Scan::Net(Net { first: first as u32, last: last as u32, index: index as u32 })
}

/// Decides the `open` suffixes with one sort and linear work, whatever the alphabet.
pub(super) fn decide_all<K: Kernel>(
    kernel: K,
    sorted: &Suffixes,
    open: &[u32],
    scratch: &mut Scratch,
    nets: &mut Vec<Net>,
) {
    let Suffixes { layout, words, lcp } = sorted;
    let len = words.len();
    let (by_left, spare) = (room(&mut scratch.records, len + 1), room(&mut scratch.spare, len + 1));
    for ((record, &word), index) in by_left.iter_mut().zip(words).zip(0..) {
        *record = (layout.left(word) as u64) << 32 | index;
    }
    kernel.sort(&mut by_left[..len], spare);

    // For each suffix, the nearest one before it and after it with the same left symbol.
    const NONE: u32 = u32::MAX;
    let twins: &mut [[u32; 2]] = bytemuck::cast_slice_mut(spare);
    twins.fill([NONE; 2]);
    for pair in by_left[..len].windows(2) {
        if pair[0] >> 32 == pair[1] >> 32 && pair[0] >> 32 != 0 {
            let (a, b) = (pair[0] as u32, pair[1] as u32);
            (twins[a as usize][1], twins[b as usize][0]) = (b, a);
        }
    }

    // For each common prefix, the nearest smaller one before it and after it, or else an end.
    let smaller: &mut [[u32; 2]] = bytemuck::cast_slice_mut(by_left);
    for at in 1..len {
        let mut before = at - 1;
        while before > 0 && lcp[before] >= lcp[at] {
            before = smaller[before][0] as usize;
        }
        smaller[at][0] = before as u32;
    }
    for at in (1..len).rev() {
        let mut after = at + 1;
        while after < len && lcp[after] >= lcp[at] {
            after = smaller[after][1] as usize;
        }
        smaller[at][1] = after as u32;
    }

    for &index in open {
        let at = index as usize;
        let [first, end] = smaller[if lcp[at] >= lcp[at + 1] { at } else { at + 1 }];
        if !twins[at].iter().any(|twin| (first..end).contains(twin)) {
            nets.push(Net { first, last: end - 1, index });
        }
    }
}
