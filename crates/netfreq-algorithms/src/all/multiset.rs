//! The result of ALL-NF-EXTRACT.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use netfreq_core::{Position, Strands, Symbol};

use super::ranks::earlier;

/// The strings with positive net frequency, each with that as its multiplicity.
///
/// It is one hash table for each group of first symbols. The strings stay in the text.
pub struct Multiset<'a, S, P> {
    /// Each table, after the least symbol that its strings may start with.
    pub(super) tables: Vec<(S, Counter<'a, S, P>)>,
}

impl<S: Symbol, P: Position> Multiset<'_, S, P> {
    /// The number of distinct strings.
    pub fn len(&self) -> usize {
        self.tables.iter().map(|(_, counter)| counter.table.len()).sum()
    }

    /// Whether there are no strings.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The net frequency of `string`, in `O(m)` expected time.
    pub fn get(&self, string: &[S]) -> usize {
        let after = self.tables.partition_point(|(least, _)| Some(least) <= string.first());
        self.tables[..after].last().map_or(0, |(_, counter)| counter.get(string))
    }

    /// Each string's first net occurrence and its net frequency, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        let entries = self.tables.iter().flat_map(|(_, counter)| counter.entries());
        entries.map(|entry| (entry.occurrence(), entry.nf.to_usize()))
    }

    /// The memory that the tables take, without the text.
    pub fn size_in_bytes(&self) -> usize {
        self.tables.iter().map(|(_, counter)| counter.table.allocation_size()).sum()
    }
}

impl<S: Symbol, P: Position> fmt::Debug for Multiset<'_, S, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Multiset").field("len", &self.len()).finish()
    }
}

/// One hash table of strings.
pub(super) struct Counter<'a, S, P> {
    symbols: &'a [S],
    strands: Option<Strands<'a>>,
    table: HashTable<Entry<P>>,
    hasher: RandomState,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<P> {
    /// Kept so that a growing table need not read the text again.
    hash: u32,
    start: P,
    len: P,
    pub(super) nf: P,
    /// Any rank in the string's interval.
    pub(super) rank: P,
}

impl<P: Position> Entry<P> {
    #[inline]
    pub(super) fn occurrence(&self) -> Range<usize> {
        self.start.to_usize()..self.start.to_usize() + self.len.to_usize()
    }
}

/// The table reads both ends of a 64-bit hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl<'a, S: Symbol, P: Position> Counter<'a, S, P> {
    pub(super) fn new(symbols: &'a [S], strands: Option<Strands<'a>>) -> Self {
        Self { symbols, strands, table: HashTable::new(), hasher: RandomState::default() }
    }

    /// The bytes for so many strings. A table doubles when 7 of 8 slots are full, and the allocator
    /// may keep the smaller ones before it.
    pub(super) fn size_for(strings: usize) -> usize {
        2 * (strings.div_ceil(7) * 8).next_power_of_two() * (size_of::<Entry<P>>() + 1)
    }

    /// Adds `nf` net occurrences, the first of which is `occurrence`.
    #[inline]
    pub(super) fn add(&mut self, occurrence: Range<usize>, rank: usize, nf: usize) {
        let (symbols, strands) = (self.symbols, self.strands);
        let [start, len, nf, rank] =
            [occurrence.start, occurrence.len(), nf, rank].map(P::from_usize);
        let string = &symbols[occurrence];
        let hash = self.hasher.hash_one(string) as u32;
        let is_same =
            |entry: &Entry<P>| entry.hash == hash && symbols[entry.occurrence()] == *string;
        (self.table.entry(widen(hash), is_same, |entry| widen(entry.hash)))
            .and_modify(|entry| {
                entry.start = earlier(strands, entry.start, start, string.len());
                entry.nf = P::from_usize(entry.nf.to_usize() + nf.to_usize());
            })
            .or_insert(Entry { hash, start, len, nf, rank });
    }

    pub(super) fn get(&self, string: &[S]) -> usize {
        let hash = self.hasher.hash_one(string) as u32;
        let entry =
            self.table.find(widen(hash), |entry| self.symbols[entry.occurrence()] == *string);
        entry.map_or(0, |entry| entry.nf.to_usize())
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry<P>> {
        self.table.iter()
    }
}
