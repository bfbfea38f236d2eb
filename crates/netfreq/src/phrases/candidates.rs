//! Merges the rows that are equal after trimming, in as many searches as the memory asks for.

use std::hash::BuildHasher;
use std::ops::{ControlFlow, Range, RangeInclusive};

use bytemuck::cast_slice;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use netfreq_core::{Batch, Row, RowFilter, Symbol};

use super::trim::Trimmer;
use crate::error::Error;
use crate::search::Search;
use crate::word_lists::WordLists;

const CANDIDATES: &str = "the candidates for phrases";

/// With the table that finds it, the growth of both, and its place in a ranking.
const BYTES_PER_CANDIDATE: usize = 3 * size_of::<Candidate>();

const LEAST_CAPACITY: usize = if cfg!(test) { 2 } else { 1 << 12 };

/// A string that some rows are trimmed to.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// Unless the string is a row itself, its net frequency is 0, and its frequency is 0 for unknown.
    pub(super) row: Row,
    pub(super) support: usize,
    hash: u64,
}

impl Candidate {
    /// A row that is not merged with any other.
    pub(super) fn of_row(row: Row) -> Self {
        Self { row, support: row.nf(), hash: 0 }
    }

    fn absorb(&mut self, other: &Self) {
        self.support += other.support;
        // This choice does not depend on the order in which the rows arrive.
        let key = |row: &Row| (row.nf() == 0, row.start());
        if key(&other.row) < key(&self.row) {
            self.row = other.row;
        }
    }
}

/// The candidates whose hashes are in a range. When it is full, it gives up half of the range.
struct Table<'a, S> {
    symbols: &'a [S],
    capacity: usize,
    hashes: RangeInclusive<u64>,
    candidates: Vec<Candidate>,
    indexes: HashTable<u32>,
}

/// A table takes its buckets from the low bits of a hash and its tags from the high ones, which are all
/// alike in a narrow range.
fn mixed(hash: u64) -> u64 {
    hash.rotate_left(32)
}

impl<S: Symbol> Table<'_, S> {
    fn add(&mut self, new: &Candidate) {
        if !self.hashes.contains(&new.hash) {
            return;
        }
        let Self { symbols, candidates, indexes, .. } = self;
        let is_equal = |&index: &u32| {
            let old = &candidates[index as usize];
            old.hash == new.hash && symbols[old.row.range()] == symbols[new.row.range()]
        };
        match indexes
            .entry(mixed(new.hash), is_equal, |&index| mixed(candidates[index as usize].hash))
        {
            Entry::Occupied(entry) => candidates[*entry.get() as usize].absorb(new),
            Entry::Vacant(entry) => {
                entry.insert(candidates.len() as u32);
                candidates.push(*new);
            }
        }
        if self.candidates.len() > self.capacity {
            self.halve();
        }
    }

    #[cold]
    fn halve(&mut self) {
        let (first, last) = self.hashes.clone().into_inner();
        self.hashes = first..=first.midpoint(last);
        self.candidates.retain(|candidate| self.hashes.contains(&candidate.hash));
        self.indexes.clear();
        let hash_of = |&index: &u32| mixed(self.candidates[index as usize].hash);
        for index in 0..self.candidates.len() as u32 {
            self.indexes.insert_unique(hash_of(&index), index, hash_of);
        }
    }
}

/// Hands `sink` all candidates that have a length that `search` accepts, each once and in no order. Without
/// a `trimmer` they are its rows.
pub(super) fn for_each_part<S: Symbol>(
    search: Search<'_>,
    symbols: &[S],
    trimmer: Option<&Trimmer<'_, S>>,
    mut sink: impl FnMut(Vec<Candidate>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (budget, state) = (&search.budget(), RandomState::default());
    let lens = search.filter.shortest().max(1)..=search.filter.longest();
    let mut rows = search.within(budget).unordered();
    if trimmer.is_some() {
        rows = rows.filter(RowFilter::default().min_len(*lens.start())).with_lists(WordLists::NONE);
    }
    let to_candidates = |batch: Batch<'_>| {
        let mut candidates = Vec::with_capacity(batch.rows().len());
        for (index, source) in batch.rows().iter().enumerate() {
            if let Some(later) = batch.rows().get(index + 8) {
                netfreq_core::prefetch(symbols, later.start());
            }
            let mut add = |range: Range<usize>| {
                if lens.contains(&range.len()) && !trimmer.is_some_and(|it| it.is_excluded(&range))
                {
                    let hash = state.hash_one(cast_slice::<S, u8>(&symbols[range.clone()]));
                    let row = if range == source.range() { *source } else { Row::of_range(range) };
                    candidates.push(Candidate { row, support: source.nf(), hash });
                }
            };
            match trimmer {
                Some(trimmer) => trimmer.for_each_result(source.range(), add),
                None => add(source.range()),
            }
        }
        candidates
    };

    let room = budget.room().saturating_sub(rows.engine_memory() + rows.lists_memory()) / 2;
    // With less, the rows would have to be searched dozens of times.
    let least = LEAST_CAPACITY.max(symbols.len() >> 7).min(1 << 30);
    let most = symbols.len().min(u32::MAX as usize - 1).max(least);
    let capacity =
        if cfg!(test) { LEAST_CAPACITY } else { (room / BYTES_PER_CANDIDATE).clamp(least, most) };
    let mut next_hash = Some(0);
    while let Some(first) = next_hash {
        let mut memory = budget.record(CANDIDATES, capacity * BYTES_PER_CANDIDATE);
        let mut table = Table {
            symbols,
            capacity,
            hashes: first..=u64::MAX,
            candidates: Vec::new(),
            indexes: HashTable::new(),
        };
        rows.for_each_batch(to_candidates, |candidates: Vec<Candidate>| {
            candidates.iter().for_each(|candidate| table.add(candidate));
            ControlFlow::Continue(())
        })?;
        let Table { hashes, candidates, indexes, .. } = table;
        drop(indexes);
        next_hash = hashes.end().checked_add(1);
        memory.record(2 * size_of_val(&candidates[..]));
        sink(candidates)?;
    }
    Ok(())
}
