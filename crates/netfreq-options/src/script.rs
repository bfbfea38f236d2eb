//! Recognizes scripts that are written without spaces between words.

use unicode_segmentation::UnicodeSegmentation;

/// Whether it is a letter of Chinese, Japanese, Thai, Lao, Khmer, Burmese, Tibetan, Yi or the like.
#[inline]
pub fn is_unspaced(c: char) -> bool {
    matches!(
        c,
        '\u{E00}'..='\u{109F}'
            | '\u{1780}'..='\u{17FF}'
            | '\u{1950}'..='\u{1AAF}'
            | '\u{3040}'..='\u{312F}'
            | '\u{3400}'..='\u{A4CF}'
            | '\u{F900}'..='\u{FAFF}'
            | '\u{FF66}'..='\u{FF9F}'
            | '\u{20000}'..='\u{3FFFF}'
    )
}

/// Whether it is from an unspaced script that spells a syllable with several letters, as Thai does.
pub fn is_thai_like(c: char) -> bool {
    is_unspaced(c) && c < '\u{3040}'
}

/// Counts the letters of unspaced scripts in `text`, and the words of all other scripts.
pub fn count(text: &str) -> (usize, usize) {
    let words = text.split(|c: char| is_unspaced(c) || c.is_whitespace());
    let words = words.filter(|word| word.contains(char::is_alphabetic));
    (text.chars().filter(|&c| is_unspaced(c)).count(), words.count())
}

/// Whether it is a letter or a digit of a script that has spaces between words.
#[inline]
pub fn is_spaced_alphanumeric(c: char) -> bool {
    !is_unspaced(c) && c.is_alphanumeric()
}

/// Whether it is a dot that separates the parts of a foreign name in Chinese or Japanese.
#[inline]
pub fn is_middle_dot(c: char) -> bool {
    matches!(c, '\u{B7}' | '\u{2022}' | '\u{2027}' | '\u{30FB}' | '\u{FF65}')
}

/// Whether it is the dot that ends each syllable in Tibetan.
#[inline]
pub fn is_syllable_dot(c: char) -> bool {
    matches!(c, '\u{F0B}' | '\u{F0C}')
}

/// Whether it belongs to the grapheme cluster of the letter before it, as a combining mark does.
pub fn extends_grapheme(c: char) -> bool {
    !c.is_ascii() && String::from_iter(['a', c]).graphemes(true).count() == 1
}
