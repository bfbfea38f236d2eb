//! Splits cleaned text into Unicode words (UAX #29), keeping hyphenated words and abbreviations
//! whole.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

pub(super) const HYPHENS: [char; 3] = ['-', '\u{2010}', '\u{2011}'];
const ZERO_WIDTH_SPACE: char = '\u{200B}';

/// A range of rewritten text.
pub enum Segment {
    /// Text to keep. No word continues across its ends.
    Text(Range<usize>),
    Gap(Range<usize>),
}

/// Calls `visit` with the segments of `text`. Words separated only by whitespace share a segment.
pub(super) fn unicode_words<E>(
    text: &str,
    mut visit: impl FnMut(Segment) -> Result<(), E>,
) -> Result<(), E> {
    // The start of the text that has not been visited yet.
    let mut plain = 0;
    for chunk in text.split(char::is_whitespace) {
        if chunk.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            continue;
        }
        let mut start = chunk.as_ptr().addr() - text.as_ptr().addr();
        for part in chunk.split(ZERO_WIDTH_SPACE) {
            for (range, is_word) in words_and_signs(part) {
                let range = start + range.start..start + range.end;
                // A word joins the current segment, unless it directly touches the previous word.
                if is_word
                    && (plain == range.start || text[..range.start].ends_with(char::is_whitespace))
                {
                    continue;
                }
                visit(Segment::Text(plain..range.start))?;
                plain = if is_word { range.start } else { range.end };
                if !is_word {
                    visit(Segment::Gap(range))?;
                }
            }
            start += part.len();
            if text[start..].starts_with(ZERO_WIDTH_SPACE) {
                visit(Segment::Text(plain..start))?;
                start += ZERO_WIDTH_SPACE.len_utf8();
                plain = start;
            }
        }
    }
    visit(Segment::Text(plain..text.len()))
}

/// The pieces of a text without spaces, each with whether it is a word.
fn words_and_signs(text: &str) -> impl Iterator<Item = (Range<usize>, bool)> {
    let mut ends = text.split_word_bound_indices().map(|(start, piece)| start + piece.len());
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = std::mem::replace(&mut end, ends.next()?);
        let is_word = text[start..end].contains(char::is_alphanumeric);
        while is_word && has_inner_hyphen(&text[start..end], &text[end..]) {
            end = ends.nth(1)?;
        }
        if is_word && text[end..].starts_with('.') && is_abbreviation(&text[start..end]) {
            end = ends.next()?;
        }
        Some((start..end, is_word))
    })
}

fn has_inner_hyphen(word: &str, rest: &str) -> bool {
    let is_letter = |c: char| c.is_alphabetic() && !is_combining_mark(c);
    rest.strip_prefix(HYPHENS).is_some_and(|after| after.starts_with(is_letter))
        && word.ends_with(|c: char| c.is_alphabetic() || is_combining_mark(c))
}

/// True for `U.S` and `Ph.D`. False for `3.5` and `example.com`, where a final dot ends a sentence.
fn is_abbreviation(word: &str) -> bool {
    let last = word.rsplit(HYPHENS).next().unwrap_or(word);
    let is_short = |part: &str| part.chars().count() <= 2 && part.chars().all(char::is_alphabetic);
    last.contains('.') && last.split('.').all(is_short)
}
