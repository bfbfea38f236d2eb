//! Compares the members of each group with one of them, the pivot.

use netfreq_core::{Error, Symbol, prefetch};
use netfreq_kernel::{Kernel, Records, stage};

use super::groups::Groups;
use super::keys::{Numbering, PivotKey};
use super::sorted::{Sorted, are_twins};
use crate::deep::{Extender, Matches, Pair};
use crate::entry::EntryFormat;
use crate::room::room;
use crate::sample::scramble;
use crate::view::View;

/// How many members ahead the text is prefetched.
const AHEAD: usize = 64;

/// A member that matches its pivot at a glance.
#[derive(Clone, Copy, Default)]
struct Survivor {
    member: u32,
    pivot: u32,
}

pub(super) struct Pivots<'a, S, K> {
    pub(super) extender: &'a Extender<'a, S, K>,
    format: EntryFormat,
    /// For each member, the position after what its group shares.
    starts: Vec<usize>,
    /// For each group, the member that is its pivot.
    pivots: Vec<u32>,
    survivors: Vec<Survivor>,
    /// The members' keys, while the pairs are sorted.
    keys: Vec<u64>,
    pairs: Vec<Pair>,
    pair_ends: Vec<u32>,
    matches: Matches,
}

impl<'a, S: Symbol, K: Kernel> Pivots<'a, S, K> {
    /// The symbols that are compared at first: half a block.
    const GLANCE: usize = View::<S, K>::BLOCK_LEN / 2;

    pub(super) fn new(extender: &'a Extender<'a, S, K>, format: EntryFormat) -> Self {
        let (starts, pivots, survivors, keys, pairs, pair_ends, matches) = Default::default();
        Self { extender, format, starts, pivots, survivors, keys, pairs, pair_ends, matches }
    }

    /// Writes the key of each member to `records.unsorted`, and returns whether the key's reach falls short.
    ///
    /// Those that get the key of the pivot either all match for the whole reach, or are all twins.
    pub(super) fn make_keys(
        &mut self,
        sorted: &Sorted<S>,
        groups: &Groups,
        key: PivotKey,
        records: &mut Records,
    ) -> Result<bool, Error> {
        self.find_starts(sorted, groups.ranks());
        self.choose_pivots(groups);
        let survivors = self.glance(groups, key, &mut records.unsorted);
        let mut falls_short = survivors > 0;
        if survivors > 0 && key.reach > Self::GLANCE {
            let limit = key.reach - Self::GLANCE;
            room(&mut self.keys, groups.members())
                .copy_from_slice(&records.unsorted[..groups.members()]);
            self.list_pairs(survivors, sorted, groups.ranks(), records);
            records.unsorted[..groups.members()].copy_from_slice(&self.keys[..groups.members()]);
            self.extender.extend_all(&mut self.pairs, limit, &mut self.matches)?;
            self.read_partings(key, &mut records.unsorted);
            falls_short = self.pairs.iter().any(|pair| pair.common == limit && !pair.is_twin);
        }
        Ok(falls_short)
    }

    fn find_starts(&mut self, sorted: &Sorted<S>, ranks: &[u32]) {
        let (format, starts) = (self.format, room(&mut self.starts, ranks.len() + AHEAD));
        stage!(self.extender.view.kernel, || {
            let (format, tags, floor) = (format, &sorted.tags[..], sorted.floor);
            let own_depth = sorted.own_depths();
            for (start, &rank) in starts.iter_mut().zip(ranks) {
                *start = format.position(tags[rank as usize]) + floor + own_depth(rank as usize);
            }
        });
    }

    /// A random member of each group, as in quicksort.
    fn choose_pivots(&mut self, groups: &Groups) {
        let pivots = room(&mut self.pivots, groups.ends.len());
        for ((pivot, first), &end) in pivots.iter_mut().zip(groups.starts()).zip(&groups.ends) {
            let (random, len) =
                (scramble(self.starts[first] as u64) >> 32, u64::from(end) - first as u64);
            *pivot = first as u32 + ((random * len) >> 32) as u32;
        }
    }

    /// Gives each member its key as far as a glance tells, which for nearly all is final.
    /// Lists the others, the survivors, and returns how many they are.
    fn glance(&mut self, groups: &Groups, key: PivotKey, keys: &mut [u64]) -> usize {
        let (view, members) = (self.extender.view, groups.members());
        let (starts, pivots) = (&self.starts[..members + AHEAD], &self.pivots[..groups.ends.len()]);
        let (survivors, ends) = (room(&mut self.survivors, members), &groups.ends[..]);
        stage!(view.kernel, || {
            let (view, key, reach) = (view, key, key.reach.min(Self::GLANCE));
            starts[..AHEAD.min(members)].iter().for_each(|&start| prefetch(view.text, start));
            let (mut group, mut survivors_len) = (0, 0);
            let members = keys[..members].iter_mut().zip(starts.iter().zip(&starts[AHEAD..]));
            for ((own_key, (&own, &ahead)), member) in members.zip(0..) {
                prefetch(view.text, ahead);
                prefetch(view.text, ahead + Self::GLANCE - 1);
                let pivot = pivots[group];
                let other = starts[pivot as usize];
                let common = view.kernel.matching_half(&view.text[own..], &view.text[other..]);
                let (is_pivot, survives) = (member == pivot, common >= reach);
                *own_key = std::hint::select_unpredictable(
                    is_pivot | survives,
                    key.matching(),
                    parting(&view, key, own + common, other + common, common),
                );
                survivors[survivors_len] = Survivor { member, pivot };
                survivors_len += usize::from(survives & !is_pivot);
                group += usize::from(member + 1 == ends[group]);
            }
            survivors_len
        })
    }

    /// Lists the survivors for the extender, and overwrites `records` for that.
    fn list_pairs(
        &mut self,
        survivors: usize,
        sorted: &Sorted<S>,
        ranks: &[u32],
        records: &mut Records,
    ) {
        let (numbering, starts) = (Numbering::new(ranks.len()), &self.starts[..]);
        let left = |member: u32| sorted.left(ranks[member as usize] as usize);
        const IS_TWIN: u64 = 1 << (Records::BITS - 1);

        // The twins of a group come last. In text order, the same neighbours meet all along a passage.
        let (mut len, mut pivots) = (0, self.pivots.iter_mut());
        self.pair_ends.clear();
        for group in self.survivors[..survivors].chunk_by(|a, b| a.pivot == b.pivot) {
            let (pivot, mut all) = (group[0].pivot, IS_TWIN);
            for (&Survivor { member, .. }, record) in group.iter().zip(&mut records.unsorted[len..])
            {
                let place = (starts[member as usize] as u64) << numbering.bits | u64::from(member);
                *record =
                    place % IS_TWIN + IS_TWIN * u64::from(are_twins(left(member), left(pivot)));
                all &= *record;
            }
            // Where all are twins, it does not matter how they go on.
            if all != IS_TWIN {
                len += group.len();
                self.pair_ends.push(len as u32);
                *pivots.next().expect("there are no more groups than before") = pivot;
            }
        }
        self.extender.view.kernel.sort(records, &self.pair_ends, 0);

        self.pairs.clear();
        for (&end, &pivot) in self.pair_ends.iter().zip(&self.pivots) {
            let (first, pivot) = (self.pairs.len(), starts[pivot as usize] + Self::GLANCE);
            self.pairs.extend(records.sorted[first..end as usize].iter().map(|&record| {
                let (member, is_twin) = (numbering.number(record), record >= IS_TWIN);
                Pair {
                    own: starts[member] + Self::GLANCE,
                    pivot,
                    is_twin,
                    member: member as u32,
                    ..Pair::default()
                }
            }));
            self.pairs[first].begins_group = true;
        }
    }

    /// Mends the keys of the survivors that part within reach.
    fn read_partings(&self, key: PivotKey, keys: &mut [u64]) {
        let (view, pairs) = (self.extender.view, &self.pairs[..]);
        stage!(view.kernel, || {
            for (index, &Pair { own, pivot, common, member, .. }) in pairs.iter().enumerate() {
                if let Some(ahead) = pairs.get(index + AHEAD) {
                    prefetch(view.text, ahead.own.wrapping_add(ahead.common));
                    prefetch(view.text, ahead.pivot.wrapping_add(ahead.common));
                }
                let whole = common + Self::GLANCE;
                if whole < key.reach {
                    keys[member as usize] =
                        parting(&view, key, own + common, pivot + common, whole);
                }
            }
        });
    }
}

/// The key of a suffix that parts from the pivot at these positions, after `common` symbols.
#[inline(always)]
fn parting<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    key: PivotKey,
    own: usize,
    pivot: usize,
    common: usize,
) -> u64 {
    key.parting(common, view.text[own] > view.text[pivot], view.packed(own))
}
