//! Finds the net occurrences among sorted suffixes.
//!
//! A suffix whose longest repeated prefix is `S` begins a net occurrence exactly when no other
//! suffix in the interval of `S` has its left symbol. Nearly always the nearest few suffixes
//! decide that, and they are compared as vectors.

use netfreq_core::Symbol;

use super::suffixes::{Scratch, Suffixes, room};
use super::wide::{self, Scan};
use crate::kernel::{Kernel, window, window_mut};
use crate::tuning::Tuning;
use crate::view::bits_for;

/// A candidate is tested against this many suffixes on each side.
const WINDOW: usize = 32;

/// All suffixes are tested against this many first, which leaves few candidates.
const SCREEN: usize = 3;

/// Candidates are listed for this many suffixes at a time.
const STRIDE: usize = 256;

/// A net occurrence and the interval of its string, as indices of the bucket.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Net {
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) index: u32,
}

pub(super) struct NetFinder<'a, S> {
    tuning: &'a Tuning,
    /// The common prefixes in a byte each: 0 if too short for this bucket, 255 if too long to say.
    /// Here and in `lefts`, suffix `i` is at `WINDOW + i`.
    depths: Vec<u8>,
    lefts: Vec<S>,
    /// The suffixes that the window does not decide.
    open: Vec<u32>,
    nets: Vec<Net>,
}

impl<'a, S: Symbol> NetFinder<'a, S> {
    pub(super) fn new(tuning: &'a Tuning) -> Self {
        Self { tuning, depths: Vec::new(), lefts: Vec::new(), open: Vec::new(), nets: Vec::new() }
    }

    /// The net occurrences of at least `min_len` symbols, in the order of their strings.
    pub(super) fn find<K: Kernel>(
        &mut self,
        kernel: K,
        sorted: &Suffixes,
        min_len: usize,
        scratch: &mut Scratch,
    ) -> &[Net] {
        self.nets.clear();
        self.open.clear();
        kernel.vectorize(
            #[inline(always)]
            || self.test_windows(kernel, sorted, min_len),
        );
        self.decide_open(kernel, sorted, scratch);
        kernel.vectorize(
            #[inline(always)]
            || self.order(kernel, sorted.words.len(), scratch),
        );
        &self.nets
    }

    #[inline(always)]
    fn test_windows<K: Kernel>(&mut self, kernel: K, sorted: &Suffixes, min_len: usize) {
        let len = sorted.words.len();
        let padded = len + 64 + 2 * WINDOW + 1;
        let (depths, lefts) = (room(&mut self.depths, padded), room(&mut self.lefts, padded));
        for (depth, &lcp) in depths[WINDOW..].iter_mut().zip(&sorted.lcp[..len]) {
            *depth = lcp.saturating_sub(min_len as u64 - 1).min(255) as u8;
        }
        depths[WINDOW + len..].fill(0);
        for (left, &word) in lefts[WINDOW..].iter_mut().zip(&sorted.words) {
            *left = S::from_usize(sorted.layout.left(word));
        }
        let (mut candidates, mut nets, mut open) =
            ([0; STRIDE + 64], [Net::default(); STRIDE], [0; STRIDE]);
        for start in (0..len).step_by(STRIDE) {
            let mut count = 0;
            for block in (start..len.min(start + STRIDE)).step_by(64) {
                let mask = screen(kernel, depths, lefts, WINDOW + block);
                kernel.list(mask, block as u32, window_mut(&mut candidates, count));
                count += mask.count_ones() as usize;
            }
            // Each candidate is written to both lists and kept in at most one, without a branch.

            let (mut nets_len, mut open_len) = (0, 0);
            for &index in &candidates[..count] {
                let (net, is_net, is_open) = judge(kernel, depths, lefts, index);
                (nets[nets_len % STRIDE], open[open_len % STRIDE]) = (net, index);
                nets_len += usize::from(is_net);
                open_len += usize::from(is_open);
            }
            self.nets.extend_from_slice(&nets[..nets_len]);
            self.open.extend_from_slice(&open[..open_len]);
        }
    }

    fn decide_open<K: Kernel>(&mut self, kernel: K, sorted: &Suffixes, scratch: &mut Scratch) {
        // The steps are dealt out as the work goes on, so that a hopeless scan ends early.
        let all_steps = self.tuning.scan_steps * sorted.words.len();
        let (mut steps, for_each) = (all_steps / 8, all_steps / self.open.len().max(1));
        for (done, &index) in self.open.iter().enumerate() {
            match wide::scan(sorted, index as usize, &mut steps) {
                Scan::Net(net) => self.nets.push(net),
                Scan::Covered => {}
                Scan::OutOfSteps => {
                    return wide::decide_all(
                        kernel,
                        sorted,
                        &self.open[done..],
                        scratch,
                        &mut self.nets,
                    );
                }
            }
            steps += if steps > 0 { for_each } else { 0 };
        }
    }

    /// Sorts by interval, an enclosing one first, which is the order of the strings.
    #[inline(always)]
    fn order<K: Kernel>(&mut self, kernel: K, len: usize, scratch: &mut Scratch) {
        let bits = bits_for(len);
        if bits > self.tuning.packed_index_bits {
            return self.nets.sort_unstable_by_key(|net| (net.first, !net.last));
        }
        let mask = (1 << bits) - 1;
        let records = room(&mut scratch.records, self.nets.len());
        for (record, net) in records.iter_mut().zip(&self.nets) {
            let interval = u64::from(net.first) << bits | u64::from(net.last ^ mask);
            *record = interval << bits | u64::from(net.index);
        }
        kernel.sort(records, room(&mut scratch.spare, self.nets.len()));
        for (net, &record) in self.nets.iter_mut().zip(&*records) {
            let field = |place: u32| (record >> (place * bits)) as u32 & mask;
            *net = Net { first: field(2), last: field(1) ^ mask, index: field(0) };
        }
    }
}

/// Which of the 64 suffixes from `at` no close neighbour covers.
#[inline(always)]
fn screen<S: Symbol>(kernel: impl Kernel, depths: &[u8], lefts: &[S], at: usize) -> u64 {
    let (earlier, later) = (window(depths, at), window(depths, at + 1));
    let depth: [u8; 64] = std::array::from_fn(|lane| earlier[lane].max(later[lane]));
    let left = window(lefts, at);
    let (mut in_before, mut in_after, mut covered) = (u64::MAX, u64::MAX, 0);
    for distance in 1..=SCREEN {
        in_before &= !kernel.compare(window(depths, at + 1 - distance), &depth).0;
        in_after &= !kernel.compare(window(depths, at + distance), &depth).0;
        covered |= in_before & kernel.compare(window(lefts, at - distance), left).1;
        covered |= in_after & kernel.compare(window(lefts, at + distance), left).1;
    }
    let inexact = kernel.compare(&depth, &[u8::MAX; 64]).1;
    let after_boundary = kernel.compare(left, &[S::BOUNDARY; 64]).1;
    !kernel.compare(&depth, &[0; 64]).1 & (!covered | inexact | after_boundary)
}

/// The interval of a candidate, whether it is net, and whether its window cannot tell.
#[inline(always)]
fn judge<S: Symbol>(
    kernel: impl Kernel,
    depths: &[u8],
    lefts: &[S],
    index: u32,
) -> (Net, bool, bool) {
    // The candidate is lane `WINDOW` of both.
    let (depths, lefts) = (window(depths, index as usize), window(lefts, index as usize));
    let (depth, left) = (depths[WINDOW].max(depths[WINDOW + 1]), lefts[WINDOW]);
    let cuts = kernel.compare(depths, &[depth; 64]).0;
    let before = (cuts << (63 - WINDOW) | 1 << (63 - WINDOW)).leading_zeros();
    let after = (cuts >> (WINDOW + 1) | 1 << (63 - WINDOW)).trailing_zeros();
    let interval = u64::MAX << (WINDOW as u32 - before) & u64::MAX >> (63 - WINDOW as u32 - after);
    let twins = kernel.compare(lefts, &[left; 64]).1 & interval & !(1 << WINDOW);

    let is_inexact = depth == u8::MAX;
    let may_be_net = is_inexact | (twins == 0) | (left == S::BOUNDARY);
    let is_unsure = is_inexact | (interval & (1 << 63 | 1) != 0);
    let net = Net { first: index - before, last: index + after, index };
    (net, may_be_net & !is_unsure, may_be_net & is_unsure)
}
