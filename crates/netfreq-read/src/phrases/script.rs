//! Recognizes scripts that are written without spaces between words.

/// Whether it is a letter of Chinese, Japanese, Thai, Lao, Khmer, Burmese, Tibetan, Yi or the like.
pub(crate) fn is_unspaced(c: char) -> bool {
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
pub(super) fn is_thai_like(c: char) -> bool {
    is_unspaced(c) && c < '\u{3040}'
}

/// Counts the letters of unspaced scripts in `text`, and the words of all other scripts.
pub(super) fn count(text: &str) -> (usize, usize) {
    let words = text.split(|c: char| is_unspaced(c) || c.is_whitespace());
    let words = words.filter(|word| word.contains(char::is_alphabetic));
    (text.chars().filter(|&c| is_unspaced(c)).count(), words.count())
}
