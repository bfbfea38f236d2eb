//! Statistics about a sample of the input, from which the options for a phrase search are chosen.

use netfreq_options::script;

use super::layout;

/// How many bytes of text are sampled.
pub(super) const SAMPLE_LEN: usize = 1 << 20;

/// What the input seems to be.
#[derive(Debug, Default)]
pub(crate) struct Sample {
    /// All of the text.
    pub(super) text: String,
    /// The number of letters of scripts that have no spaces between words.
    pub(super) unspaced_letters: usize,
    /// How many of those letters are Thai or a similar script.
    pub(super) thai_like_letters: usize,
    pub(super) words: usize,
    /// The bytes of plain text whose lines are wrapped, and of other plain text.
    pub(super) wrapped: usize,
    pub(super) unwrapped: usize,
    /// The bytes of any text in a script without spaces whose lines are wrapped.
    pub(super) wrapped_unspaced: usize,
    /// The bytes of plain text that look like a log.
    pub(super) logged: usize,
    pub(super) has_sequences: bool,
    /// Whether some input has named documents, so that `--docs line` would not apply.
    pub(super) has_other_documents: bool,
    /// The column of a table that has the most text.
    pub(super) field: Option<String>,
}

impl Sample {
    pub(super) fn is_log(&self) -> bool {
        2 * self.logged > self.wrapped + self.unwrapped
    }

    pub(super) fn add(&mut self, text: &str, is_plain: bool) {
        let (letters, words) = script::count(text);
        self.unspaced_letters += letters;
        self.words += words;
        self.thai_like_letters += text.chars().filter(|&c| script::is_thai_like(c)).count();
        self.text.extend([text, "\n"]);
        let is_wrapped_unspaced = letters >= words && layout::is_hard_wrapped_unspaced(text);
        self.wrapped_unspaced += if is_wrapped_unspaced { text.len() } else { 0 };
        if is_plain {
            let is_wrapped =
                is_wrapped_unspaced || words > letters && layout::is_hard_wrapped(text);
            *if is_wrapped { &mut self.wrapped } else { &mut self.unwrapped } += text.len();
            self.logged += if layout::is_log(text) { text.len() } else { 0 };
        }
    }
}
