//! Sorts a bucket, but only as far as net occurrences need.
//!
//! Suffixes that are tied so far and are all twins begin no net occurrence, and are left as they
//! are. Each pass takes all the other groups together, in flat loops that rarely branch. It makes a
//! record for each member, sorts the records of each group, and finds the groups that are left.

use netfreq_core::{Error, Symbol, prefetch};
use netfreq_kernel::{BLOCK, Kernel, Records, stage};

use super::groups::Groups;
use super::keys::{Numbering, PivotKey, SymbolKey};
use super::pivot::Pivots;
use super::sorted::{MARGIN, Sorted};
use crate::deep::Extender;
use crate::entry::{Entry, EntryFormat, Tag};
use crate::plan::Shape;
use crate::room::room;
use crate::tuning::Tuning;
use crate::view::View;

/// Entries that are prefetched together: a quarter of a page.
const STRIDE: usize = 64;

/// How many ranks ahead an entry is prefetched.
const AHEAD: usize = 24;

pub(super) struct Sorter<'a, S, K> {
    view: View<'a, S, K>,
    format: EntryFormat,
    tuning: &'a Tuning,
    /// In the current bucket, groups that are deeper than this hold no wanted row.
    wanted_depth: usize,
    pub(super) sorted: Sorted<S>,
    pub(super) records: Records,
    /// By rank after the first pass, the symbols that each entry has left, packed.
    unused_symbols: Vec<u64>,
    groups: Groups,
    next_groups: Groups,
    /// For each member before a pass, its tag.
    member_tags: Vec<Tag>,
    /// For each member after a pass, its left symbol, one place late; and a byte that has one
    /// value, which depends on the pass, exactly if it is still tied to the member before.
    member_lefts: Vec<S>,
    ties: Vec<u8>,
    pivots: Pivots<'a, S, K>,
}

impl<'a, S: Symbol, K: Kernel> Sorter<'a, S, K> {
    pub(super) fn new(
        extender: &'a Extender<'a, S, K>,
        format: EntryFormat,
        tuning: &'a Tuning,
    ) -> Self {
        Self {
            view: extender.view,
            format,
            tuning,
            wanted_depth: 0,
            sorted: Sorted::default(),
            records: Records::default(),
            unused_symbols: Vec::new(),
            groups: Groups::default(),
            next_groups: Groups::default(),
            member_tags: Vec::new(),
            member_lefts: Vec::new(),
            ties: Vec::new(),
            pivots: Pivots::new(extender, format),
        }
    }

    /// Sorts at least two entries, no deeper than rows of `longest` symbols need.
    pub(super) fn sort(
        &mut self,
        entries: &[Entry],
        shape: Shape,
        longest: usize,
    ) -> Result<(), Error> {
        let len = entries.len();
        self.sorted.reset(len, shape.min_len - 1);
        self.records.reserve(len);
        self.pivots.extender.grant(len);
        self.wanted_depth = longest - self.sorted.floor;

        let shared_depth = (shape.shared - self.sorted.floor) as u8;
        let used = self.first_pass(entries, shared_depth);
        let (tied, mut start) = (shared_depth + used as u8, 0);
        while start < len && usize::from(tied) <= self.wanted_depth {
            // The later passes take a few groups at a time, which then stay in the cache.
            let (depths, lefts) =
                (&self.sorted.depths[MARGIN + start..], &self.sorted.lefts[MARGIN + start - 1..]);
            let least = self.tuning.refined.min(len - start);
            let some = least + depths[least..].iter().take_while(|&&depth| depth == tied).count();
            self.groups.find(self.view.kernel, some, (depths, tied), lefts, |index| {
                Some((start + index) as u32)
            });
            self.refine(used)?;
            start += some;
        }
        Ok(())
    }

    /// Sorts the groups, whose entries' first `used` symbols are tied, until none is left.
    fn refine(&mut self, used: u32) -> Result<(), Error> {
        let members = self.groups.members();
        room(&mut self.member_tags, members);
        room(&mut self.member_lefts, members + 1 + BLOCK);
        room(&mut self.ties, members + BLOCK);
        if members > 0 && used < self.format.symbols() {
            self.second_pass(used);
        }
        let mut reach = self.tuning.first_reach;
        while self.groups.members() > 0 {
            if self.pivot_pass(reach)? {
                reach = reach.saturating_mul(reach).saturating_add(1);
            }
        }
        Ok(())
    }

    fn most_symbols(&self) -> u32 {
        self.tuning.key_symbols.min(self.view.packed_len as u32)
    }

    /// Sorts the whole bucket by the first symbols of its entries, and returns how many it used.
    fn first_pass(&mut self, entries: &[Entry], shared_depth: u8) -> u32 {
        let (kernel, len, numbering) =
            (self.view.kernel, entries.len(), Numbering::new(entries.len()));
        let key = SymbolKey::new(self.view.bits, 0, numbering.key_bits(), self.most_symbols());
        self.make_first_records(entries, key);
        kernel.sort(&mut self.records, &[len as u32], numbering.bits);
        let depths = &mut self.sorted.depths[MARGIN..];
        compare_symbols(kernel, key, &self.records.sorted[..len], shared_depth, depths);
        self.unpack_entries(entries, numbering, key.symbols);
        key.symbols
    }

    fn make_first_records(&mut self, entries: &[Entry], key: SymbolKey) {
        stage!(self.view.kernel, || {
            let (key, format, records) = (key, self.format, &mut self.records.unsorted);
            let strides = entries.chunks(STRIDE).zip(records.chunks_mut(STRIDE));
            for ((entries, records), first) in strides.zip((0..).step_by(STRIDE)) {
                // The processor's own prefetching stops at each page. This runs on to the next bucket.
                (0..STRIDE).step_by(4).for_each(|entry| prefetch(entries, 4 * STRIDE + entry));
                for (index, (&entry, record)) in entries.iter().zip(records).enumerate() {
                    *record = key.of(format.first_symbols(entry)) | (first + index as u64);
                }
            }
        });
    }

    /// Reads each entry in sorted order, which is the only time that they are read at random.
    fn unpack_entries(&mut self, entries: &[Entry], numbering: Numbering, used: u32) {
        let (len, Sorted { tags, lefts, .. }) = (entries.len(), &mut self.sorted);
        let (records, unused_symbols) = (&self.records.sorted, room(&mut self.unused_symbols, len));
        stage!(self.view.kernel, || {
            let (entries, numbering, used, format) = (entries, numbering, used, self.format);
            let targets = tags.iter_mut().zip(unused_symbols);
            for ((&record, &ahead), (tag, symbols)) in
                records.iter().zip(&records[AHEAD..]).zip(targets)
            {
                prefetch(entries, numbering.number(ahead));
                let entry = entries[numbering.number(record)];
                (*tag, *symbols) = (format.tag(entry), format.symbols_after(entry, used));
            }
            lefts[MARGIN..]
                .iter_mut()
                .zip(&tags[..len])
                .for_each(|(left, &tag)| *left = format.left(tag));
        });
    }

    /// Sorts the groups by the symbols that their entries have left.
    fn second_pass(&mut self, used: u32) {
        let (kernel, members) = (self.view.kernel, self.groups.members());
        let most = self.most_symbols().min(self.format.symbols() - used);
        let key = SymbolKey::new(self.view.bits, 0, Numbering::new(members).key_bits(), most);
        stage!(kernel, || {
            let (key, symbols) = (key, &self.unused_symbols[..]);
            for (record, &rank) in self.records.unsorted.iter_mut().zip(self.groups.ranks()) {
                *record = key.of(symbols[rank as usize]);
            }
        });
        self.sort_groups();
        compare_symbols(kernel, key, &self.records.sorted[..members], 0, &mut self.ties);
        self.groups.starts().for_each(|start| self.ties[start] = 0);
        // No depth is deep yet.
        let depths = &mut self.sorted.depths[MARGIN..];
        for (&rank, &gain) in self.groups.ranks().iter().zip(&self.ties) {
            depths[rank as usize] += gain;
        }
        self.regroup(key.symbols as u8);
    }

    /// Sorts each group by where its members part from a pivot, which crosses any common prefix at
    /// once, and bounds the number of passes as in quicksort.
    ///
    /// The farther it may `reach`, the fewer symbols its keys hold. Returns whether that was too near.
    fn pivot_pass(&mut self, reach: usize) -> Result<bool, Error> {
        let (members, reach) = (self.groups.members(), reach.min(self.wanted_depth));
        let key =
            PivotKey::new(Numbering::new(members), self.view.bits, reach, self.most_symbols());
        let falls_short =
            self.pivots.make_keys(&self.sorted, &self.groups, key, &mut self.records)?;
        self.sort_groups();
        let (Records { sorted: records, spare: gains, .. }, ties) =
            (&mut self.records, &mut self.ties[..]);
        compare_partings(self.view.kernel, key, &records[..members], gains, ties);
        self.groups.starts().for_each(|start| (gains[start], ties[start]) = (0, 0));
        self.sorted.deepen(self.groups.ranks(), gains);
        self.regroup(1);
        Ok(falls_short)
    }

    /// Makes records of the members' keys, sorts them, and moves the members to their new ranks.
    fn sort_groups(&mut self) {
        let (kernel, ranks, Sorted { tags, lefts, .. }) =
            (self.view.kernel, self.groups.ranks(), &mut self.sorted);
        let (numbering, member_tags) =
            (Numbering::new(ranks.len()), &mut self.member_tags[..ranks.len()]);
        stage!(kernel, || {
            self.records
                .unsorted
                .iter_mut()
                .zip(0..ranks.len() as u64)
                .for_each(|(key, number)| *key |= number);
            let tags = &tags[..];
            member_tags.iter_mut().zip(ranks).for_each(|(tag, &rank)| *tag = tags[rank as usize]);
        });
        kernel.sort(&mut self.records, &self.groups.ends, numbering.bits);
        stage!(kernel, || {
            let (tags, lefts, member_tags) = (&mut tags[..], &mut lefts[MARGIN..], &*member_tags);
            let (numbering, format, records) = (numbering, self.format, &self.records.sorted);
            for ((&rank, &record), left) in
                ranks.iter().zip(records).zip(&mut self.member_lefts[1..])
            {
                let tag = member_tags[numbering.number(record)];
                *left = format.left(tag);
                (tags[rank as usize], lefts[rank as usize]) = (tag, *left);
            }
        });
    }

    /// Finds the groups that are left, where `ties` has `tied` for a member that is.
    fn regroup(&mut self, tied: u8) {
        let (ranks, sorted, wanted_depth) = (self.groups.ranks(), &self.sorted, self.wanted_depth);
        let is_unlimited = wanted_depth >= self.view.len;
        let rank_of = move |member: usize| {
            let rank = ranks[member];
            (is_unlimited || sorted.depth(rank as usize + 1) <= wanted_depth).then_some(rank)
        };
        self.next_groups.find(
            self.view.kernel,
            ranks.len(),
            (&self.ties, tied),
            &self.member_lefts,
            rank_of,
        );
        std::mem::swap(&mut self.groups, &mut self.next_groups);
    }
}

/// For each record but the first, `base` plus the symbols that it shares with the one before.
fn compare_symbols(
    kernel: impl Kernel,
    key: SymbolKey,
    records: &[u64],
    base: u8,
    common: &mut [u8],
) {
    stage!(kernel, || {
        let (key, base) = (key, base);
        for ((&a, &b), common) in records.iter().zip(&records[1..]).zip(&mut common[1..]) {
            *common = base + key.common(a, b) as u8;
        }
    });
}

/// For each record but the first, the symbols that it shares with the one before, and 1 if they are tied.
fn compare_partings(
    kernel: impl Kernel,
    key: PivotKey,
    records: &[u64],
    gains: &mut [u64],
    ties: &mut [u8],
) {
    stage!(kernel, || {
        let (key, results) = (key, gains[1..].iter_mut().zip(&mut ties[1..]));
        for ((&a, &b), (gain, tie)) in records.iter().zip(&records[1..]).zip(results) {
            let (common, is_tied) = key.common(a, b);
            (*gain, *tie) = (common, is_tied.into());
        }
    });
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::deep::CoverSize;
    use crate::solve::sorted::are_twins;
    use crate::testing::{on_random_texts, plain_common_prefix, plain_order};

    #[test]
    fn only_twins_are_left_out_of_order() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, _: &Corpus) {
            let format = EntryFormat::new(&view).unwrap();
            let positions = (1..view.len).filter(|&position| view.text[position] != S::BOUNDARY);
            let entries: Vec<_> =
                positions.map(|position| format.entry(&view, position, 0)).collect();
            if entries.len() < 2 {
                return;
            }
            let extender = Extender::new(
                view,
                tuning,
                CoverSize::within(view.len, tuning.cover_period, usize::MAX),
            );
            let mut sorter = Sorter::new(&extender, format, tuning);
            sorter
                .sort(&entries, Shape { shared: 0, min_len: 1, period: None }, usize::MAX)
                .unwrap();
            let sorted = &sorter.sorted;
            for rank in 1..entries.len() {
                let [a, b] = [rank - 1, rank].map(|rank| format.position(sorted.tags[rank]));
                assert_eq!(sorted.left(rank), view.text[b - 1]);
                if !are_twins(sorted.left(rank - 1), sorted.left(rank)) {
                    assert!(plain_order(view.text, a, b).is_le());
                    assert_eq!(sorted.depth(rank), plain_common_prefix(view.text, a, b));
                }
            }
        }
        on_random_texts!(check);
    }
}
