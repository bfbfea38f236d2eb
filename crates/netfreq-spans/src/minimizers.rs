//! The anchor of each window: the first of its grams with the least hash. Periodic grams rank last.
//!
//! Hashes and minima are both found by doubling: the values for `2m` positions are those for `m`,
//! joined with themselves `m` further on. Each step is one plain loop over arrays in the first-level
//! cache, which the compiler vectorises for each kernel.

use netfreq_core::Symbol;
use netfreq_kernel::{Kernel, stage};

use crate::tuning::Tuning;

/// Loops run for a multiple of this, so that they have no scalar end.
const UNROLLED: usize = 64;

/// The anchors of one batch of windows.
pub(crate) struct Minimizers {
    tuning: Tuning,
    /// The windows of the batch.
    start: usize,
    end: usize,
    hashes: [Vec<u16>; 2],
    /// A hash above a position in the batch. In the end, the first array has each window's least.
    ranks: [Vec<i32>; 2],
    /// Flags where the next window has another anchor.
    changes: Vec<u8>,
}

impl Minimizers {
    pub(crate) fn new(tuning: Tuning) -> Self {
        let len = tuning.batch_len + tuning.offsets + 2 * tuning.gram_len + 2 * UNROLLED;
        let (hashes, ranks) = ([vec![0; len], vec![0; len]], [vec![0; len], vec![0; len]]);
        Self { tuning, start: 0, end: 0, hashes, ranks, changes: vec![0; len] }
    }

    /// Forgets the batch, before windows of another text are asked for.
    pub(crate) fn reset(&mut self) {
        (self.start, self.end) = (0, 0);
    }

    /// The anchor of the window at `start`, and the end of the windows of the batch that have it.
    /// Windows must be asked for in rising order, and be less than `end`.
    #[inline(always)]
    pub(crate) fn anchor<S: Symbol, K: Kernel>(
        &mut self,
        kernel: K,
        text: &[S],
        (start, end): (usize, usize),
    ) -> (usize, usize) {
        if start >= self.end {
            (self.start, self.end) = (start, end.min(start + self.tuning.batch_len));
            self.fill(kernel, &text[start..]);
        }
        let index = start - self.start;
        let anchor = self.start + usize::from(self.ranks[0][index] as u16);
        let mut last = start;
        loop {
            let changes = kernel.mask(kernel.load(&self.changes[last - self.start..]));
            last += changes.trailing_zeros() as usize;
            if changes != 0 || last >= self.end {
                return (anchor, self.end.min(last + 1));
            }
        }
    }

    fn fill<S: Symbol, K: Kernel>(&mut self, kernel: K, text: &[S]) {
        stage!(kernel, || {
            let Tuning { offsets, gram_len, hash_mask, .. } = self.tuning;
            let Self { hashes: [hashes, spare_hashes], ranks: [ranks, spare_ranks], .. } = self;
            let (windows, changes) = (self.end - self.start, &mut self.changes);
            let grams = windows + offsets - 1;
            for (hash, symbol) in hashes.iter_mut().zip(&text[..grams + gram_len - 1]) {
                let code = symbol.to_usize() as u32;
                *hash = code as u16 ^ (code >> 16) as u16;
            }
            // A gram is two parts that overlap.
            let part_len = gram_len.div_ceil(2).next_power_of_two();
            let shift = gram_len - part_len;
            for half in (0..part_len.ilog2()).map(|level| 1 << level) {
                join(hashes, half, grams + gram_len - 2 * half, spare_hashes, mix);
            }
            // In a run, such as one of spaces, each period would be the anchor of a few windows.
            let period = if shift < 4 { shift } else { [4, 6, 12][(shift / 6).min(2)] };
            let len = grams.next_multiple_of(UNROLLED);
            let parts = hashes.iter().zip(&hashes[shift..]).zip(&hashes[period..]);
            for (hash, ((&first, &last), &shifted)) in spare_hashes[..len].iter_mut().zip(parts) {
                let if_periodic = u16::from(first == shifted).wrapping_neg();
                *hash = mix(first, last).wrapping_mul(0x9E37) & hash_mask as u16 | if_periodic;
            }
            for (position, (rank, &hash)) in ranks[..len].iter_mut().zip(&*spare_hashes).enumerate()
            {
                // Signed, as more processors have a minimum for that.
                *rank = (i32::from(hash) << 16 | position as i32) ^ i32::MIN;
            }
            let mut covered = 1;
            while covered < offsets {
                let more = covered.min(offsets - covered);
                covered += more;
                join(ranks, more, grams + 1 - covered, spare_ranks, i32::min);
            }
            let pairs = ranks.iter().zip(&ranks[1..]);
            for (flag, (a, b)) in
                changes[..windows.next_multiple_of(UNROLLED)].iter_mut().zip(pairs)
            {
                *flag = if a == b { 0 } else { 0xFF };
            }
        });
    }
}

/// Joins each of the first `len` values with the one `distance` further on.
#[inline(always)]
fn join<T: Copy>(
    values: &mut Vec<T>,
    distance: usize,
    len: usize,
    spare: &mut Vec<T>,
    joined: impl Fn(T, T) -> T,
) {
    let pairs = values.iter().zip(&values[distance..]);
    for (slot, (&a, &b)) in spare[..len.next_multiple_of(UNROLLED)].iter_mut().zip(pairs) {
        *slot = joined(a, b);
    }
    std::mem::swap(values, spare);
}

#[inline(always)]
fn mix(a: u16, b: u16) -> u16 {
    (a ^ a >> 7).wrapping_mul(0x6F4B).wrapping_add(b) ^ 0x35A9
}
