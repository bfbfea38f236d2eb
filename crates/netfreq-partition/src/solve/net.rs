//! Finds the net occurrences among sorted suffixes.
//!
//! A suffix whose longest repeated prefix is `S` begins a net occurrence exactly when it has no
//! twin in the interval of `S`. Nearly always its nearest neighbours decide that, and they are
//! compared for a block of suffixes at once.

use netfreq_core::Symbol;
use netfreq_kernel::{BLOCK, Kernel, Records, list_bits, stage};

use super::sorted::{DEEP, MARGIN, Sorted, twin_flags};
use super::wide::{self, Net};
use crate::room::room;
use crate::tuning::Tuning;

/// Every suffix is compared with this many on each side. An interval that ends sooner is *narrow*.
const NEIGHBOURS: usize = 6;

/// Up to this rank, a narrow interval fits in a key of 31 bits.
const NARROW_RANKS: u32 = 1 << 27;

/// Ranks that take each step together.
const STRIDE: usize = 1024;

pub(super) struct NetFinder<'a> {
    tuning: &'a Tuning,
    /// The net occurrences that their neighbours decide, by rank.
    narrow: Vec<Net>,
    /// The ranks that their neighbours do not decide, and the net ones among them.
    open: Vec<u32>,
    wide: Vec<Net>,
    ordered: Vec<Net>,
}

impl<'a> NetFinder<'a> {
    pub(super) fn new(tuning: &'a Tuning) -> Self {
        let (narrow, open, wide, ordered) = Default::default();
        Self { tuning, narrow, open, wide, ordered }
    }

    /// The net occurrences, in the order of their strings.
    pub(super) fn find<S: Symbol, K: Kernel>(
        &mut self,
        kernel: K,
        sorted: &Sorted<S>,
        records: &mut Records,
    ) -> &[Net] {
        self.narrow.clear();
        self.open.clear();
        self.wide.clear();
        self.test_neighbours(kernel, sorted);
        let steps = self.tuning.scan_steps * sorted.len;
        wide::decide(kernel, sorted, &self.open, steps, records, &mut self.wide);
        self.order(kernel, records)
    }

    fn test_neighbours<S: Symbol, K: Kernel>(&mut self, kernel: K, sorted: &Sorted<S>) {
        stage!(kernel, || {
            let (mut before, mut after) = ([0; STRIDE], [0; STRIDE]);
            let mut offsets = [0; STRIDE + BLOCK];
            for start in (0..sorted.len).step_by(STRIDE) {
                let mut nets = 0;
                for offset in (0..STRIDE.min(sorted.len - start)).step_by(BLOCK) {
                    let verdicts = judge(kernel, sorted, start + offset);
                    before[offset..][..BLOCK].copy_from_slice(&kernel.bytes_of(verdicts.before));
                    after[offset..][..BLOCK].copy_from_slice(&kernel.bytes_of(verdicts.after));
                    nets += list_bits(verdicts.net, offset as u16, &mut offsets[nets..]);
                    let mut open = verdicts.open;
                    while open != 0 {
                        self.open.push((start + offset) as u32 + open.trailing_zeros());
                        open &= open - 1;
                    }
                }
                self.narrow.extend(offsets[..nets].iter().map(|&offset| {
                    let (rank, at) =
                        (start as u32 + u32::from(offset), usize::from(offset) % STRIDE);
                    Net {
                        first: rank - u32::from(before[at]),
                        last: rank + u32::from(after[at]),
                        rank,
                    }
                }));
            }
        });
    }

    /// Sorts by interval, an enclosing one first, which is the order of the strings.
    fn order(&mut self, kernel: impl Kernel, records: &mut Records) -> &[Net] {
        if self.narrow.last().is_some_and(|net| net.rank >= NARROW_RANKS) {
            self.wide.append(&mut self.narrow);
        }
        let ordered = room(&mut self.ordered, self.narrow.len() + self.wide.len());
        order_narrow(kernel, &self.narrow, records, ordered);

        let key = |net: &Net| u64::from(net.first) << 32 | u64::from(!net.last);
        self.wide.sort_unstable_by_key(key);
        let mut unmerged = self.narrow.len();
        for (before, net) in self.wide.iter().enumerate().rev() {
            for step in [16, 1] {
                while unmerged >= step && key(&ordered[unmerged - step]) > key(net) {
                    unmerged -= step;
                    ordered.copy_within(unmerged..unmerged + step, unmerged + before + 1);
                }
            }
            ordered[unmerged + before] = *net;
        }
        ordered
    }
}

/// A narrow interval is out of order only with those that it overlaps, so the place of each
/// follows from counting among its neighbours.
fn order_narrow(kernel: impl Kernel, nets: &[Net], records: &mut Records, ordered: &mut [Net]) {
    const NEAR: usize = NEIGHBOURS - 1;
    let keys: &mut [i32] =
        &mut bytemuck::cast_slice_mut(&mut records.unsorted)[..nets.len() + 2 * NEAR];
    let places: &mut [i32] = &mut bytemuck::cast_slice_mut(&mut records.spare)[..nets.len()];
    keys[..NEAR].fill(i32::MIN);
    keys[NEAR + nets.len()..].fill(i32::MAX);
    stage!(kernel, || {
        for (key, net) in keys[NEAR..].iter_mut().zip(nets) {
            *key = (net.first << 4) as i32 - (net.last - net.first) as i32;
        }
        let keys = &keys[..places.len() + 2 * NEAR];
        for (index, place) in places.iter_mut().enumerate() {
            *place = index as i32;
        }
        for distance in 1..=NEAR {
            let (earlier, later) = (&keys[NEAR - distance..], &keys[NEAR + distance..]);
            for ((place, own), (earlier, later)) in
                places.iter_mut().zip(&keys[NEAR..]).zip(earlier.iter().zip(later))
            {
                *place += i32::from(later < own) - i32::from(earlier > own);
            }
        }
        places.iter().zip(nets).for_each(|(&place, &net)| ordered[place as usize] = net);
    });
}

/// What their neighbours tell of a block of suffixes.
struct Verdicts<K: Kernel> {
    /// Masks of those that are net, and of those that may be.
    net: u64,
    open: u64,
    /// How many ranks their intervals have on each side of them.
    before: K::Block,
    after: K::Block,
}

#[inline(always)]
fn judge<S: Symbol, K: Kernel>(k: K, sorted: &Sorted<S>, first_rank: usize) -> Verdicts<K> {
    const OWN: usize = NEIGHBOURS;
    let window = MARGIN + first_rank - OWN;
    let (depths, lefts) =
        (&sorted.depths[window..][..BLOCK + 2 * OWN], &sorted.lefts[window..][..BLOCK + 2 * OWN]);
    let depth = k.max::<u8>(k.load(&depths[OWN..]), k.load(&depths[OWN + 1..]));
    let (none, all) = (k.splat(0u8), k.splat(u8::MAX));

    let (mut before, mut after, mut covered) = (none, none, none);
    let (mut goes_back, mut goes_on, mut meets_stranger) = (all, all, none);
    for distance in 1..=NEIGHBOURS {
        goes_back =
            k.and(goes_back, k.at_least::<u8>(k.load(&depths[OWN + 1 - distance..]), depth));
        goes_on = k.and(goes_on, k.at_least::<u8>(k.load(&depths[OWN + distance..]), depth));
        let twin_back = twin_flags(k, &lefts[OWN..], &lefts[OWN - distance..]);
        let twin_on = twin_flags(k, &lefts[OWN..], &lefts[OWN + distance..]);
        covered = k.or(covered, k.or(k.and(goes_back, twin_back), k.and(goes_on, twin_on)));
        (before, after) = (k.sub::<u8>(before, goes_back), k.sub::<u8>(after, goes_on));
        if distance == 1 {
            meets_stranger = k.or(k.and_not(goes_back, twin_back), k.and_not(goes_on, twin_on));
        }
    }
    // Deep intervals seem wider than they are, but they do hold one of the adjacent suffixes.
    let (repeats, is_deep) =
        (!k.mask(k.equal::<u8>(depth, none)), k.mask(k.equal::<u8>(depth, k.splat(DEEP))));
    let (uncovered, is_wide) =
        (repeats & !is_deep & !k.mask(covered), k.mask(k.or(goes_back, goes_on)));
    let open = uncovered & is_wide | is_deep & k.mask(meets_stranger);
    Verdicts { net: uncovered & !is_wide, open, before, after }
}

#[cfg(test)]
mod tests {
    use netfreq_kernel::{Chosen, with_kernel};

    use super::*;
    use crate::solve::sorted::are_twins;

    #[test]
    fn nets_have_no_twin_in_their_interval_and_come_in_order() {
        let (mut rng, mut records, mut sorted) =
            (fastrand::Rng::with_seed(2), Records::default(), Sorted::<u16>::default());
        for (seed, chosen) in (0..300).zip(Chosen::available().cycle()) {
            let (len, tuning) =
                (rng.usize(2..if seed % 10 == 0 { 1500 } else { 200 }), Tuning::tiny(1, seed));
            let (letters, base, spread) =
                (rng.u16(2..300), [0, 1, 252][rng.usize(..3)], rng.u64(1..9));
            sorted.reset(len, 0);
            records.reserve(len);
            sorted.lefts.iter_mut().for_each(|left| *left = rng.u16(..letters));
            sorted.depths[MARGIN..][..len].fill(0);
            let gains: Vec<u64> = (1..len).map(|_| base + rng.u64(..=spread)).collect();
            sorted.deepen(&Vec::from_iter(1..len as u32), &gains);

            let mut expected = Vec::new();
            for rank in (0..len).filter(|&rank| sorted.own_depths()(rank) > 0) {
                let is_cut = |&other: &usize| sorted.depth(other) < sorted.own_depths()(rank);
                let (first, end) =
                    ((0..=rank).rfind(is_cut).unwrap(), (rank + 1..=len).find(is_cut).unwrap());
                if !(first..end)
                    .any(|other| other != rank && are_twins(sorted.left(other), sorted.left(rank)))
                {
                    expected.push([first, len - end, rank]);
                }
            }
            expected.sort();
            let mut finder = NetFinder::new(&tuning);
            let nets = with_kernel!(chosen, |kernel| finder.find(kernel, &sorted, &mut records));
            let mut found: Vec<_> = nets
                .iter()
                .map(|net| {
                    [net.first, len as u32 - 1 - net.last, net.rank].map(|field| field as usize)
                })
                .collect();
            assert!(found.is_sorted_by_key(|&[first, after, _]| (first, after)));
            found.sort();
            assert_eq!(found, expected);
        }
    }
}
