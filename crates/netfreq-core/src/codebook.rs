//! Translates other text into the codes of one corpus, so that the two can be compared.

use crate::alphabet::Alphabet;
use crate::error::Error;
use crate::unit::Unit;
use crate::word_interner::WordInterner;
use crate::words::Words;

/// Looks up the codes of an alphabet in constant time. A symbol that the alphabet lacks can match
/// nothing in its corpus, so it gets the code of a boundary, 0.
#[derive(Debug)]
pub struct Codebook {
    alphabet: Alphabet,
    words: WordInterner,
}

impl Codebook {
    /// # Errors
    /// If memory runs out.
    pub fn new(alphabet: &Alphabet) -> Result<Self, Error> {
        let mut words = WordInterner::default();
        for word in (1..=alphabet.len()).map_while(|code| alphabet.word(code)) {
            words.code_in(word.as_bytes(), 0..word.len())?;
        }
        words.spread_out()?;
        Ok(Self { alphabet: alphabet.clone(), words })
    }

    /// Appends the codes of `text`, which is split as a corpus builder splits it.
    pub fn push_str(&self, text: &str, codes: &mut Vec<u32>) {
        match self.alphabet.unit() {
            Unit::Word => {
                codes.extend(Words::new(text).map(|word| self.words.find(text.as_bytes(), word)))
            }
            Unit::Char => self.push_values(text.chars().map(u32::from), codes),
            Unit::Byte => self.push_values(text.bytes().map(u32::from), codes),
            Unit::U16 | Unit::U32 => {
                let code_of = |id: &str| id.parse().map_or(0, |id| self.code_of_value(id));
                codes.extend(text.split_whitespace().map(code_of));
            }
        }
    }

    /// Appends the codes of scalar values, bytes or token ids.
    pub fn push_values(&self, values: impl Iterator<Item = u32>, codes: &mut Vec<u32>) {
        codes.extend(values.map(|value| self.code_of_value(value)));
    }

    #[inline]
    fn code_of_value(&self, value: u32) -> u32 {
        self.alphabet.code_of_value(value).map_or(0, |code| code as u32)
    }

    /// The code here of each code of `other`, from 0 on.
    pub fn translate(&self, other: &Alphabet) -> Vec<u32> {
        let translated = |code| match other.word(code) {
            Some(word) => self.words.find(word.as_bytes(), 0..word.len()),
            None => other.value(code).map_or(0, |value| self.code_of_value(value)),
        };
        (0..=other.len()).map(translated).collect()
    }
}
