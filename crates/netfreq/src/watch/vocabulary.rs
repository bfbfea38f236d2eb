//! The codes of the symbols in a window.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use netfreq_core::{CorpusBuilder, Error, Unit};

/// A symbol as it is read.
#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Value(u32),
    Word(&'a str),
}

impl Token<'_> {
    /// Calls `with` on bytes that sort as the symbols of a corpus do.
    pub(super) fn with_key<T>(self, with: impl FnOnce(&[u8]) -> T) -> T {
        match self {
            Self::Value(value) => with(&value.to_be_bytes()),
            Self::Word(word) => with(word.as_bytes()),
        }
    }
}

#[derive(Debug, Default)]
struct Entry {
    key: Box<[u8]>,
    /// Its occurrences in the window. The code is free again after the last.
    count: u32,
}

/// A character, a byte or a short id is its own code. Words and long ids are numbered.
#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    unit: Unit,
    entries: Vec<Entry>,
    codes: HashTable<u32>,
    free_codes: Vec<u32>,
    hasher: RandomState,
    key_bytes: usize,
}

/// With the allocator's share.
fn heap_bytes(key: &[u8]) -> usize {
    key.len().max(16) + 16
}

impl Vocabulary {
    pub(super) fn new(unit: Unit) -> Self {
        Self { unit, ..Self::default() }
    }

    fn is_numbered(&self) -> bool {
        matches!(self.unit, Unit::Word | Unit::U32)
    }

    /// The code of a symbol that may be in the window.
    pub(super) fn find(&self, token: Token<'_>) -> Option<u32> {
        match token {
            Token::Value(value) if !self.is_numbered() => Some(value),
            _ => token.with_key(|key| {
                let has_key = |&code: &u32| *self.entries[code as usize].key == *key;
                self.codes.find(self.hasher.hash_one(key), has_key).copied()
            }),
        }
    }

    /// The code of a symbol that enters the window.
    #[inline]
    pub(super) fn acquire(&mut self, token: Token<'_>) -> u32 {
        match token {
            Token::Value(value) if !self.is_numbered() => value,
            _ => {
                let code =
                    self.find(token).unwrap_or_else(|| token.with_key(|key| self.insert(key)));
                self.entries[code as usize].count += 1;
                code
            }
        }
    }

    fn insert(&mut self, key: &[u8]) -> u32 {
        let Self { entries, codes, hasher, .. } = self;
        let code = self.free_codes.pop().unwrap_or_else(|| {
            entries.push(Entry::default());
            entries.len() as u32 - 1
        });
        entries[code as usize].key = key.into();
        let hash_of = |&code: &u32| hasher.hash_one(&*entries[code as usize].key);
        codes.insert_unique(hash_of(&code), code, hash_of);
        self.key_bytes += heap_bytes(key);
        code
    }

    /// A symbol leaves the window.
    #[inline]
    pub(super) fn release(&mut self, code: u32) {
        let Some(entry) = self.entries.get_mut(code as usize) else { return };
        entry.count -= 1;
        if entry.count == 0 {
            let key = std::mem::take(&mut entry.key);
            let listed = self.codes.find_entry(self.hasher.hash_one(&*key), |&other| other == code);
            listed.expect("a code in use is listed").remove();
            self.key_bytes -= heap_bytes(&key);
            self.free_codes.push(code);
        }
    }

    pub(super) fn token(&self, code: u32) -> Token<'_> {
        let key = || &*self.entries[code as usize].key;
        match self.unit {
            Unit::Word => Token::Word(str::from_utf8(key()).expect("it was a word")),
            Unit::U32 => Token::Value(u32::from_be_bytes(key().try_into().expect("it was an id"))),
            _ => Token::Value(code),
        }
    }

    /// The lexicographic order of two strings.
    pub(super) fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let key = |&code: &u32| &self.entries[code as usize].key;
        if self.is_numbered() { a.iter().map(key).cmp(b.iter().map(key)) } else { a.cmp(b) }
    }

    pub(super) fn push_to(&self, builder: &mut CorpusBuilder, codes: &[u32]) -> Result<(), Error> {
        codes.chunks(1024).try_for_each(|codes| {
            if self.is_numbered() {
                codes.iter().try_for_each(|&code| match self.token(code) {
                    Token::Word(word) => builder.push_str(word),
                    Token::Value(id) => builder.push_values([id]),
                })
            } else if codes.iter().fold(0, |bits, code| bits | code) < 0x80 {
                builder.push_sequence(&Vec::from_iter(codes.iter().map(|&code| code as u8)))
            } else {
                builder.push_values(codes.iter().copied())
            }
        })
    }

    /// With the second table that growing takes.
    pub(super) fn size_in_bytes(&self) -> usize {
        let lists = size_of_val(&self.entries[..]) + size_of_val(&self.free_codes[..]);
        lists + 3 * self.codes.allocation_size() + self.key_bytes
    }
}
