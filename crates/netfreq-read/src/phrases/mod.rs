//! Chooses reading options for a phrase search, based on a sample of the input.

mod layout;
mod sample;
mod survey;

use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::{Docs, Language, Normalization, ReadOptions, Words};

use self::sample::{SAMPLE_LEN, Sample};
pub(super) use self::survey::{read_prefix, survey};

/// Chooses the reading options that are not set, so that the best strings are words and phrases.
///
/// Symbols are Unicode words, or characters if the script has no spaces. The text is normalized, its
/// language is detected and its case is folded. Punctuation is a gap, except inside a term. Each line of
/// plain text is a document unless it is hard-wrapped, and copies of documents are read as empty. Of a
/// table, it takes the column with the most text. In a log, numbers are gaps, and copies stay.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PhraseChoices {
    casefold: bool,
    break_at_punctuation: bool,
    unique_docs: bool,
    scope: Scope,
}

/// Which options are chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Scope {
    All,
    /// Only what the documents are. A reference has the symbols of its corpus.
    Documents,
    /// Only the language.
    Language,
}

impl Default for PhraseChoices {
    fn default() -> Self {
        Self { casefold: true, break_at_punctuation: true, unique_docs: true, scope: Scope::All }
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

    /// The choices that `options` leave open, if there are any.
    #[doc(hidden)]
    pub fn left_by(options: &ReadOptions) -> Option<Self> {
        let scope = if options.as_phrases { Scope::All } else { Scope::Language };
        options.need_sample().then(|| Self { scope, ..Self::new() })
    }

    /// The choices for a reference, if its corpus had these.
    #[doc(hidden)]
    pub fn for_reference(self) -> Option<Self> {
        self.are_for_phrases().then_some(Self { scope: Scope::Documents, ..self })
    }

    /// Whether more than the language is chosen.
    #[doc(hidden)]
    pub fn are_for_phrases(self) -> bool {
        self.scope != Scope::Language
    }

    pub(super) fn complete(
        self,
        options: ReadOptions,
        sample: &Sample,
    ) -> Result<ReadOptions, Error> {
        let mut options = options.as_phrases(false);
        if self.scope == Scope::All {
            options = self.choose_symbols(options, sample)?;
        }
        if self.scope != Scope::Language {
            options = self.choose_documents(options, sample);
        }
        if options.language == Some(Language::AUTO) {
            options.language = is_text(&options, sample).then(|| Language::detect(&sample.text));
        }
        Ok(options)
    }

    fn choose_documents(self, mut options: ReadOptions, sample: &Sample) -> ReadOptions {
        if options.field.is_empty() {
            options = options.fields(&sample.field);
        }
        // Repeated messages are the point of a log, so they are kept.
        options.unique_docs |= self.unique_docs && !sample.is_log();
        if is_text(&options, sample)
            && sample.unwrapped > sample.wrapped
            && !sample.has_other_documents
        {
            options.docs.get_or_insert(Docs::Line);
        }
        options
    }

    fn choose_symbols(
        self,
        mut options: ReadOptions,
        sample: &Sample,
    ) -> Result<ReadOptions, Error> {
        // The unit `word` takes each unspaced letter as a word, so it also suits mixed scripts.
        let is_unspaced = sample.unspaced_letters > 4 * sample.words && options.words.is_none();
        let usual =
            if is_unspaced || has_sequences(&options, sample) { Unit::Char } else { Unit::Word };
        let unit = *options.unit.get_or_insert(usual);
        if !is_text(&options, sample) {
            return Ok(options);
        }
        // A message such as `timed out` needs its stop words.
        options.language.get_or_insert(if sample.is_log() {
            Language::NONE
        } else {
            Language::AUTO
        });
        options.normalize.get_or_insert(Normalization::Nfc);
        options.ignore_invisible = true;
        options.casefold |= self.casefold && !options.lowercase;
        options.join_lines |=
            2 * sample.wrapped_unspaced > sample.text.len() && !options.is_by_line();
        if unit == Unit::Word && self.break_at_punctuation && !options.break_at_punctuation {
            options.words.get_or_insert(Words::Unicode);
        }
        let breaks = self.break_at_punctuation && !options.ignore_punctuation;
        options.break_at_punctuation |= breaks && options.words != Some(Words::Unicode);
        options.join_terms |= breaks;
        // Otherwise a log's times and ids would outrank its messages.
        if sample.is_log() && options.break_at.is_empty() && self.break_at_punctuation {
            options = options.break_at(r"\b\d\w*")?;
        }
        if unit == Unit::Char && is_unspaced && breaks {
            // Thai has so few letters that Latin words would score as most cohesive.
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

fn has_sequences(options: &ReadOptions, sample: &Sample) -> bool {
    sample.has_sequences || options.both_strands || options.soft_masked.is_some()
}

fn is_text(options: &ReadOptions, sample: &Sample) -> bool {
    matches!(options.chosen_unit(), Unit::Char | Unit::Word) && !has_sequences(options, sample)
}
