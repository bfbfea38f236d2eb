//! Provisional codes, given out in order of first appearance and sorted at the end.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::{HashMap, HashTable};
use rayon::prelude::*;

use crate::Error;
use crate::documents::try_extend;

/// An ASCII value's provisional code is the value plus one, so that it needs no lookup.
pub(crate) const ASCII_CODES: usize = 128;

/// Values under this are looked up in an array; the rest, large token ids, in a hash table.
const DIRECT_VALUES: usize = char::MAX as usize + 1;

/// The suffix sorters take symbols as `i32`.
const MAX_CODES: usize = i32::MAX as usize - 1;

fn next_code(given: usize) -> Result<u32, Error> {
    if given >= MAX_CODES {
        return Err(Error::TooLarge("more than 2^31 - 2 distinct symbols"));
    }
    Ok(given as u32 + 1)
}

/// The final code of each provisional one, and the arrays of the alphabet.
pub(crate) struct Renumbering {
    pub(crate) new_codes: Vec<u32>,
    pub(crate) entries: Vec<u64>,
    pub(crate) words: Vec<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct ValueInterner {
    /// The values that are not ASCII, by provisional code.
    values: Vec<u32>,
    direct: Vec<u32>,
    hashed: HashMap<u32, u32, RandomState>,
}

impl ValueInterner {
    pub(crate) fn top_code(&self) -> usize {
        ASCII_CODES + self.values.len()
    }

    /// An upper bound that covers the table's next doubling and the renumbering.
    pub(crate) fn peak_bytes(&self) -> usize {
        4 * self.direct.len() + 16 * self.values.len() + 32 * self.hashed.len()
    }

    #[inline]
    pub(crate) fn code(&mut self, value: u32) -> Result<u32, Error> {
        match self.direct.get(value as usize) {
            Some(&code) if code != 0 => Ok(code),
            _ => self.find_or_add(value),
        }
    }

    fn find_or_add(&mut self, value: u32) -> Result<u32, Error> {
        if let Some(&code) = self.hashed.get(&value) {
            return Ok(code);
        }
        let index = value as usize;
        let code = if index < ASCII_CODES {
            value + 1
        } else {
            let code = next_code(self.top_code())?;
            try_extend(&mut self.values, &[value])?;
            code
        };
        if index < DIRECT_VALUES {
            self.direct.resize(self.direct.len().max(index + 1), 0);
            self.direct[index] = code;
        } else {
            self.hashed.try_reserve(1).map_err(|_| Error::OutOfMemory(self.peak_bytes()))?;
            self.hashed.insert(value, code);
        }
        Ok(code)
    }

    /// `present[code]` tells which of the ASCII codes occur.
    pub(crate) fn renumber(self, present: &[bool]) -> Renumbering {
        let mut new_codes = vec![0; self.top_code() + 1];
        drop(self.hashed);
        let ascii = (1..=ASCII_CODES as u32).filter(|&code| present[code as usize]);
        let pairs = (ascii.map(|code| (code - 1, code)))
            .chain(self.values.into_iter().zip(ASCII_CODES as u32 + 1..));
        let mut entries: Vec<u64> =
            pairs.map(|(value, code)| u64::from(value) << 32 | u64::from(code)).collect();
        entries.par_sort_unstable();
        for (new_code, entry) in (1..).zip(&mut entries) {
            new_codes[*entry as u32 as usize] = new_code;
            *entry >>= 32;
        }
        Renumbering { new_codes, entries, words: Vec::new() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct WordInterner {
    bytes: Vec<u8>,
    /// Where each word ends in `bytes`, by provisional code less one.
    ends: Vec<usize>,
    codes: HashTable<u32>,
    hasher: RandomState,
}

#[inline]
fn word_at<'a>(bytes: &'a [u8], ends: &[usize], code: u32) -> &'a [u8] {
    let index = code as usize - 1;
    &bytes[if index == 0 { 0 } else { ends[index - 1] }..ends[index]]
}

impl WordInterner {
    pub(crate) fn top_code(&self) -> usize {
        self.ends.len()
    }

    /// An upper bound that covers the table's next doubling and the renumbering.
    pub(crate) fn peak_bytes(&self) -> usize {
        2 * self.bytes.len() + 28 * self.ends.len()
    }

    #[inline]
    pub(crate) fn code(&mut self, word: &[u8]) -> Result<u32, Error> {
        let hash = self.hasher.hash_one(word);
        match self.codes.find(hash, |&code| word_at(&self.bytes, &self.ends, code) == word) {
            Some(&code) => Ok(code),
            None => self.add(word, hash),
        }
    }

    fn add(&mut self, word: &[u8], hash: u64) -> Result<u32, Error> {
        let code = next_code(self.top_code())?;
        let refused = Error::OutOfMemory(self.peak_bytes());
        let Self { bytes, ends, codes, hasher } = self;
        try_extend(bytes, word)?;
        try_extend(ends, &[bytes.len()])?;
        let rehash = |&code: &u32| hasher.hash_one(word_at(bytes, ends, code));
        codes.try_reserve(1, rehash).map_err(|_| refused)?;
        codes.insert_unique(hash, code, rehash);
        Ok(code)
    }

    pub(crate) fn renumber(self) -> Renumbering {
        drop(self.codes);
        let word = |code: u32| word_at(&self.bytes, &self.ends, code);
        let mut order: Vec<u32> = (1..=self.ends.len() as u32).collect();
        order.par_sort_unstable_by_key(|&code| word(code));
        let mut new_codes = vec![0; order.len() + 1];
        let mut words = Vec::with_capacity(self.bytes.len());
        let mut entries = Vec::with_capacity(order.len());
        for (new_code, code) in (1..).zip(order) {
            new_codes[code as usize] = new_code;
            words.extend_from_slice(word(code));
            entries.push(words.len() as u64);
        }
        Renumbering { new_codes, entries, words }
    }
}
