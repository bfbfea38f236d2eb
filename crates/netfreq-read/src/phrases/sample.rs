//! Statistics about a sample of the input, from which the options for a phrase search are chosen.

use super::{layout, script};

/// How many bytes of text are sampled.
pub(super) const SAMPLE_LEN: usize = 1 << 20;

/// What the input seems to be.
#[derive(Debug, Default)]
pub(crate) struct Sample {
    /// The number of letters of scripts that have no spaces between words.
    pub(super) unspaced_letters: usize,
    /// How many of those letters are Thai or a similar script.
    pub(super) thai_like_letters: usize,
    pub(super) words: usize,
    /// The bytes of plain text whose lines are wrapped, and of other plain text.
    pub(super) wrapped: usize,
    pub(super) unwrapped: usize,
    /// The bytes of plain text that look like a log.
    pub(super) logged: usize,
    pub(super) has_sequences: bool,
    /// Whether some input has named documents, so that `--docs line` would not apply.
    pub(super) has_other_documents: bool,
    /// The column of a table that has the most text.
    pub(super) field: Option<String>,
}

impl Sample {
    pub(super) fn add(&mut self, text: &str, is_plain: bool) {
        let (letters, words) = script::count(text);
        self.unspaced_letters += letters;
        self.words += words;
        self.thai_like_letters += text.chars().filter(|&c| script::is_thai_like(c)).count();
        if is_plain {
            // In an unspaced script, joining wrapped lines would leave line ends inside words.
            let is_wrapped = words > letters && layout::is_hard_wrapped(text);
            *if is_wrapped { &mut self.wrapped } else { &mut self.unwrapped } += text.len();
            self.logged += if layout::is_log(text) { text.len() } else { 0 };
        }
    }
}
