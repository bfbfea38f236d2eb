//! The mapping between symbols and their codes.

use std::cmp::Ordering;
use std::fmt;
use std::sync::OnceLock;

use bytes::Bytes;

use crate::error::Error;
use crate::sections::{Section, check_layout, ensure, stored_str, view};
use crate::symbol::Symbol;
use crate::unit::Unit;

/// The distinct symbols of a corpus, numbered from 1 in symbol order.
#[derive(Clone)]
pub struct Alphabet {
    unit: Unit,
    pub(crate) entries: Bytes,
    pub(crate) words: Bytes,
    /// The codes of the values under 256, with 0 for an absent one.
    byte_codes: Box<[u32; 256]>,
    /// The same for the values under 65,536, made on first use.
    plane_codes: OnceLock<Box<[u32]>>,
}

impl Alphabet {
    pub(crate) fn new(unit: Unit, entries: Bytes, words: Bytes) -> Result<Self, Error> {
        check_layout::<u64>(&entries)?;
        let mut byte_codes = Box::new([0; 256]);
        if unit != Unit::Word {
            fill_codes(view(&entries), &mut byte_codes[..]);
        }
        Ok(Self { unit, entries, words, byte_codes, plane_codes: OnceLock::new() })
    }

    /// That of a stored corpus, without its text: see [`Corpus::from_sections`](crate::Corpus::from_sections).
    #[doc(hidden)]
    pub fn from_sections<B: AsRef<[u8]> + Send + 'static>(
        unit: Unit,
        mut section: impl FnMut(Section) -> B,
    ) -> Result<Self, Error> {
        let [entries, words] =
            [Section::Alphabet, Section::Words].map(|name| Bytes::from_owner(section(name)));
        Self::new(unit, entries, words)
    }

    fn entries(&self) -> &[u64] {
        view(&self.entries)
    }

    /// Whether both are clones of one alphabet, which takes constant time to tell.
    #[doc(hidden)]
    pub fn is_same(&self, other: &Self) -> bool {
        self.unit == other.unit && std::ptr::eq(&self.entries[..], &other.entries[..])
    }

    /// What one symbol is.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// The number of distinct symbols: σ.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len() / size_of::<u64>()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The scalar value, byte or token id with this code. `None` for a boundary and for words.
    #[inline]
    pub fn value(&self, code: usize) -> Option<u32> {
        let entry = self.entries().get(code.wrapping_sub(1))?;
        (self.unit != Unit::Word).then_some(*entry as u32)
    }

    /// The word with this code. `None` for a boundary and for other units.
    pub fn word(&self, code: usize) -> Option<&str> {
        let (start, end) = self.word_span(code)?;
        stored_str(&self.words, start, end)
    }

    #[inline]
    fn word_span(&self, code: usize) -> Option<(u64, u64)> {
        let ends = self.entries();
        let end = *ends.get(code.wrapping_sub(1))?;
        let start = if code == 1 { 0 } else { ends[code - 2] };
        (self.unit == Unit::Word).then_some((start, end))
    }

    /// The code of a scalar value, byte or token id, if it occurs.
    #[inline]
    pub fn code_of_value(&self, value: u32) -> Option<usize> {
        let code = match value {
            _ if self.unit == Unit::Word => 0,
            0..=0xFF => self.byte_codes[value as usize] as usize,
            0x100..=0xFFFF => self.plane_codes()[value as usize] as usize,
            _ => self.entries().binary_search(&value.into()).map_or(0, |index| index + 1),
        };
        (code != 0).then_some(code)
    }

    fn plane_codes(&self) -> &[u32] {
        self.plane_codes.get_or_init(|| {
            let mut codes = vec![0; 1 << 16];
            fill_codes(self.entries(), &mut codes);
            codes.into()
        })
    }

    /// The code of a word, if it occurs. Takes `O(log σ)` comparisons.
    pub fn code_of_word(&self, word: &str) -> Option<usize> {
        let (mut low, mut high) = (1, self.len() + 1);
        while low < high {
            let middle = low.midpoint(high);
            let (start, end) = self.word_span(middle)?;
            match self.words.get(start as usize..end as usize)?.cmp(word.as_bytes()) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// Appends the codes of `string`, split as [`CorpusBuilder::push_str`] splits it.
    ///
    /// Returns whether all of its symbols occur. If not, neither does the string, and what was
    /// appended means nothing. `S` must be the symbol type of the corpus's text, or wider.
    ///
    /// [`CorpusBuilder::push_str`]: crate::CorpusBuilder::push_str
    #[inline]
    #[must_use]
    pub fn encode_str<S: Symbol>(&self, string: &str, codes: &mut Vec<S>) -> bool {
        match self.unit {
            Unit::Char if !string.is_ascii() => {
                self.encode_values(string.chars().map(u32::from), codes)
            }
            Unit::Char | Unit::Byte => self.encode_bytes(string.as_bytes(), codes),
            Unit::Word => append(string.split_whitespace().map(|w| self.code_of_word(w)), codes),
            Unit::U16 | Unit::U32 => {
                let code_of = |token: &str| self.code_of_value(token.parse().ok()?);
                append(string.split_whitespace().map(code_of), codes)
            }
        }
    }

    /// Like [`encode_str`](Self::encode_str), with each byte taken as one value.
    #[inline]
    #[must_use]
    pub fn encode_bytes<S: Symbol>(&self, bytes: &[u8], codes: &mut Vec<S>) -> bool {
        let mut all_occur = true;
        codes.extend(bytes.iter().map(|&byte| {
            let code = self.byte_codes[usize::from(byte)];
            all_occur &= code != 0;
            S::from_usize(code as usize)
        }));
        all_occur
    }

    /// Like [`encode_str`](Self::encode_str), for scalar values, bytes or token ids.
    #[must_use]
    pub fn encode_values<S: Symbol>(
        &self,
        values: impl IntoIterator<Item = u32>,
        codes: &mut Vec<S>,
    ) -> bool {
        append(values.into_iter().map(|value| self.code_of_value(value)), codes)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let sound = if self.unit == Unit::Word {
            let words = || (1..=self.len()).map(|code| self.word(code));
            words().all(|word| word.is_some_and(|word| !word.is_empty()))
                && words().is_sorted_by(|a, b| a < b)
        } else {
            let admitted = |&value| u32::try_from(value).is_ok_and(|value| self.unit.admits(value));
            self.entries().iter().all(admitted) && self.entries().is_sorted_by(|a, b| a < b)
        };
        ensure(sound, "the alphabet is not a sorted list of symbols")
    }
}

/// Sets `codes[value]` for each of the sorted `values` that is in range.
fn fill_codes(values: &[u64], codes: &mut [u32]) {
    for (code, &value) in (1..).zip(values.iter().take(codes.len())) {
        if let Some(slot) = codes.get_mut(value as usize) {
            *slot = code;
        }
    }
}

fn append<S: Symbol>(mut found: impl Iterator<Item = Option<usize>>, codes: &mut Vec<S>) -> bool {
    found.all(|code| code.map(|code| codes.push(S::from_usize(code))).is_some())
}

impl fmt::Debug for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Alphabet").field("unit", &self.unit).field("len", &self.len()).finish()
    }
}
