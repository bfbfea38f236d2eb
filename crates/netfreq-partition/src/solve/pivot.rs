//! Compares the members of each group with one of them, the pivot.

use netfreq_core::{Error, Symbol, prefetch};
use netfreq_kernel::{Kernel, stage};

use super::groups::Groups;
use super::keys::Parting;
use super::sorted::{MARGIN, Sorted, are_twins};
use crate::deep::{Extender, Matches, OUTLASTS, Pair};
use crate::entry::{Entry, EntryFormat};
use crate::room::room;
use crate::sample::scramble;
use crate::view::View;

/// How many members ahead the text is prefetched.
const AHEAD: usize = 24;

/// A member that matches its pivot for a whole block.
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
    partings: Vec<Parting>,
    survivors: Vec<Survivor>,
    pairs: Vec<Pair>,
    matches: Matches,
}

impl<'a, S: Symbol, K: Kernel> Pivots<'a, S, K> {
    pub(super) fn new(extender: &'a Extender<'a, S, K>, format: EntryFormat) -> Self {
        let (starts, pivots, partings, survivors, pairs, matches) = Default::default();
        Self { extender, format, starts, pivots, partings, survivors, pairs, matches }
    }

    /// Where each member parts from its pivot, and a *reach* of at most `limit`.
    ///
    /// A parting is exact if it comes before the reach. Those that do not, the pivot among them,
    /// either all match for `limit` symbols or are all twins.
    pub(super) fn part(
        &mut self,
        entries: &[Entry],
        sorted: &Sorted<S>,
        groups: &Groups,
        limit: usize,
    ) -> Result<(&[Parting], usize), Error> {
        self.find_starts(entries, sorted, groups.ranks());
        self.choose_pivots(sorted, groups);
        let survivors = self.compare_blocks(groups);
        let mut reach = View::<S, K>::BLOCK_LEN;
        if limit > reach && survivors > 0 {
            self.list_pairs(survivors, sorted, groups.ranks());
            self.extender.extend_all(&mut self.pairs, limit - reach, &mut self.matches)?;
            reach += 1 + self.read_partings();
        }
        Ok((&self.partings[..groups.members()], reach.min(limit)))
    }

    fn find_starts(&mut self, entries: &[Entry], sorted: &Sorted<S>, ranks: &[u32]) {
        let (format, starts) = (self.format, room(&mut self.starts, ranks.len() + AHEAD));
        stage!(self.extender.view.kernel, || {
            for (start, &rank) in starts.iter_mut().zip(ranks) {
                let position = format.position(entries[sorted.order[rank as usize] as usize]);
                *start = position + sorted.floor + sorted.own_depth(rank as usize);
            }
        });
    }

    /// A random member, preferably with a rare left symbol: once the others have parted from it,
    /// they are likely to be twins.
    fn choose_pivots(&mut self, sorted: &Sorted<S>, groups: &Groups) {
        let (starts, pivots) = (&self.starts, room(&mut self.pivots, groups.ends.len()));
        stage!(self.extender.view.kernel, || {
            let mut first = 0;
            for (pivot, &end) in pivots.iter_mut().zip(&groups.ends) {
                let len = end as usize - first;
                let lefts = &sorted.lefts[MARGIN + groups.ranks()[first] as usize..][..len];
                let random = scramble(starts[first] as u64);
                let below_len = |random: u32| ((u64::from(random) * len as u64) >> 32) as usize;
                let (usual, mut chosen) =
                    (lefts[below_len(random as u32)], below_len((random >> 32) as u32));
                // This ends, because a group is not all twins.
                while are_twins(lefts[chosen], usual) {
                    chosen = if chosen + 1 == len { 0 } else { chosen + 1 };
                }
                (*pivot, first) = ((first + chosen) as u32, end as usize);
            }
        });
    }

    /// Finds the partings within one block, which are nearly all. Returns how many survive it.
    fn compare_blocks(&mut self, groups: &Groups) -> usize {
        let (view, members) = (self.extender.view, groups.members());
        let (starts, pivots) = (&self.starts[..members + AHEAD], &self.pivots[..groups.ends.len()]);
        let (partings, survivors) =
            (room(&mut self.partings, members), room(&mut self.survivors, members));
        stage!(view.kernel, || {
            starts[..AHEAD.min(members)].iter().for_each(|&start| view.prefetch(start, 0));
            let (mut group, mut survivors_len) = (0, 0);
            for (member, parting) in partings.iter_mut().enumerate() {
                view.prefetch(starts[member + AHEAD], 0);
                let pivot = pivots[group];
                let (own, other) = (starts[member], starts[pivot as usize]);
                let common = view.kernel.matching(&view.text[own..], &view.text[other..]);
                *parting = parting_at(&view, own, other, common);

                let (is_pivot, survives) = (own == other, common == View::<S, K>::BLOCK_LEN);
                parting.common =
                    std::hint::select_unpredictable(is_pivot | survives, OUTLASTS, common);
                survivors[survivors_len] = Survivor { member: member as u32, pivot };
                survivors_len += usize::from(survives & !is_pivot);
                group += usize::from(member + 1 == groups.ends[group] as usize);
            }
            survivors_len
        })
    }

    /// Lists the survivors for the extender. Where they are all twins of the pivot, it does not
    /// matter how they go on.
    fn list_pairs(&mut self, survivors: usize, sorted: &Sorted<S>, ranks: &[u32]) {
        let left = |member: u32| sorted.left(ranks[member as usize] as usize);
        let start = |member: u32| self.starts[member as usize] + View::<S, K>::BLOCK_LEN;
        self.pairs.clear();
        for group in self.survivors[..survivors].chunk_by(|a, b| a.pivot == b.pivot) {
            let (pivot, pivot_left, before) =
                (start(group[0].pivot), left(group[0].pivot), self.pairs.len());
            for is_twin in [false, true] {
                let members = group.iter().map(|survivor| survivor.member);
                let members =
                    members.filter(|&member| are_twins(left(member), pivot_left) == is_twin);
                let pair = |member| Pair { own: start(member), pivot, is_twin, member, common: 0 };
                self.pairs.extend(members.map(pair));
                if self.pairs.len() == before {
                    break;
                }
            }
        }
    }

    /// Takes the partings of the pairs, and returns the longest of their common prefixes.
    fn read_partings(&mut self) -> usize {
        let (view, pairs, mut longest) = (self.extender.view, &self.pairs[..], 0);
        stage!(view.kernel, || {
            for (index, pair) in pairs.iter().enumerate() {
                if let Some(ahead) = pairs.get(index + AHEAD) {
                    prefetch(view.text, ahead.own.wrapping_add(ahead.common));
                    prefetch(view.text, ahead.pivot.wrapping_add(ahead.common));
                }
                if pair.common != OUTLASTS {
                    let mut parting = parting_at(&view, pair.own, pair.pivot, pair.common);
                    parting.common += View::<S, K>::BLOCK_LEN;
                    self.partings[pair.member as usize] = parting;
                    longest = longest.max(pair.common);
                }
            }
            longest
        })
    }
}

#[inline(always)]
fn parting_at<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    own: usize,
    pivot: usize,
    common: usize,
) -> Parting {
    let is_greater = view.text[own + common] > view.text[pivot + common];
    Parting { common, symbols: view.packed(own + common), is_greater }
}
