//! The characters that the options `ignore-punctuation` and `ignore-invisible` ignore.

use std::borrow::Cow;

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use super::ascii::{is_ascii_alphanumeric, replace_non_ascii};

/// Whether `c` is a punctuation mark or a symbol.
#[inline]
pub(super) fn is_sign(c: char) -> bool {
    use GeneralCategoryGroup::{Punctuation, Symbol};
    match c {
        '\0'..='\x7F' => c.is_ascii_punctuation(),
        '\u{4E00}'..='\u{9FFF}' => false,
        _ => matches!(c.general_category_group(), Punctuation | Symbol),
    }
}

/// Unicode's `Default_Ignorable_Code_Point`, but for U+200B to U+200D, which separate words or
/// change how they are spelled.
#[inline]
pub(super) fn is_invisible(c: char) -> bool {
    matches!(
        u32::from(c),
        0xAD | 0x34F
            | 0x61C
            | 0x115F..=0x1160
            | 0x17B4..=0x17B5
            | 0x180B..=0x180F
            | 0x200E..=0x200F
            | 0x202A..=0x202E
            | 0x2060..=0x206F
            | 0x3164
            | 0xFE00..=0xFE0F
            | 0xFEFF
            | 0xFFA0
            | 0xFFF0..=0xFFF8
            | 0x1BCA0..=0x1BCA3
            | 0x1D173..=0x1D17A
            | 0xE0000..=0xE0FFF
    )
}

/// `text` without its invisible characters, if it has any.
pub(super) fn without_invisible(text: &str) -> Option<String> {
    text.contains(is_invisible).then(|| text.replace(is_invisible, ""))
}

pub(super) fn signs_as_spaces(text: Cow<'_, str>) -> String {
    let as_spaces = |run: &str| run.contains(is_sign).then(|| run.replace(is_sign, " "));
    let mut bytes = replace_non_ascii(text, as_spaces).into_owned().into_bytes();
    for byte in &mut bytes {
        *byte = if is_ascii_sign(*byte) { b' ' } else { *byte };
    }
    String::from_utf8(bytes).expect("only ASCII has been replaced")
}

/// The same as `u8::is_ascii_punctuation`, but without branches, so that it vectorises.
#[inline]
fn is_ascii_sign(byte: u8) -> bool {
    (byte.wrapping_sub(b'!') <= b'~' - b'!') & !is_ascii_alphanumeric(byte)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_agree_with_the_unicode_tables() {
        let [sign, ignorable] = [r"[\pP\pS]", r"[\p{Default_Ignorable_Code_Point}--\u200B-\u200D]"]
            .map(|class| regex::Regex::new(class).unwrap());
        let assigned = regex::Regex::new(r"\p{Assigned}").unwrap();
        for c in ('\0'..='\u{1FFFF}').chain('\u{E0000}'..='\u{E1FFF}') {
            let text = c.to_string();
            assert_eq!(is_invisible(c), ignorable.is_match(&text), "{c:?}");
            // The two crates may follow different versions of Unicode.
            if c <= '\u{FFFF}' && assigned.is_match(&text) {
                let expected = if sign.is_match(&text) { " " } else { &text };
                assert_eq!(signs_as_spaces((&text).into()), expected, "{c:?}");
            }
        }
    }
}
