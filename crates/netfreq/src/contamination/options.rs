//! The options of a check for contamination, and the reading options that it chooses.

use std::path::PathBuf;

use netfreq_core::Unit;
use netfreq_io::{Normalization, ReadOptions, Words};

use crate::error::Error;

/// How [`Builder::contamination`](crate::Builder::contamination) compares a benchmark with training
/// data, and what it keeps of the matches.
#[derive(Clone, Debug)]
#[must_use]
pub struct ContaminationOptions {
    pub(super) min_len: usize,
    pub(super) min_share: f64,
    pub(super) lists_pairs: bool,
    pub(super) keeps_passages: bool,
    pub(super) clean: Option<PathBuf>,
    pub(super) part: Option<(usize, usize)>,
    casefold: bool,
    ignore_punctuation: bool,
}

impl Default for ContaminationOptions {
    fn default() -> Self {
        Self {
            min_len: 8,
            min_share: 0.5,
            lists_pairs: false,
            keeps_passages: false,
            clean: None,
            part: None,
            casefold: true,
            ignore_punctuation: true,
        }
    }
}

impl ContaminationOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of consecutive words that must match. The default is 8.
    pub fn min_len(self, words: usize) -> Self {
        Self { min_len: words, ..self }
    }

    /// How much of an item one training document must have, from 0 to 1. The default is 0.5. With 0,
    /// every item that is long enough is listed.
    pub fn min_share(self, share: f64) -> Self {
        Self { min_share: share, ..self }
    }

    /// Lists each item with every document that has enough of it, and not only with the best.
    pub fn pairs(self, yes: bool) -> Self {
        Self { lists_pairs: yes, ..self }
    }

    /// Keeps the text around each match, for [`Contamination::write_html`](crate::Contamination::write_html).
    pub fn passages(self, yes: bool) -> Self {
        Self { keeps_passages: yes, ..self }
    }

    /// Also writes the training files without the documents that have enough of any item: one file to
    /// the file `output`, or any number to that folder. They keep their format, as with
    /// [`DedupOptions::keep_format`](crate::DedupOptions::keep_format).
    pub fn clean(self, output: impl Into<PathBuf>) -> Self {
        Self { clean: Some(output.into()), ..self }
    }

    /// Divides the training files into `count` consecutive groups, and reads only group `index`, so that
    /// several machines can share the work. An item's share is then the greatest of any group, and
    /// its numbers of documents add up.
    pub fn part(self, index: usize, count: usize) -> Self {
        Self { part: Some((index, count)), ..self }
    }

    /// Whether case is ignored. The default is that it is.
    pub fn casefold(self, yes: bool) -> Self {
        Self { casefold: yes, ..self }
    }

    /// Whether punctuation is ignored. The default is that it is.
    pub fn ignore_punctuation(self, yes: bool) -> Self {
        Self { ignore_punctuation: yes, ..self }
    }

    /// Adds the choices that make restyled copies match, where `options` do not say otherwise. They are
    /// only for words.
    pub(super) fn complete(&self, options: ReadOptions) -> ReadOptions {
        let mut options = options.or_unit(Unit::Word);
        if options.chosen_unit() == Unit::Word {
            options.words.get_or_insert(Words::Unicode);
            options.normalize.get_or_insert(Normalization::Nfkc);
            options.casefold |= self.casefold && !options.lowercase;
            options.ignore_punctuation |= self.ignore_punctuation && !options.break_at_punctuation;
            options.ignore_invisible = true;
        }
        options
    }

    pub(super) fn check(&self, options: &ReadOptions) -> Result<(), Error> {
        let spell = |name| options.spelling.of(name, None);
        let problem = if self.min_len == 0 {
            format!("{} must be at least 1", spell("min-len"))
        } else if !(0.0..=1.0).contains(&self.min_share) {
            format!("{} must be from 0 to 1, not {}", spell("min-share"), self.min_share)
        } else if self.part.is_some_and(|(index, count)| index >= count) {
            "the index of a part must be less than the number of parts".to_owned()
        } else if options.unique_docs || options.both_strands {
            let option = spell(if options.unique_docs { "unique-docs" } else { "both-strands" });
            format!("{option} does not go with a check for contamination; drop it")
        } else if self.keeps_passages && !matches!(options.chosen_unit(), Unit::Word | Unit::Char) {
            "a page of HTML needs words or characters as the unit; choose another format".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Options(problem))
    }
}
