//! Where each left symbol was seen last.

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

/// Symbols of one byte are their own slots. Others get the next, as they come.
pub(super) struct Lefts {
    /// For each slot, the number of its latest sighting, from 1.
    pub(super) latest: Vec<usize>,
    slots: HashTable<(Box<[u8]>, usize)>,
    spelled_len: usize,
}

impl Lefts {
    pub(super) fn new() -> Self {
        Self { latest: vec![0; 256], slots: HashTable::new(), spelled_len: 0 }
    }

    #[inline]
    pub(super) fn slot(&mut self, left: &[u8]) -> usize {
        if let &[byte] = left { byte.into() } else { self.slot_of_longer(left) }
    }

    fn slot_of_longer(&mut self, left: &[u8]) -> usize {
        let entry = self.slots.entry(
            xxh3_64(left),
            |(known, _)| **known == *left,
            |(known, _)| xxh3_64(known),
        );
        let add = || {
            self.latest.push(0);
            self.spelled_len += left.len();
            (left.into(), self.latest.len() - 1)
        };
        entry.or_insert_with(add).get().1
    }

    /// The most that it takes while it grows, apart from the symbols of one byte.
    #[inline]
    pub(super) fn size_in_bytes(&self) -> usize {
        136 * self.slots.len() + self.spelled_len
    }
}
