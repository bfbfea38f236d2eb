//! The optional clean-up of documents and queries.

use std::borrow::Cow;
use std::iter::once;

use unicode_normalization::char::{canonical_combining_class, is_combining_mark};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick, is_nfkc_quick};
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::Normalization;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cleanup {
    pub(super) normalize: Option<Normalization>,
    pub(super) lowercase: bool,
    pub(super) squeeze_space: bool,
    pub(super) break_at_punctuation: bool,
}

impl Cleanup {
    #[inline]
    pub(super) fn is_off(self) -> bool {
        self == Self::default()
    }

    /// Every step but the last. `after_space` carries a run of whitespace from piece to piece.
    pub(super) fn rewrite<'a>(self, text: &'a str, after_space: &mut bool) -> Cow<'a, str> {
        let unsure = |quick: IsNormalized| quick != IsNormalized::Yes;
        let mut text: Cow<'_, str> = match self.normalize {
            Some(_) if text.is_ascii() => text.into(),
            Some(Normalization::Nfc) if unsure(is_nfc_quick(text.chars())) => text.nfc().collect(),
            Some(Normalization::Nfkc) if unsure(is_nfkc_quick(text.chars())) => {
                text.nfkc().collect()
            }
            _ => text.into(),
        };
        if self.lowercase {
            text = text.to_lowercase().into();
        }
        if self.squeeze_space {
            let mut squeezed = String::with_capacity(text.len());
            squeeze(&text, after_space, &mut squeezed);
            text = squeezed.into();
        }
        text
    }

    /// The text before and the text after the first character that becomes a gap.
    pub(super) fn split_at_gap(self, text: &str, in_words: bool) -> Option<(&str, &str)> {
        if !self.break_at_punctuation {
            return None;
        }
        text.char_indices().filter(|&(_, c)| is_punctuation(c)).find_map(|(at, c)| {
            let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
            let joins = in_words
                && matches!(c, '\'' | '\u{2019}' | '-' | '\u{2010}' | '\u{2011}')
                && before.ends_with(|c: char| c.is_alphabetic() || is_combining_mark(c))
                && after.starts_with(char::is_alphabetic);
            (!joins).then_some((before, after))
        })
    }

    /// The last offset at which cleaning the two sides apart equals cleaning them together.
    pub(super) fn last_cut(self, text: &str, in_words: bool) -> Option<usize> {
        if in_words {
            let breaks = |c| self.break_at_punctuation && matches!(c, ',' | '，' | '。' | '、');
            return text.rfind(|c: char| c.is_whitespace() || breaks(c));
        }
        let pairs = text.char_indices().rev().zip(text.chars().rev().skip(1));
        let mut cuts = pairs.filter(|&((_, right), left)| {
            right.is_whitespace() || (ignores_context(left) && ignores_context(right))
        });
        cuts.next().map(|((at, _), _)| at)
    }
}

/// Appends `text` with each run of whitespace as one space.
pub(super) fn squeeze(text: &str, after_space: &mut bool, squeezed: &mut String) {
    for c in text.chars() {
        let is_space = c.is_whitespace();
        if !(is_space && *after_space) {
            squeezed.push(if is_space { ' ' } else { c });
        }
        *after_space = is_space;
    }
}

#[inline]
fn is_punctuation(c: char) -> bool {
    match c {
        '$' | '+' | '<' | '=' | '>' | '^' | '`' | '|' | '~' | '\u{4E00}'..='\u{9FFF}' => false,
        '\0'..='\x7F' => c.is_ascii_punctuation(),
        _ => c.general_category_group() == GeneralCategoryGroup::Punctuation,
    }
}

/// Whether `c` never combines with what precedes it, and plays no part in the rule for a final
/// sigma, which looks through marks, modifiers and some punctuation.
fn ignores_context(c: char) -> bool {
    use GeneralCategory::*;
    let plain = matches!(
        c.general_category(),
        UppercaseLetter | LowercaseLetter | OtherLetter | DecimalNumber | OtherSymbol | Control
    );
    plain
        && c != 'Σ'
        && canonical_combining_class(c) == 0
        && is_nfkc_quick(once(c)) == IsNormalized::Yes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_agree_with_the_unicode_table() {
        for c in '\0'..='\u{FFFF}' {
            let listed = c.general_category_group() == GeneralCategoryGroup::Punctuation;
            assert_eq!(is_punctuation(c), listed, "{c:?}");
        }
    }

    #[test]
    fn a_cut_changes_nothing() {
        let letters: Vec<char> =
            "aeΑΣσ'.- \n\u{A0}\u{301}\u{323}ﬁ\u{1100}\u{1161}\u{11A8}가中，ʰİ".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        let mut cuts = 0;
        for _ in 0..20_000 {
            let text: String = (0..6).map(|_| letters[rng.usize(..letters.len())]).collect();
            let cleanup = Cleanup {
                normalize: [None, Some(Normalization::Nfc), Some(Normalization::Nfkc)]
                    [rng.usize(..3)],
                lowercase: rng.bool(),
                squeeze_space: rng.bool(),
                break_at_punctuation: rng.bool(),
            };
            let Some(cut) = cleanup.last_cut(&text, rng.bool()) else { continue };
            let mut after_space = false;
            let apart = [&text[..cut], &text[cut..]].map(|s| cleanup.rewrite(s, &mut after_space));
            assert_eq!(apart.concat(), cleanup.rewrite(&text, &mut false), "{text:?} at {cut}");
            cuts += 1;
        }
        assert!(cuts > 10_000);
    }
}
