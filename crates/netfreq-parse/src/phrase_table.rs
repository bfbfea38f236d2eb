//! Numbers the distinct phrases in the order in which they appear.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use netfreq_core::{Budget, Error, Reservation, Shortage, Symbol};

use crate::dictionary::Dictionary;
use crate::list::CONSUMER;

/// A bound on the table's memory while it doubles, when it has both its sizes.
const BYTES_PER_PHRASE: usize = 64;

/// Phrases are compared whole, so equal hashes only cost time. The hash is seeded at random, so no
/// text can be built to have many.
#[derive(Debug)]
pub(crate) struct PhraseTable<S> {
    pub(crate) dictionary: Dictionary<S>,
    /// The hash and the number of each phrase.
    entries: HashTable<(u64, u32)>,
    hasher: RandomState,
    /// Tests clear bits of this, to make hashes collide.
    pub(crate) hash_mask: u64,
    memory: Reservation,
}

impl<S: Symbol> PhraseTable<S> {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self {
            dictionary: Dictionary::new(budget),
            entries: HashTable::new(),
            hasher: RandomState::default(),
            hash_mask: u64::MAX,
            memory: budget.record(CONSUMER, 0),
        }
    }

    #[inline]
    pub(crate) fn hash(&self, phrase: &[S]) -> u64 {
        self.hasher.hash_one(phrase) & self.hash_mask
    }

    #[inline]
    pub(crate) fn find(&self, hash: u64, phrase: &[S]) -> Option<u32> {
        let is_it =
            |&(known, id): &(u64, u32)| known == hash && self.dictionary.phrase(id) == phrase;
        self.entries.find(hash, is_it).map(|&(_, id)| id)
    }

    pub(crate) fn find_or_add(&mut self, hash: u64, phrase: &[S]) -> Result<u32, Error> {
        if let Some(id) = self.find(hash, phrase) {
            return Ok(id);
        }
        let id = self.dictionary.len();
        if id == self.entries.capacity() {
            self.memory.resize(id * BYTES_PER_PHRASE).map_err(Shortage::into_error)?;
        }
        self.dictionary.push(phrase)?;
        self.entries.insert_unique(hash, (hash, id as u32), |&(hash, _)| hash);
        Ok(id as u32)
    }
}
