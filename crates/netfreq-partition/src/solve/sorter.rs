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
use crate::entry::{Entry, EntryFormat};
use crate::plan::Shape;
use crate::room::room;
use crate::tuning::Tuning;
use crate::view::View;

/// What the passes over one bucket share.
#[derive(Clone, Copy)]
struct Input<'a> {
    entries: &'a [Entry],
    numbering: Numbering,
    /// Groups that are deeper than this hold no wanted row.
    deepest: usize,
}

pub(super) struct Sorter<'a, S, K> {
    view: View<'a, S, K>,
    format: EntryFormat,
    tuning: &'a Tuning,
    pub(super) sorted: Sorted<S>,
    pub(super) records: Records,
    /// The left symbol of each entry, closer together than in the entries.
    entry_lefts: Vec<S>,
    groups: Groups,
    next_groups: Groups,
    /// For each member after sorting, its left symbol, one place late, and its tie.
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
            sorted: Sorted::default(),
            records: Records::default(),
            entry_lefts: Vec::new(),
            groups: Groups::default(),
            next_groups: Groups::default(),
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
        let (len, numbering) = (entries.len(), Numbering::new(entries.len()));
        if len > i32::MAX as usize || numbering.key_bits() < self.view.bits + 2 {
            return Err(Error::TooLarge("a bucket has too many suffixes"));
        }
        self.sorted.reset(len, shape.min_len - 1);
        self.records.reserve(len);
        room(&mut self.entry_lefts, len);
        room(&mut self.member_lefts, len + 1 + BLOCK);
        room(&mut self.ties, len + BLOCK);
        self.pivots.extender.grant(len);

        let input = Input { entries, numbering, deepest: longest - self.sorted.floor };
        let shared_depth = (shape.shared - self.sorted.floor) as u8;
        let used = self.first_pass(input, shared_depth);
        let (tied, mut start) = (shared_depth + used as u8, 0);
        while start < len && usize::from(tied) <= input.deepest {
            // The later passes take a few groups at a time, which then stay in the cache.
            let (depths, lefts) =
                (&self.sorted.depths[MARGIN + start..], &self.sorted.lefts[MARGIN + start - 1..]);
            let least = self.tuning.refined.min(len - start);
            let some = least + depths[least..].iter().take_while(|&&depth| depth == tied).count();
            self.groups.find(self.view.kernel, some, (depths, tied), lefts, |index| {
                Some((start + index) as u32)
            });
            self.refine(input, used)?;
            start += some;
        }
        Ok(())
    }

    /// Sorts the groups, whose entries' first `used` symbols are tied, until none is left.
    fn refine(&mut self, input: Input<'_>, used: u32) -> Result<(), Error> {
        if self.groups.members() > 0 && used < self.format.symbols() {
            self.second_pass(input, used);
        }
        let mut reach = self.tuning.first_reach;
        while self.groups.members() > 0 {
            if self.pivot_pass(input, reach)? {
                reach = reach.saturating_mul(reach).saturating_add(1);
            }
        }
        Ok(())
    }

    fn symbol_key(&self, input: Input<'_>, available: u32) -> SymbolKey {
        let most = available.min(self.view.packed_len as u32).min(self.tuning.key_symbols);
        SymbolKey::new(self.view.bits, 0, input.numbering.key_bits(), most)
    }

    /// Sorts the whole bucket by the first symbols of its entries, and returns how many it used.
    fn first_pass(&mut self, input: Input<'_>, shared_depth: u8) -> u32 {
        let (Input { entries, numbering, .. }, format) = (input, self.format);
        let (kernel, len, key) =
            (self.view.kernel, entries.len(), self.symbol_key(input, u32::MAX));
        stage!(kernel, || {
            let (key, format) = (key, format);
            let targets =
                self.records.unsorted.chunks_mut(BLOCK).zip(self.entry_lefts.chunks_mut(BLOCK));
            for ((entries, (records, lefts)), first) in
                entries.chunks(BLOCK).zip(targets).zip((0..).step_by(BLOCK))
            {
                // The processor's own prefetching stops at each page. This runs on to the next bucket.
                (0..BLOCK).step_by(4).for_each(|entry| prefetch(entries, 4 * BLOCK + entry));
                for (index, (&entry, (record, left))) in
                    entries.iter().zip(records.iter_mut().zip(lefts)).enumerate()
                {
                    *record = key.of(format.first_symbols(entry)) | (first + index as u64);
                    *left = format.left(entry);
                }
            }
        });
        kernel.sort(&mut self.records, &[len as u32], numbering.bits);
        let (records, sorted) = (&self.records.sorted[..len], &mut self.sorted);
        stage!(kernel, || {
            let (entry_lefts, numbering) = (&self.entry_lefts[..], numbering);
            let targets = sorted.order.iter_mut().zip(&mut sorted.lefts[MARGIN..]);
            for (&record, (number, left)) in records.iter().zip(targets) {
                *number = numbering.entry(record);
                *left = entry_lefts[numbering.entry(record) as usize];
            }
        });
        compare_neighbours(kernel, key, records, shared_depth, &mut sorted.depths[MARGIN..]);
        key.symbols
    }

    /// Sorts the groups by the symbols that their entries have left.
    fn second_pass(&mut self, input: Input<'_>, used: u32) {
        let (kernel, format, members) = (self.view.kernel, self.format, self.groups.members());
        let key = self.symbol_key(input, format.symbols() - used);
        stage!(kernel, || {
            let (input, format, key, used) = (input, format, key, used);
            let (order, ranks) = (&self.sorted.order[..], self.groups.ranks());
            for ((record, &rank), ahead) in
                self.records.unsorted.iter_mut().zip(ranks).zip(self.groups.ranks_ahead())
            {
                prefetch(input.entries, order[ahead] as usize);
                let number = order[rank as usize];
                let symbols = format.symbols_after(input.entries[number as usize], used);
                *record = key.of(symbols) | u64::from(number);
            }
        });
        kernel.sort(&mut self.records, &self.groups.ends, input.numbering.bits);
        compare_neighbours(kernel, key, &self.records.sorted[..members], 0, &mut self.ties);
        self.groups.starts().for_each(|start| self.ties[start] = 0);
        stage!(kernel, || {
            let depths = &mut self.sorted.depths[MARGIN..];
            for (&rank, &gain) in self.groups.ranks().iter().zip(&self.ties) {
                depths[rank as usize] += gain;
            }
        });
        self.regroup(input, key.symbols as u8);
    }

    /// Sorts each group by where its members part from a pivot, which crosses any common prefix at
    /// once, and bounds the number of passes as in quicksort.
    ///
    /// The farther it may `reach`, the fewer symbols its keys hold. Returns whether that was too near.
    fn pivot_pass(&mut self, input: Input<'_>, reach: usize) -> Result<bool, Error> {
        let View { kernel, bits, packed_len, .. } = self.view;
        let most_symbols = self.tuning.key_symbols.min(packed_len as u32);
        let key = PivotKey::new(input.numbering, bits, reach.min(input.deepest), most_symbols);
        let falls_short = self.pivots.make_records(
            input.entries,
            &self.sorted,
            &self.groups,
            key,
            &mut self.records.unsorted,
        )?;
        kernel.sort(&mut self.records, &self.groups.ends, input.numbering.bits);
        let (ranks, Records { sorted: records, spare: gains, .. }) =
            (self.groups.ranks(), &mut self.records);
        let (records, gains, ties) = (&records[..ranks.len()], &mut gains[..], &mut self.ties[..]);
        compare_partings(kernel, key, records, gains, ties);
        self.groups.starts().for_each(|start| (gains[start], ties[start]) = (0, 0));
        self.sorted.deepen(ranks, gains);
        self.regroup(input, 1);
        Ok(falls_short)
    }

    /// Moves the members to their ranks, and keeps the groups among those whose tie is `tied`.
    fn regroup(&mut self, input: Input<'_>, tied: u8) {
        let (kernel, ranks, sorted) = (self.view.kernel, self.groups.ranks(), &mut self.sorted);
        stage!(kernel, || {
            let (order, lefts) = (&mut sorted.order[..], &mut sorted.lefts[MARGIN..]);
            let (entry_lefts, records, input) =
                (&self.entry_lefts[..], &self.records.sorted, input);
            for ((&rank, &record), left) in
                ranks.iter().zip(records).zip(&mut self.member_lefts[1..])
            {
                let number = input.numbering.entry(record);
                *left = entry_lefts[number as usize];
                (order[rank as usize], lefts[rank as usize]) = (number, *left);
            }
        });
        let is_unlimited = input.deepest >= self.view.len;
        let rank_of = |member: usize| {
            let rank = ranks[member];
            (is_unlimited || sorted.depth(rank as usize + 1) <= input.deepest).then_some(rank)
        };
        self.next_groups.find(kernel, ranks.len(), (&self.ties, tied), &self.member_lefts, rank_of);
        std::mem::swap(&mut self.groups, &mut self.next_groups);
    }
}

/// For each record but the first, `base` plus the symbols that it shares with the one before.
fn compare_neighbours(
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

/// For each record but the first, the symbols that it shares with the one before, and its tie.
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
