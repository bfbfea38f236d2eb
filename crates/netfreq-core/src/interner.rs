//! Provisional codes for values, given out in order of first appearance and sorted at the end.

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use rayon::prelude::*;

use crate::documents::try_extend;
use crate::error::Error;

/// An ASCII value's provisional code is the value plus one, so that it needs no lookup.
pub(crate) const ASCII_CODES: usize = 128;

/// Values under this are looked up in an array; the rest, large token ids, in a hash table.
const DIRECT_VALUES: usize = char::MAX as usize + 1;

/// The suffix sorters take symbols as `i32`.
const MAX_CODES: usize = i32::MAX as usize - 1;

pub(crate) fn next_code(given: usize) -> Result<u32, Error> {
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

    /// The code here of each code of `other`.
    pub(crate) fn absorb(&mut self, other: &Self, codes: &mut Vec<u32>) -> Result<(), Error> {
        codes.extend(0..=ASCII_CODES as u32);
        other.values.iter().try_for_each(|&value| self.code(value).map(|code| codes.push(code)))
    }

    /// Forgets the values whose codes are over `top_code`.
    pub(crate) fn truncate(&mut self, top_code: usize) {
        for value in self.values.drain(top_code.saturating_sub(ASCII_CODES)..) {
            match self.direct.get_mut(value as usize) {
                Some(code) => *code = 0,
                None => _ = self.hashed.remove(&value),
            }
        }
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
