//! Finds the word, sentence or line around a position, without segmenting all of a long text.

use std::ops::Range;

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use crate::edits::CutAt;

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Whether two characters are parts of one word when they are neighbours.
pub(crate) fn are_one_word(left: char, right: char) -> bool {
    if left.is_ascii() && right.is_ascii() {
        return left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric();
    }
    let is_in_word =
        |c: char| c.is_alphanumeric() || c.general_category_group() == GeneralCategoryGroup::Mark;
    let has_no_boundary = || String::from_iter([left, right]).split_word_bounds().nth(1).is_none();
    is_in_word(left) && is_in_word(right) && has_no_boundary()
}

/// The segments of a text, for positions that are asked for in increasing order. A segment is a word,
/// a punctuation mark or a run of spaces; or a sentence or a line with the white space after it.
pub(crate) struct Segments<'a> {
    text: &'a str,
    kind: CutAt,
    latest: Range<usize>,
}

impl<'a> Segments<'a> {
    pub(crate) fn new(text: &'a str, kind: CutAt) -> Self {
        Self { text, kind, latest: 0..0 }
    }

    /// The segment that has the byte at `position`.
    pub(crate) fn around(&mut self, position: usize) -> Range<usize> {
        let (known, mut distance) = (self.latest.end, 48);
        while position >= self.latest.end {
            let from = self.restart(known, position.saturating_sub(distance));
            let segment = self.segment_from(from, position);
            // The first segment from a restart may really begin earlier.
            if segment.start > from || from == known {
                self.latest = segment;
            }
            distance = 4 * (position - from);
        }
        self.latest.clone()
    }

    /// The last position in `known..=limit` from which later boundaries can be found without the text
    /// before it. `known` is a boundary.
    fn restart(&self, known: usize, limit: usize) -> usize {
        let limit = (known..=limit).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(known);
        let is_restart = |c: char| match self.kind {
            _ if is_line_break(c) => true,
            // No rule for sentences looks back past a letter, but two from U+FF9E on act as marks.
            CutAt::Sentence => {
                c < '\u{FF9E}' && c.general_category_group() == GeneralCategoryGroup::Letter
            }
            CutAt::Word => c == ' ' || ('\u{4E00}'..='\u{9FFF}').contains(&c),
            CutAt::Line => false,
        };
        known + self.text[known..limit].rfind(is_restart).unwrap_or(0)
    }

    fn segment_from(&self, from: usize, position: usize) -> Range<usize> {
        let (rest, mut start) = (&self.text[from..], from);
        let around = |segment: &str| {
            start += segment.len();
            (start > position).then(|| start - segment.len()..start)
        };
        let found = match self.kind {
            CutAt::Word => rest.split_word_bounds().find_map(around),
            CutAt::Sentence => rest.split_sentence_bounds().find_map(around),
            CutAt::Line => rest.split_inclusive(is_line_break).find_map(around),
        };
        found.expect("the position is in the text")
    }
}
