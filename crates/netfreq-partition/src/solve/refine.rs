//! Sorts a bucket, but only as far as net occurrences need.
//!
//! A *group* is a run of suffixes that are tied so far. If they all have the same left symbol,
//! none of them begins a net occurrence, and the group is left as it is. Each pass takes all the
//! other groups together, in flat loops that prefetch and rarely branch.

use netfreq_core::{Error, Symbol, prefetch};

use super::extender::{Extender, LIKE_PIVOT};

use super::matches::Matches;
use super::suffixes::{Layout, Scratch, Suffixes, room};
use super::ties::{Group, Ties};
use crate::entry::{Entries, EntryFormat};
use crate::kernel::Kernel;
use crate::keys::{Key, PackedKey, PivotKey};
use crate::tuning::Tuning;
use crate::view::{View, bits_for, scramble};

/// How many suffixes ahead the text is prefetched.
const AHEAD: usize = 32;

/// Slots that are written for a group whatever its size, which saves a branch.
const SLOT_BURST: usize = 16;

pub(super) struct Refiner<'a, S, K> {
    view: View<'a, S, K>,
    extender: &'a Extender<'a, S, K>,
    tuning: &'a Tuning,
    format: EntryFormat,
    sorted: Suffixes,
    /// For each suffix after the first pass, the symbols that its entry has left.
    carried: Vec<u64>,
    groups: Vec<Group>,
    /// For each member of a group, its index in the bucket
    slots: Vec<u32>,
    /// and its word before the pass.
    held: Vec<u64>,
    ties: Ties,
    scratch: Scratch,
    matches: Matches,
}

/// How a record's index bits lead back to the member.
#[derive(Clone, Copy)]
struct Indexing {
    members: usize,
    bits: u32,
    /// Sorting moves a record back by at most this, so a few low bits of the index are enough.
    reach: usize,
}

impl Indexing {
    fn new(members: usize, largest_group: usize) -> Self {
        let (whole, relative) = (bits_for(members - 1), bits_for(largest_group - 1) + 1);
        let reach = if whole <= relative { members } else { largest_group - 1 };
        Self { members, bits: whole.min(relative), reach }
    }

    #[inline(always)]
    fn record(self, key: u64, member: usize) -> u64 {
        key | member as u64 & ((1 << self.bits) - 1)
    }

    #[inline(always)]
    fn member(self, record: u64, sorted_to: usize) -> usize {
        let least = sorted_to.saturating_sub(self.reach);
        least + ((record as usize).wrapping_sub(least) & ((1 << self.bits) - 1))
    }
}

impl<'a, S: Symbol, K: Kernel> Refiner<'a, S, K> {
    pub(super) fn new(extender: &'a Extender<'a, S, K>, tuning: &'a Tuning) -> Self {
        let layout = Layout::new(extender.view.bits);
        Self {
            view: extender.view,
            extender,
            tuning,
            format: EntryFormat::new(extender.view.bits),
            sorted: Suffixes { layout, words: Vec::new(), lcp: Vec::new() },
            carried: Vec::new(),
            groups: Vec::new(),
            slots: Vec::new(),
            held: Vec::new(),
            ties: Ties::default(),
            scratch: Scratch::default(),
            matches: Matches::default(),
        }
    }

    /// Sorts suffixes that share `shared` symbols, looking no deeper than `longest` needs.
    /// Returns `None` if they plainly hold no net occurrence.
    pub(super) fn sort(
        &mut self,
        bucket: &[Entries<'_>],
        shared: usize,
        longest: usize,
    ) -> Result<Option<(&Suffixes, &mut Scratch)>, Error> {
        let len: usize = bucket.iter().map(|(_, entries)| entries.len()).sum();
        if u32::try_from(len + SLOT_BURST).is_err() {
            return Err(Error::TooLarge("a bucket has 2^32 suffixes"));
        }
        let kernel = self.view.kernel;
        let Some(carried) = kernel.vectorize(
            #[inline(always)]
            || self.first_pass(bucket, len, shared),
        ) else {
            return Ok(None);
        };
        self.extender.grant(len);
        let (mut before, mut by_pivot) = (len, false);
        for pass in 1.. {
            let Some(indexing) = kernel.vectorize(
                #[inline(always)]
                || self.gather(longest),
            ) else {
                break;
            };
            // Packed keys are the cheaper step while they split groups. A pivot crosses any
            // common prefix at once, and bounds the number of passes as in quicksort.
            let has_stalled = pass > 1 && indexing.members > before / 4 * 3;
            by_pivot = !by_pivot && (has_stalled || pass > 2);
            before = indexing.members;
            if by_pivot {
                kernel.vectorize(
                    #[inline(always)]
                    || self.pivot_pass(indexing, longest),
                )?;
            } else {
                kernel.vectorize(
                    #[inline(always)]
                    || self.key_pass(indexing, if pass == 1 { carried } else { 0 }),
                );
            }
        }
        Ok(Some((&self.sorted, &mut self.scratch)))
    }

    /// Sorts the whole bucket by packed keys, unless it has only one left symbol.
    /// Returns how many further symbols are carried.
    #[inline(always)]
    fn first_pass(&mut self, bucket: &[Entries<'_>], len: usize, shared: usize) -> Option<u32> {
        if len < 2 {
            return None;
        }
        let (view, Suffixes { layout, words, lcp }) = (self.view, &mut self.sorted);
        let (layout, indexing, format) = (*layout, Indexing::new(len, len), self.format);
        let key = PackedKey::new(
            view.bits,
            indexing.bits,
            self.tuning.key_symbols.min(format.near_symbols()),
        );
        let (records, held) = (room(&mut self.scratch.records, len), room(&mut self.held, len));
        // The common prefixes are not known yet, so their room is free.
        let unused = room(lcp, len + 1);
        let mut start = 0;
        for &(base, entries) in bucket {
            let targets =
                records[start..].iter_mut().zip(&mut held[start..]).zip(&mut unused[start..]);
            for ((&entry, member), ((record, word), rest)) in
                entries.iter().zip(start..).zip(targets)
            {
                *record = key.trim(format.symbols_after(entry, 0)) | member as u64;
                *word = layout.word(base + format.offset(entry), format.left(entry));
                *rest = format.symbols_after(entry, key.symbols());
            }
            start += entries.len();
        }
        if held.iter().all(|&word| layout.same_left(word, held[0])) {
            return None;
        }
        view.kernel.sort(records, room(&mut self.scratch.spare, len));
        words.resize(len, 0);
        for ((word, carried), &record) in
            words.iter_mut().zip(room(&mut self.carried, len)).zip(&*records)
        {
            let member = indexing.member(record, 0);
            (*word, *carried) = (held[member], unused[member]);
        }
        (lcp[0], lcp[len]) = (0, 0);
        self.ties.relate(key, layout, records, words, shared as u64, lcp);
        self.ties.list(view.kernel, &mut self.groups, |member| member as u32);
        Some((format.symbols() - key.symbols()) as u32)
    }

    /// Lists the members of the groups. Each record gets the text position that is to be read next.
    #[inline(always)]
    fn gather(&mut self, longest: usize) -> Option<Indexing> {
        let Suffixes { layout, words, lcp } = &self.sorted;
        if longest != usize::MAX {
            self.groups.retain(|group| lcp[group.slot as usize + 1] <= longest as u64);
        }
        let largest = self.groups.iter().map(|group| group.len).max()?;
        let slots = room(&mut self.slots, words.len() + SLOT_BURST);
        let mut members = 0;
        for &Group { slot, len } in &self.groups {
            for done in (0..len).step_by(SLOT_BURST) {
                let burst: [u32; SLOT_BURST] =
                    std::array::from_fn(|lane| slot + done + lane as u32);
                slots[members + done as usize..][..SLOT_BURST].copy_from_slice(&burst);
            }
            members += len as usize;
        }
        let targets = self.held.iter_mut().zip(&mut self.scratch.records);
        for (&slot, (held, record)) in slots[..members].iter().zip(targets) {
            let slot = slot as usize;
            *held = words[slot];
            *record = layout.position(*held) as u64 + lcp[slot].max(lcp[slot + 1]);
        }
        Some(Indexing::new(members, largest as usize))
    }

    /// Sorts by the `carried` symbols if there are any, or else by the next ones in the text.
    #[inline(always)]
    fn key_pass(&mut self, indexing: Indexing, carried: u32) {
        let (view, most) = (self.view, self.tuning.key_symbols);
        let key = PackedKey::new(
            view.bits,
            indexing.bits,
            if carried > 0 { most.min(carried) } else { most },
        );
        let records = &mut self.scratch.records[..indexing.members];
        if carried > 0 {
            for (member, (record, &slot)) in records.iter_mut().zip(&self.slots).enumerate() {
                *record = indexing.record(key.trim(self.carried[slot as usize]), member);
            }
        } else {
            for member in 0..records.len() {
                let ahead = records[(member + AHEAD).min(records.len() - 1)] as usize;
                prefetch(view.text, ahead);
                prefetch(view.text, ahead + 15 / size_of::<S>());
                records[member] = indexing.record(key.at(&view, records[member] as usize), member);
            }
        }
        self.split_groups(key, indexing);
    }

    #[inline(always)]
    fn pivot_pass(&mut self, indexing: Indexing, longest: usize) -> Result<(), Error> {
        let (text, layout) = (self.view.text, self.sorted.layout);
        let key = PivotKey::new(indexing.bits, longest.saturating_add(1));
        let records = &mut self.scratch.records[..indexing.members];
        let pivots = &mut self.scratch.spare[..indexing.members];
        let mut start = 0;
        for group in &self.groups {
            let members = start..start + group.len as usize;
            start = members.end;
            let (held, records) = (&mut self.held[members.clone()], &mut records[members.clone()]);
            let chosen = choose_pivot(layout, held);
            let (pivot_word, pivot) = (held[chosen], records[chosen]);
            let mut unlike = 0;
            for member in 0..held.len() {
                let is_unlike = !layout.same_left(held[member], pivot_word);
                held.swap(member, unlike);
                records.swap(member, unlike);
                unlike += usize::from(is_unlike);
            }
            for (member, target) in pivots[members].iter_mut().enumerate() {
                *target = if member < unlike { pivot } else { pivot | LIKE_PIVOT };
            }
        }
        self.extender.extend_all(
            records,
            pivots,
            key.limit,
            &mut self.matches,
            |member, own, pivot, common| {
                indexing.record(key.of(common, text[own], text[pivot]), member)
            },
        )?;
        self.split_groups(key, indexing);
        Ok(())
    }

    /// Sorts each group by its records, and replaces it with the groups that are left of it.
    #[inline(always)]
    fn split_groups(&mut self, key: impl Key, indexing: Indexing) {
        let members = indexing.members;
        let Suffixes { layout, words, lcp } = &mut self.sorted;
        let (records, moved) =
            (&mut self.scratch.records[..members], &mut self.scratch.spare[..members]);
        let mut start = 0;
        for group in &self.groups {
            self.view.kernel.sort(&mut records[start..start + group.len as usize], moved);
            start += group.len as usize;
        }
        for (sorted_to, (word, &record)) in moved.iter_mut().zip(&*records).enumerate() {
            *word = self.held[indexing.member(record, sorted_to)];
        }
        let gains = &mut self.held[..members];
        self.ties.relate(key, *layout, records, moved, 0, gains);
        let mut start = 0;
        for group in &self.groups {
            gains[start] = 0;
            self.ties.separate(start);
            start += group.len as usize;
        }
        for ((&slot, &word), &gain) in self.slots.iter().zip(&*moved).zip(&*gains) {
            words[slot as usize] = word;
            lcp[slot as usize] += gain;
        }
        self.ties.list(self.view.kernel, &mut self.groups, |member| self.slots[member]);
    }
}

/// A random member, preferably with a rare left symbol: once the others have parted from it, they
/// are likely to need no more sorting.
#[inline(always)]
fn choose_pivot(layout: Layout, words: &[u64]) -> usize {
    let random = scramble(words[0] ^ words.len() as u64);
    let below = |random: u32| ((u64::from(random) * words.len() as u64) >> 32) as usize;
    let (common, from) = (words[below(random as u32)], below((random >> 32) as u32));
    let is_rare = |&member: &usize| !layout.same_left(words[member], common);
    (from..words.len()).chain(0..from).find(is_rare).unwrap_or(from)
}
