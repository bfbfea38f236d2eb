//! Provisional codes for words, given out in order of first appearance and sorted at the end.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use rayon::prelude::*;

use crate::documents::try_extend;
use crate::error::Error;
use crate::interner::{Renumbering, next_code};
use crate::pages::Pages;
use crate::prefetch;

/// The longest word that a [`Slot`] holds itself.
const SHORT: usize = 12;

/// The table of a list with repeats. It fits in the second-level cache.
const CACHE_SLOTS: usize = 1 << 14;

/// How many words ahead of its lookup a slot is fetched.
const AHEAD: usize = 16;

/// A word's key in the low 12 bytes and its code in the high 4, or zero if it is free.
///
/// The key of a short word is its bytes, each XORed with a space so that none is zero. That of a
/// longer word is a zero byte and its hash, so an equal key does not yet prove an equal word.
type Slot = u128;
const KEY_BITS: u32 = 8 * SHORT as u32;
const KEY_MASK: Slot = (1 << KEY_BITS) - 1;

#[derive(Debug, Default)]
pub(crate) struct WordInterner {
    bytes: Vec<u8>,
    /// Where each word ends in `bytes`, by provisional code less one.
    ends: Vec<usize>,
    /// Open addressing with linear probing. `None` until the first word.
    slots: Option<Pages<Slot>>,
    hasher: RandomState,
    /// Whether a word takes the slot of another, which gets a further code if it comes again.
    has_repeats: bool,
}

impl WordInterner {
    /// A list that is quicker to fill, and is only for another to [`absorb`](Self::absorb).
    pub(crate) fn with_repeats() -> Self {
        Self { has_repeats: true, ..Self::default() }
    }

    pub(crate) fn top_code(&self) -> usize {
        self.ends.len()
    }

    /// An upper bound that covers the table's next growth and the renumbering.
    pub(crate) fn peak_bytes(&self) -> usize {
        let table = 5 * self.ends.len() / 2 * size_of::<Slot>();
        let sorted = self.bytes.len() + 28 * self.ends.len();
        self.bytes.len() + 8 * self.ends.len() + table.max(sorted)
    }

    fn span(&self, code: u32) -> Range<usize> {
        let index = code as usize - 1;
        (if index == 0 { 0 } else { self.ends[index - 1] })..self.ends[index]
    }

    fn word(&self, code: u32) -> &[u8] {
        &self.bytes[self.span(code)]
    }

    #[inline(always)]
    fn key(&self, text: &[u8], word: Range<usize>) -> Slot {
        if word.len() > SHORT {
            return Slot::from(self.hasher.hash_one(&text[word])) << 8;
        }
        let mask = LEN_MASKS[word.len()];
        (load_padded(text, word.start) ^ Slot::from_le_bytes([b' '; 16])) & mask
    }

    #[inline(always)]
    fn home(&self, key: Slot, slots: &[Slot]) -> usize {
        ((u128::from(self.hasher.hash_one(key)) * slots.len() as u128) >> 64) as usize
    }

    /// The code of the word at a range of `text`.
    #[inline(always)]
    pub(crate) fn code_in(&mut self, text: &[u8], word: Range<usize>) -> Result<u32, Error> {
        let key = self.key(text, word.clone());
        if let Some(slots) = &self.slots {
            let slot = slots[self.home(key, slots)];
            if slot & KEY_MASK == key && word.len() <= SHORT {
                return Ok((slot >> KEY_BITS) as u32);
            }
        }
        self.find_or_add(key, &text[word])
    }

    /// The code of the word at a range of `text`, or 0 if it has none.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], word: Range<usize>) -> u32 {
        let Some(slots) = &self.slots else { return 0 };
        let key = self.key(text, word.clone());
        let mut at = self.home(key, slots);
        loop {
            let (slot, code) = (slots[at], (slots[at] >> KEY_BITS) as u32);
            // A free slot has the code 0, so both usual outcomes take the same branch.
            if (slot & KEY_MASK == key) | (slot == 0)
                && (word.len() <= SHORT || slot == 0 || self.word(code) == &text[word.clone()])
            {
                return code;
            }
            at = if at + 1 == slots.len() { 0 } else { at + 1 };
        }
    }

    /// Makes the table so sparse that a lookup seldom needs a second slot.
    pub(crate) fn spread_out(&mut self) -> Result<(), Error> {
        self.rebuild(self.table_len().max((16 * self.ends.len()).min(1 << 17)))
    }

    #[inline(never)]
    fn find_or_add(&mut self, key: Slot, word: &[u8]) -> Result<u32, Error> {
        match &self.slots {
            None => self.rebuild(self.table_len())?,
            Some(slots) if self.ends.len() >= slots.len() / 4 * 3 && !self.has_repeats => {
                self.grow()?
            }
            Some(_) => {}
        }
        let slots = self.slots.as_ref().expect("the table has been built");
        let mut at = self.home(key, slots);
        while slots[at] != 0 {
            let code = (slots[at] >> KEY_BITS) as u32;
            if slots[at] & KEY_MASK == key && (word.len() <= SHORT || self.word(code) == word) {
                return Ok(code);
            } else if self.has_repeats {
                break;
            }
            at = if at + 1 == slots.len() { 0 } else { at + 1 };
        }
        let code = next_code(self.top_code())?;
        try_extend(&mut self.bytes, word)?;
        try_extend(&mut self.ends, &[self.bytes.len()])?;
        self.slots.as_mut().expect("as above")[at] = key | Slot::from(code) << KEY_BITS;
        Ok(code)
    }

    fn table_len(&self) -> usize {
        if self.has_repeats { CACHE_SLOTS } else { 256 + 5 * self.ends.len() / 2 }
    }

    /// Makes the table anew from the list.
    #[cold]
    fn rebuild(&mut self, len: usize) -> Result<(), Error> {
        let mut slots = Pages::<Slot>::zeroed(len)?;
        for code in 1..=if self.has_repeats { 0 } else { self.top_code() as u32 } {
            self.insert(
                self.key(&self.bytes, self.span(code)) | Slot::from(code) << KEY_BITS,
                &mut slots,
            );
        }
        self.slots = Some(slots);
        Ok(())
    }

    /// Spreads the table out where it is. Homes keep their order, so this is one pass from its end.
    #[cold]
    fn grow(&mut self) -> Result<(), Error> {
        let mut slots = self.slots.take().expect("only a table that is there fills up");
        let (old_len, mut displaced) = (slots.len(), Vec::new());
        slots.resize(self.table_len())?;
        slots[old_len..].fill(0);
        for at in (0..old_len).rev() {
            let slot = std::mem::take(&mut slots[at]);
            if slot == 0 {
                continue;
            }
            // A probe must not pass a slot that is yet to move.
            let home = self.home(slot & KEY_MASK, &slots);
            match slots[home..].iter_mut().find(|other| **other == 0).filter(|_| home >= at) {
                Some(free) => *free = slot,
                None => displaced.push(slot),
            }
        }
        displaced.into_iter().for_each(|slot| self.insert(slot, &mut slots));
        self.slots = Some(slots);
        Ok(())
    }

    fn insert(&self, slot: Slot, slots: &mut [Slot]) {
        let mut probes = (self.home(slot & KEY_MASK, slots)..slots.len()).chain(0..);
        slots[probes.find(|&at| slots[at] == 0).expect("the table is never full")] = slot;
    }

    /// The code here of each code of `other`.
    pub(crate) fn absorb(&mut self, other: &Self, codes: &mut Vec<u32>) -> Result<(), Error> {
        codes.push(0);
        for code in 1..=other.top_code() {
            if let Some(slots) = self.slots.as_ref().filter(|_| code + AHEAD <= other.top_code()) {
                let later = self.key(&other.bytes, other.span((code + AHEAD) as u32));
                prefetch(slots, self.home(later, slots));
            }
            codes.push(self.code_in(&other.bytes, other.span(code as u32))?);
        }
        Ok(())
    }

    /// Forgets the words whose codes are over `top_code`.
    pub(crate) fn truncate(&mut self, top_code: usize) {
        if top_code < self.top_code() {
            self.ends.truncate(top_code);
            self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
            match &mut self.slots {
                Some(slots) if self.has_repeats => slots.fill(0),
                slots => *slots = None,
            }
        }
    }

    pub(crate) fn renumber(mut self) -> Renumbering {
        self.slots = None;
        // Sorted as numbers by their first bytes, most words are never looked at again.
        let head = |code: u32| {
            let word = self.span(code);
            let head = load_padded(&self.bytes, word.start) & LEN_MASKS[word.len().min(SHORT)];
            head.swap_bytes() | u128::from(code)
        };
        let mut order: Vec<u128> = (1..=self.top_code() as u32).into_par_iter().map(head).collect();
        order.par_sort_unstable();
        (order.par_chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1))
            .for_each(|ties| ties.par_sort_unstable_by_key(|&tie| self.word(tie as u32)));

        let mut new_codes = vec![0; order.len() + 1];
        let mut words = Vec::with_capacity(self.bytes.len());
        let mut entries = Vec::with_capacity(order.len());
        let code_at = |rank: usize| order.get(rank).map_or(1, |&head| head as u32);
        for rank in 0..order.len() {
            prefetch(&self.ends, code_at(rank + 2 * AHEAD) as usize - 1);
            prefetch(&self.bytes, self.span(code_at(rank + AHEAD)).start);
            new_codes[code_at(rank) as usize] = rank as u32 + 1;
            words.extend_from_slice(self.word(code_at(rank)));
            entries.push(words.len() as u64);
        }
        Renumbering { new_codes, entries, words }
    }
}

/// By length, the low bytes of a number.
static LEN_MASKS: [u128; SHORT + 1] = {
    let (mut masks, mut len) = ([0; SHORT + 1], 0);
    while len <= SHORT {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

/// The 16 bytes from `start`, the first in the low bits, and zeros for those past the end.
#[inline(always)]
fn load_padded(text: &[u8], start: usize) -> u128 {
    let rest = &text[start..];
    u128::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    }))
}
