//! Which symbols are seen just once beside the nodes of the trie.
//!
//! A corpus of words has a million such pairs. The hash table is not a library's because its slots
//! are fetched a batch ahead, which makes it four times as fast there.

use std::hash::BuildHasher;
use std::mem::{replace, take};

use foldhash::fast::RandomState;
use netfreq_core::prefetch;
use rayon::prelude::*;

/// No suffix in the trie starts at position 0.
const MANY: usize = 0;

/// How many pairs ahead of its turn a slot is fetched.
const AHEAD: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
struct Sighting {
    /// The symbol in the high half and the node in the low, plus one. 0 marks a free slot.
    pair: u64,
    position: usize,
}

fn pair_of(node: usize, symbol: usize) -> u64 {
    ((symbol as u64) << 32 | node as u64) + 1
}

fn node_and_symbol(pair: u64) -> (u32, u32) {
    ((pair - 1) as u32, ((pair - 1) >> 32) as u32)
}

fn filled(mut slots: Vec<Sighting>) -> Vec<Sighting> {
    slots.retain(|slot| slot.pair != 0);
    slots
}

/// For each node and symbol that occur together, the position if there is only one.
#[derive(Debug, Default)]
pub(super) struct Sightings {
    /// Open addressing with linear probing.
    slots: Vec<Sighting>,
    len: usize,
    hasher: RandomState,
    /// What has been added since the last [`settle`](Self::settle).
    pending: Vec<Sighting>,
    /// For each node, which of the first 256 symbols are known to be `MANY`. It spares nearly all
    /// lookups on text.
    known_many: Vec<[u64; 4]>,
}

impl Sightings {
    pub(super) fn new(nodes: usize) -> Self {
        Self { known_many: vec![[0; 4]; nodes], ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, node: usize, symbol: usize, position: usize) {
        let known = self.known_many[node].get(symbol / 64);
        if known.is_none_or(|known| known >> (symbol % 64) & 1 == 0) {
            self.pending.push(Sighting { pair: pair_of(node, symbol), position });
        }
    }

    /// Has what was added count.
    pub(super) fn settle(&mut self) {
        let mut pending = take(&mut self.pending);
        self.note_all(&pending);
        pending.clear();
        self.pending = pending;
    }

    pub(super) fn merged(self, other: Self) -> Self {
        let (mut larger, smaller) =
            if self.len < other.len { (other, self) } else { (self, other) };
        larger.note_all(&filled(smaller.slots));
        larger
    }

    fn note_all(&mut self, sightings: &[Sighting]) {
        let most = self.len + sightings.len();
        if most > self.slots.len() / 4 * 3 {
            let earlier = replace(&mut self.slots, vec![Sighting::default(); 8 + 2 * most]);
            self.len = 0;
            self.note_all(&filled(earlier));
        }
        for (index, sighting) in sightings.iter().enumerate() {
            if let Some(later) = sightings.get(index + AHEAD) {
                prefetch(&self.slots, self.home(later.pair));
            }
            let at = self.place_of(sighting.pair);
            let is_new = self.slots[at].pair == 0;
            self.slots[at] =
                Sighting { position: if is_new { sighting.position } else { MANY }, ..*sighting };
            self.len += usize::from(is_new);
            let (node, symbol) = node_and_symbol(sighting.pair);
            if symbol < 256
                && !is_new
                && let Some(known) = self.known_many.get_mut(node as usize)
            {
                known[symbol as usize / 64] |= 1 << (symbol % 64);
            }
        }
    }

    #[inline(always)]
    fn home(&self, pair: u64) -> usize {
        ((u128::from(self.hasher.hash_one(pair)) * self.slots.len() as u128) >> 64) as usize
    }

    /// The slot that has the pair, or else the free one that would.
    #[inline(always)]
    fn place_of(&self, pair: u64) -> usize {
        let mut at = self.home(pair);
        while self.slots[at].pair != pair && self.slots[at].pair != 0 {
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
        at
    }

    pub(super) fn is_single(&self, node: usize, symbol: usize) -> bool {
        self.len > 0 && self.slots[self.place_of(pair_of(node, symbol))].position != MANY
    }

    /// The symbol, the node and the only position of each pair, sorted.
    pub(super) fn into_sorted(self) -> impl Iterator<Item = (u32, u32, Option<usize>)> {
        let mut list = filled(self.slots);
        list.par_sort_unstable_by_key(|sighting| sighting.pair);
        list.into_iter().map(|Sighting { pair, position }| {
            let (node, symbol) = node_and_symbol(pair);
            (symbol, node, (position != MANY).then_some(position))
        })
    }

    /// An upper bound that covers the table's next growth, and merging.
    pub(super) fn peak_bytes(&self) -> usize {
        self.len * 64 + size_of_val(&self.known_many[..])
    }
}
