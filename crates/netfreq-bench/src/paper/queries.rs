//! Seeded queries, drawn as the paper draws them.

use std::ops::Range;

use anyhow::{Context, Result};
use fastrand::Rng;
use netfreq_core::{Corpus, Symbol};

use crate::data::corpus::position_after;

pub const SHORTEST: usize = 5;
pub const LONGEST: usize = 35;

/// Strings of codes, side by side in memory so that fetching one costs next to nothing.
#[derive(Clone, Debug, Default)]
pub struct Queries<S> {
    codes: Vec<S>,
    ends: Vec<usize>,
}

impl<S: Symbol> Queries<S> {
    pub fn push(&mut self, codes: impl IntoIterator<Item = S>) {
        self.codes.extend(codes);
        self.ends.push(self.codes.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[S] {
        &self.codes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[S]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// The part of a corpus that is not indexed.
pub struct Source<'a> {
    corpus: &'a Corpus,
    range: Range<usize>,
    /// By code: whether it ends a word, as whitespace and boundaries do.
    separates: Vec<bool>,
    has_words: bool,
}

impl<'a> Source<'a> {
    /// What follows the first `indexed_len` symbols.
    pub fn new(corpus: &'a Corpus, indexed_len: usize) -> Self {
        let range = position_after(corpus, indexed_len)..corpus.text_len() - 1;
        let is_space =
            |value: u32| u8::try_from(value).is_ok_and(|byte| byte.is_ascii_whitespace());
        let codes = 0..=corpus.alphabet().len();
        let separates: Vec<_> =
            codes.map(|code| corpus.alphabet().value(code).is_none_or(is_space)).collect();
        let spaces =
            corpus.codes(range.clone()).filter(|&code| code != 0 && separates[code]).count();
        Self { corpus, has_words: spaces * 20 >= range.len(), range, separates }
    }

    pub fn description(&self) -> &'static str {
        if self.has_words { "runs of whole words" } else { "random substrings" }
    }

    /// `count` queries in the codes of `indexed`. A symbol that it lacks becomes a boundary,
    /// which matches nothing.
    pub fn draw<S: Symbol>(&self, indexed: &Corpus, count: usize, seed: u64) -> Result<Queries<S>> {
        let recode = |code| indexed.alphabet().code_of_value(self.corpus.alphabet().value(code)?);
        let new_codes: Vec<_> =
            (0..self.separates.len()).map(|code| recode(code).unwrap_or(0)).collect();
        let (mut queries, mut rng) = (Queries::default(), Rng::with_seed(seed));
        for _ in 0..count {
            let range =
                ((0..100_000).find_map(|_| self.try_draw(&mut rng))).with_context(|| {
                    format!("it has too few {} to draw queries", self.description())
                })?;
            queries.push(self.corpus.codes(range).map(|code| S::from_usize(new_codes[code])));
        }
        Ok(queries)
    }

    fn try_draw(&self, rng: &mut Rng) -> Option<Range<usize>> {
        let start = rng.usize(self.range.clone());
        let window = start..(start + LONGEST).min(self.range.end);
        let room = || self.corpus.codes(window.clone()).take_while(|&code| code != 0).count();
        if !self.has_words {
            let len = rng.usize(SHORTEST..=LONGEST);
            return (len <= room()).then_some(start..start + len);
        }
        let separates = |at: usize| self.corpus.codes(at..at + 1).all(|code| self.separates[code]);
        if separates(start) || !separates(start - 1) {
            return None;
        }
        let ends = (start + SHORTEST..=start + room())
            .filter(|&end| separates(end) && !separates(end - 1));
        Some(start..rng.choice(ends.collect::<Vec<_>>())?)
    }
}

#[cfg(test)]
mod tests {
    use netfreq_core::Unit;

    use super::*;

    fn drawn(first_half: &str, second_half: &[&str], seed: u64) -> Result<Vec<String>> {
        let corpus = Corpus::from_documents(Unit::Char, [first_half].iter().chain(second_half))?;
        let indexed = Corpus::from_documents(Unit::Char, [first_half])?;
        let queries = Source::new(&corpus, indexed.len()).draw::<u8>(&indexed, 300, seed)?;
        let letter =
            |&code: &u8| indexed.alphabet().value(code.into()).map_or('?', |v| v as u8 as char);
        Ok(queries.iter().map(|query| query.iter().map(letter).collect()).collect())
    }

    #[test]
    fn text_gives_runs_of_whole_words_from_the_second_half() {
        let mut queries = drawn("tac eht no", &["on the cat", "a  coat x"], 1).unwrap();
        assert_ne!(queries, drawn("tac eht no", &["on the cat", "a  coat x"], 2).unwrap());
        queries.sort();
        queries.dedup();
        assert_eq!(queries, ["a  coat", "a  coat ?", "coat ?", "on the", "on the cat", "the cat"]);
    }

    #[test]
    fn dna_gives_substrings_of_every_allowed_length() {
        let queries = drawn("ACGT", &[&"ACGT".repeat(100)], 1).unwrap();
        let lengths = queries.iter().map(String::len);
        assert_eq!((lengths.clone().min(), lengths.max()), (Some(SHORTEST), Some(LONGEST)));
        assert!(drawn("ACGT", &["ACG", "T"], 1).is_err());
    }
}
