//! Decides which punctuation is a part of a word: for `join-terms`, and for elision.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::script::{is_middle_dot, is_spaced_alphanumeric, is_syllable_dot};

pub(super) const HYPHENS: [char; 3] = ['-', '\u{2010}', '\u{2011}'];
pub(super) const APOSTROPHES: [char; 2] = ['\'', '\u{2019}'];

/// Abbreviations that stand before a name, and are no word at the end of a sentence.
const TITLES: [&str; 17] = [
    "capt", "dr", "dra", "gov", "jr", "lt", "mme", "mr", "mrs", "mt", "prof", "sgt", "sr", "sra",
    "st", "ste", "vs",
];

pub(super) fn is_letter_or_mark(c: char) -> bool {
    c.is_alphabetic() || is_combining_mark(c)
}

/// Whether `sign` makes one term of the text `before` it and the text `after` it.
pub(super) fn is_inside_term(before: &str, sign: char, after: &str) -> bool {
    let (Some(left), Some(right)) = (before.chars().next_back(), after.chars().next()) else {
        return false;
    };
    let are_spaced = is_spaced_alphanumeric(left) && is_spaced_alphanumeric(right);
    if HYPHENS.contains(&sign) {
        are_spaced && !(left.is_numeric() && right.is_numeric())
    } else if sign == '&' || APOSTROPHES.contains(&sign) {
        are_spaced && left.is_alphabetic() && right.is_alphabetic()
    } else {
        (is_middle_dot(sign) || is_syllable_dot(sign))
            && is_letter_or_mark(left)
            && right.is_alphabetic()
    }
}

/// Whether a dot after `word` belongs to it, as in `St. Louis`, `Roe v. Wade` and `E. coli`.
pub(super) fn is_title_or_initial(word: &str) -> bool {
    let mut letters = word.chars();
    match (letters.next(), letters.next()) {
        (Some(only), None) => only.is_lowercase() || only.is_uppercase(),
        _ => word.len() <= 4 && TITLES.iter().any(|title| title.eq_ignore_ascii_case(word)),
    }
}

/// The letters at the end of `text`.
pub(super) fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_letter_or_mark).len()..]
}

pub(super) fn is_elided(word: &str, elided_words: &[&str]) -> bool {
    elided_words.iter().any(|elided| elided.eq_ignore_ascii_case(word))
}

/// Splits a `range` of `text` after the apostrophe of each elided word.
pub(super) fn split_at_elisions<'a>(
    text: &'a str,
    range: Range<usize>,
    elided_words: &'a [&str],
) -> impl Iterator<Item = Range<usize>> + 'a {
    let (first, part) = (range.start, &text[range.clone()]);
    let apostrophes = part.match_indices(APOSTROPHES);
    let elisions = apostrophes.filter(|&(at, _)| is_elided(last_word(&part[..at]), elided_words));
    let ends = elisions.map(move |(at, apostrophe)| first + at + apostrophe.len());
    let mut start = first;
    ends.chain([range.end]).map(move |end| std::mem::replace(&mut start, end)..end)
}
