//! Chooses reading options for a phrase search, based on a sample of the input.

mod layout;
mod sample;
pub(super) mod script;
mod survey;

use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::{Docs, ReadOptions, Words};

use self::sample::{SAMPLE_LEN, Sample};
pub(super) use self::survey::{read_prefix, survey};

/// Chooses the reading options that are not set, so that the best strings are words and phrases.
///
/// Symbols are Unicode words, or characters if the script has no spaces. Case is folded,
/// punctuation is a gap, each line of plain text is a document unless it is hard-wrapped, and
/// copies of documents are read as empty. Of a table, it takes the column with the most text. In a
/// log, numbers are gaps, and copies stay.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PhraseChoices {
    casefold: bool,
    break_at_punctuation: bool,
    unique_docs: bool,
}

impl Default for PhraseChoices {
    fn default() -> Self {
        Self { casefold: true, break_at_punctuation: true, unique_docs: true }
    }
}

impl PhraseChoices {
    /// Allows every choice.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether case may be folded.
    pub fn casefold(self, yes: bool) -> Self {
        Self { casefold: yes, ..self }
    }

    /// Whether punctuation may be a gap.
    pub fn break_at_punctuation(self, yes: bool) -> Self {
        Self { break_at_punctuation: yes, ..self }
    }

    /// Whether repeated documents may be read as empty.
    pub fn unique_docs(self, yes: bool) -> Self {
        Self { unique_docs: yes, ..self }
    }

    /// Completes `options` for documents in memory, from an evenly spread sample of them. The line
    /// structure is only examined if there is a single document.
    ///
    /// # Errors
    /// [`Error::Options`] if options contradict each other.
    pub fn for_documents<D: AsRef<str>>(
        self,
        options: ReadOptions,
        documents: &[D],
    ) -> Result<ReadOptions, Error> {
        let (mut sample, count) = (Sample::default(), documents.len().clamp(1, 1 << 10));
        for text in documents.iter().step_by(documents.len().div_ceil(count).max(1)).map(D::as_ref)
        {
            let end = (SAMPLE_LEN / count..text.len()).find(|&end| text.is_char_boundary(end));
            sample.add(&text[..end.unwrap_or(text.len())], count == 1);
        }
        self.complete(options, &sample)
    }

    pub(super) fn complete(
        self,
        mut options: ReadOptions,
        sample: &Sample,
    ) -> Result<ReadOptions, Error> {
        // The unit `word` takes each unspaced letter as a word, so it also suits mixed scripts.
        let is_unspaced = sample.unspaced_letters > 4 * sample.words && options.words.is_none();
        let has_sequences =
            sample.has_sequences || options.both_strands || options.soft_masked.is_some();
        let usual = if is_unspaced || has_sequences { Unit::Char } else { Unit::Word };
        let unit = *options.unit.get_or_insert(usual);
        if options.field.is_empty() {
            options = options.fields(&sample.field);
        }
        // Repeated messages are the point of a log, so they are kept.
        let is_log = 2 * sample.logged > sample.wrapped + sample.unwrapped;
        options.unique_docs |= self.unique_docs && !is_log;
        if has_sequences || !matches!(unit, Unit::Char | Unit::Word) {
            return Ok(options);
        }
        if sample.unwrapped > sample.wrapped && !sample.has_other_documents {
            options.docs.get_or_insert(Docs::Line);
        }
        options.casefold |= self.casefold && !options.lowercase;
        if unit == Unit::Word && self.break_at_punctuation && !options.break_at_punctuation {
            options.words.get_or_insert(Words::Unicode);
        }
        let breaks = self.break_at_punctuation && !options.ignore_punctuation;
        options.break_at_punctuation |= breaks && options.words != Some(Words::Unicode);
        // Otherwise a log's times and ids would outrank its messages.
        if is_log && options.break_at.is_empty() && self.break_at_punctuation {
            options = options.break_at(r"\b\d\w*")?;
        }
        if unit == Unit::Char && is_unspaced && breaks {
            // Thai has so few letters that fragments of Latin words would score as most cohesive.
            let is_thai_like = 2 * sample.thai_like_letters > sample.unspaced_letters;
            options = options.break_at(if is_thai_like {
                r"[\s\pS\d\p{Latin}]+"
            } else {
                r"[\s\pS]+"
            })?;
        }
        Ok(options)
    }
}
