//! Finds the net occurrences among sorted suffixes.
//!
//! A suffix whose longest repeated prefix is `S` begins a net occurrence exactly when no other
//! suffix in the interval of `S` has its left symbol. Nearly always the nearest few suffixes
//! decide that, and they are tested for a block of suffixes at once.

use netfreq_core::Symbol;

use super::suffixes::{Scratch, Suffixes, room};
use super::wide::{self, Scan};
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::bits_for;

/// The neighbours on each side that are tested for every suffix.
const WINDOW: usize = 8;
const BLOCK: usize = 64;

/// A net occurrence and the interval of its string, as indices of the bucket.
#[derive(Clone, Copy, Debug)]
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

/// What the window shows of a block of suffixes.
struct Verdicts {
    is_net: [u8; BLOCK],
    is_open: [u8; BLOCK],
    /// How many suffixes of the interval come before and after.
    before: [u8; BLOCK],
    after: [u8; BLOCK],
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
        let padded = len + BLOCK + 2 * WINDOW + 1;
        let (depths, lefts) = (room(&mut self.depths, padded), room(&mut self.lefts, padded));
        for (depth, &lcp) in depths[WINDOW..].iter_mut().zip(&sorted.lcp[..len]) {
            *depth = lcp.saturating_sub(min_len as u64 - 1).min(255) as u8;
        }
        depths[WINDOW + len..].fill(0);
        for (left, &word) in lefts[WINDOW..].iter_mut().zip(&sorted.words) {
            *left = S::from_usize(sorted.layout.left(word));
        }
        for start in (0..len).step_by(BLOCK) {
            let verdicts = judge(&depths[start..], &lefts[start..]);
            self.nets.extend(set_bits(kernel.mask(&verdicts.is_net)).map(|lane| {
                let index = (start + lane) as u32;
                let (before, after) = (verdicts.before[lane], verdicts.after[lane]);
                Net { first: index - u32::from(before), last: index + u32::from(after), index }
            }));
            self.open
                .extend(set_bits(kernel.mask(&verdicts.is_open)).map(|lane| (start + lane) as u32));
        }
    }

    fn decide_open<K: Kernel>(&mut self, kernel: K, sorted: &Suffixes, scratch: &mut Scratch) {
        let mut steps = self.tuning.scan_steps * sorted.words.len();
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

#[inline(always)]
fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    (0..mask.count_ones()).map(move |_| {
        let lowest = mask.trailing_zeros() as usize % 64;
        mask &= mask - 1;
        lowest
    })
}

/// Tests the suffixes at `WINDOW..WINDOW + BLOCK`, in loops over lanes that the compiler vectorises.
#[inline(always)]
fn judge<S: Symbol>(depths: &[u8], lefts: &[S]) -> Verdicts {
    let (depths, lefts) = (&depths[..BLOCK + 2 * WINDOW + 1], &lefts[..BLOCK + 2 * WINDOW]);
    let mut verdicts =
        Verdicts { is_net: [0; BLOCK], is_open: [0; BLOCK], before: [0; BLOCK], after: [0; BLOCK] };
    for lane in 0..BLOCK {
        let at = WINDOW + lane;
        let (depth, left) = (depths[at].max(depths[at + 1]), lefts[at]);
        let (mut in_before, mut in_after, mut is_covered) = (true, true, false);
        let (mut before, mut after) = (0, 0);
        for distance in 1..=WINDOW {
            in_before &= depths[at + 1 - distance] >= depth;
            in_after &= depths[at + distance] >= depth;
            is_covered |= in_before & (lefts[at - distance] == left);
            is_covered |= in_after & (lefts[at + distance] == left);
            before += u8::from(in_before);
            after += u8::from(in_after);
        }
        let is_inexact = depth == u8::MAX;
        let may_be_net = (depth != 0) & (is_inexact | !is_covered | (left == S::BOUNDARY));
        let is_unsure = is_inexact | in_before | in_after;
        verdicts.is_net[lane] = (may_be_net & !is_unsure).into();
        verdicts.is_open[lane] = (may_be_net & is_unsure).into();
        (verdicts.before[lane], verdicts.after[lane]) = (before, after);
    }
    verdicts
}
