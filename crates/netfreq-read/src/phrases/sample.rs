//! What a look at some of the input has shown.

use super::{layout, script};

/// The bytes of text that are enough to judge by.
pub(super) const SAMPLE_LEN: usize = 1 << 20;

/// What the input seems to be.
#[derive(Debug, Default)]
pub(crate) struct Sample {
    pub(super) unspaced_letters: usize,
    /// Those of them that are Thai or the like.
    pub(super) spelled_letters: usize,
    pub(super) words: usize,
    /// The bytes of plain text whose lines are wrapped, and of other plain text.
    pub(super) wrapped: usize,
    pub(super) unwrapped: usize,
    /// The bytes of either that are logs.
    pub(super) logged: usize,
    pub(super) has_sequences: bool,
    /// Whether a format has no use for lines as documents.
    pub(super) has_other_documents: bool,
    /// The column of a table that has the most text.
    pub(super) field: Option<String>,
}

impl Sample {
    pub(super) fn add(&mut self, text: &str, is_plain: bool) {
        let (letters, words) = script::count(text);
        (self.unspaced_letters, self.words) = (self.unspaced_letters + letters, self.words + words);
        self.spelled_letters += text.chars().filter(|&c| script::is_spelled(c)).count();
        if is_plain {
            // Without spaces, a line end inside a word could not be read as one.
            let is_wrapped = words > letters && layout::is_hard_wrapped(text);
            *if is_wrapped { &mut self.wrapped } else { &mut self.unwrapped } += text.len();
            self.logged += if layout::is_log(text) { text.len() } else { 0 };
        }
    }
}
