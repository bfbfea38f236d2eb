//! Splits cleaned text into Unicode words (UAX #29), keeping hyphenated words and abbreviations
//! whole.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::ascii::{find_byte, is_ascii_alphanumeric};
use super::terms::{
    APOSTROPHES, HYPHENS, is_elided, is_inside_term, is_letter_or_mark, is_title_or_initial,
};
use crate::script::is_syllable_dot;

const ZERO_WIDTH_SPACE: char = '\u{200B}';

/// A range of rewritten text.
pub enum Segment {
    /// Text to keep. No word continues across its ends.
    Text(Range<usize>),
    Gap(Range<usize>),
}

/// What is kept in a word besides what the standard keeps.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WordRules {
    pub(super) join_terms: bool,
    /// Each of these keeps an apostrophe after it.
    pub(super) elided_words: &'static [&'static str],
}

/// Calls `visit` with the segments of `text`. Words separated only by whitespace share a segment.
pub(super) fn unicode_words<E>(
    text: &str,
    rules: WordRules,
    mut visit: impl FnMut(Segment) -> Result<(), E>,
) -> Result<(), E> {
    // The start of the text that has not been visited yet.
    let mut plain = 0;
    for chunk in unusual_chunks(text) {
        let mut start = chunk.start;
        for part in text[chunk].split(ZERO_WIDTH_SPACE) {
            for (range, is_word) in words_and_signs(part, rules) {
                let range = start + range.start..start + range.end;
                // A word joins the current segment, unless it directly touches the previous word.
                if is_word
                    && (plain == range.start || text[..range.start].ends_with(char::is_whitespace))
                {
                    continue;
                }
                visit(Segment::Text(plain..range.start))?;
                plain = if is_word { range.start } else { range.end };
                // Tibetan's dot separates syllables, as a space does.
                if !(is_word
                    || rules.join_terms && text[range.clone()].starts_with(is_syllable_dot))
                {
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

/// The stretches between white space that are not plainly one word, as ASCII letters and digits are.
fn unusual_chunks(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_unusual = |byte| !(is_ascii_alphanumeric(byte) | (byte == b' ') | (byte == b'\n'));
    let mut searched = 0;
    std::iter::from_fn(move || {
        loop {
            let at = searched + find_byte(&text.as_bytes()[searched..], is_unusual)?;
            let len = text[at..].find(char::is_whitespace).unwrap_or(text.len() - at);
            if len == 0 {
                searched = text.len() - text[at..].trim_start().len();
                continue;
            }
            let start = text[..at].trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len();
            searched = at + len;
            return Some(start..searched);
        }
    })
}

/// The pieces of a text without spaces, each with whether it is a word.
fn words_and_signs(text: &str, rules: WordRules) -> impl Iterator<Item = (Range<usize>, bool)> {
    let mut ends = word_ends(text);
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = std::mem::replace(&mut end, ends.next()?);
        let is_word = text[start..end].contains(char::is_alphanumeric);
        while is_word && rules.continues(&text[start..end], &text[end..]) {
            end = ends.nth(1)?;
        }
        if is_word && rules.takes_next_sign(&text[start..end], &text[end..]) {
            end = ends.next()?;
        }
        Some((start..end, is_word))
    })
}

/// Where each piece of UAX #29 ends. The commonest texts are divided without its rules.
fn word_ends(text: &str) -> impl Iterator<Item = usize> {
    let is_han = |c: char| ('\u{4E00}'..='\u{9FFF}').contains(&c);
    let is_latin =
        |c: char| c.is_ascii_alphanumeric() || (matches!(c, 'À'..='ž') && c.is_alphabetic());
    // A letter's piece ends before a final stop, and a Han character is a piece of its own.
    let word = text.strip_suffix([',', '.', ';', ':']).unwrap_or(text);
    let (whole_word, single_characters) = match word {
        _ if !word.is_empty() && word.chars().all(is_latin) => text.split_at(word.len()),
        _ if text.chars().all(is_han) => ("", text),
        _ => ("", ""),
    };
    let others = &text[whole_word.len() + single_characters.len()..];
    let singles =
        single_characters.char_indices().map(|(at, c)| whole_word.len() + at + c.len_utf8());
    let others = others.split_word_bound_indices().map(|(start, piece)| start + piece.len());
    (!whole_word.is_empty()).then_some(whole_word.len()).into_iter().chain(singles).chain(others)
}

impl WordRules {
    /// Whether `word` goes on after the sign that `rest` begins with.
    fn continues(self, word: &str, rest: &str) -> bool {
        let joins =
            |sign| !is_syllable_dot(sign) && is_inside_term(word, sign, &rest[sign.len_utf8()..]);
        has_inner_hyphen(word, rest) || self.join_terms && rest.chars().next().is_some_and(joins)
    }

    /// Whether the sign that `rest` begins with is the last character of `word`.
    fn takes_next_sign(self, word: &str, rest: &str) -> bool {
        if rest.starts_with('.') {
            is_abbreviation(word) || self.join_terms && is_title_or_initial(word)
        } else {
            rest.starts_with(APOSTROPHES) && is_elided(word, self.elided_words)
        }
    }
}

fn has_inner_hyphen(word: &str, rest: &str) -> bool {
    let is_letter = |c: char| c.is_alphabetic() && !is_combining_mark(c);
    rest.strip_prefix(HYPHENS).is_some_and(|after| after.starts_with(is_letter))
        && word.ends_with(is_letter_or_mark)
}

/// True for `U.S` and `Ph.D`. False for `3.5` and `example.com`, where a final dot ends a sentence.
fn is_abbreviation(word: &str) -> bool {
    let last = word.rsplit(HYPHENS).next().unwrap_or(word);
    let is_short = |part: &str| part.chars().count() <= 2 && part.chars().all(char::is_alphabetic);
    last.contains('.') && last.split('.').all(is_short)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_give_the_pieces_of_the_standard() {
        let letters = ('À'..='ž').chain("a1中文,.;:'\u{301}".chars().cycle().take(600));
        let (letters, mut rng) = (Vec::from_iter(letters), fastrand::Rng::with_seed(1));
        for _ in 0..20_000 {
            let text =
                String::from_iter((0..rng.usize(..5)).map(|_| letters[rng.usize(..letters.len())]));
            let expected =
                text.split_word_bound_indices().map(|(start, piece)| start + piece.len());
            assert!(word_ends(&text).eq(expected), "{text:?}");
        }
    }
}
