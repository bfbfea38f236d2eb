//! Remembers, for each symbol, the latest context record that had it as its left symbol.

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

/// Gives each symbol a slot. A one-byte symbol's slot is that byte, and others get the next free one.
pub(super) struct LeftSymbols {
    /// For each slot, the number of the latest record. Records are numbered from 1.
    pub(super) latest: Vec<usize>,
    slots: HashTable<(Box<[u8]>, usize)>,
    spelled_len: usize,
}

impl LeftSymbols {
    pub(super) fn new() -> Self {
        Self { latest: vec![0; 256], slots: HashTable::new(), spelled_len: 0 }
    }

    #[inline]
    pub(super) fn slot(&mut self, left: &[u8]) -> usize {
        if let &[byte] = left { byte.into() } else { self.slot_of_longer(left) }
    }

    fn slot_of_longer(&mut self, left: &[u8]) -> usize {
        let is_same = |(known, _): &(Box<[u8]>, usize)| **known == *left;
        let entry = self.slots.entry(xxh3_64(left), is_same, |(known, _)| xxh3_64(known));
        let add = || {
            self.latest.push(0);
            self.spelled_len += left.len();
            (left.into(), self.latest.len() - 1)
        };
        entry.or_insert_with(add).get().1
    }

    /// Its peak memory while the table grows, not counting the one-byte symbols.
    #[inline]
    pub(super) fn size_in_bytes(&self) -> usize {
        136 * self.slots.len() + self.spelled_len
    }
}
