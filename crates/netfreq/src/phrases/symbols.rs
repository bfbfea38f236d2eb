//! What trimming needs to know about each symbol of a corpus.

use netfreq_core::Unit;
use netfreq_options::script::{
    extends_grapheme, is_middle_dot, is_spaced_alphanumeric, is_syllable_dot, is_unspaced,
};

use crate::netfreq::NetFreq;

#[derive(Clone, Copy, Default)]
pub(super) struct SymbolKind {
    /// No phrase begins or ends with it: a stop word, a number, or a sign that joins two letters.
    pub(super) is_filler: bool,
    /// No phrase ends with it, as it asks for a next word: a title, an initial or an English possessive.
    pub(super) needs_next: bool,
    /// For a word of one letter, or of two in ASCII, that number. Otherwise 0.
    pub(super) tiny_len: u8,
    pub(super) is_digit: bool,
    /// A letter of a script without spaces.
    pub(super) is_unspaced: bool,
    /// Among such letters, a part of a word that has visible ends: a Latin word or a Tibetan syllable.
    pub(super) is_word_part: bool,
    /// It belongs to the grapheme cluster of the character before it.
    pub(super) is_mark: bool,
    /// It puts the next consonant below the last one, as in Khmer and Burmese.
    pub(super) stacks_next: bool,
}

impl SymbolKind {
    /// Whether the place between this symbol and the `next` is inside a word or a grapheme cluster.
    #[inline]
    pub(super) fn is_tied_to(self, next: Self) -> bool {
        (self.is_word_part && next.is_word_part) || next.is_mark || self.stacks_next
    }
}

/// The kind of each code. `counts` has their frequencies.
pub(super) fn symbol_kinds(netfreq: &NetFreq, counts: &[u64]) -> Vec<SymbolKind> {
    let corpus = netfreq.corpus();
    let (alphabet, codes) = (corpus.alphabet(), 0..counts.len());
    match corpus.unit() {
        Unit::Word => codes
            .map(|code| alphabet.word(code).map(|word| of_word(word, netfreq)).unwrap_or_default())
            .collect(),
        Unit::Char => {
            let characters =
                Vec::from_iter(codes.map(|code| alphabet.value(code).and_then(char::from_u32)));
            let count = |is_such: fn(char) -> bool| -> u64 {
                characters
                    .iter()
                    .zip(counts)
                    .filter(|(c, _)| c.is_some_and(is_such))
                    .map(|(_, count)| count)
                    .sum()
            };
            // Whoever reads English by characters is not asking for whole words.
            let is_unspaced_text = 4 * count(is_unspaced) > count(is_spaced_alphanumeric);
            let of_code =
                |c: &Option<char>| c.map(|c| of_character(c, is_unspaced_text)).unwrap_or_default();
            characters.iter().map(of_code).collect()
        }
        _ => vec![SymbolKind::default(); counts.len()],
    }
}

fn of_word(word: &str, netfreq: &NetFreq) -> SymbolKind {
    let stem = word.strip_suffix('.').unwrap_or(word);
    let is_title = netfreq.options().join_terms && stem.len() < word.len() && !stem.contains('.');
    let has_case = || stem.chars().all(|c| c.is_lowercase() || c.is_uppercase());
    SymbolKind {
        needs_next: is_title || word.ends_with("'s") && netfreq.language().code() == "en",
        tiny_len: if stem.len() <= 2 && has_case() { stem.chars().count() as u8 } else { 0 },
        is_filler: !word.contains(char::is_alphabetic) && word.contains(char::is_numeric),
        is_unspaced: word.starts_with(is_unspaced),
        ..SymbolKind::default()
    }
}

fn of_character(c: char, is_unspaced_text: bool) -> SymbolKind {
    let joins_latin = matches!(c, '-' | '\u{2010}' | '\u{2011}' | '&' | '\'' | '\u{2019}');
    let is_joiner = joins_latin || is_middle_dot(c) || is_syllable_dot(c);
    let is_tibetan_letter = ('\u{F40}'..='\u{FBC}').contains(&c);
    SymbolKind {
        is_filler: is_unspaced_text && (is_joiner || c.is_whitespace()),
        is_digit: c.is_numeric() && !c.is_alphabetic(),
        is_unspaced: is_unspaced(c),
        is_word_part: is_unspaced_text
            && (is_spaced_alphanumeric(c) || joins_latin || is_tibetan_letter),
        is_mark: extends_grapheme(c),
        stacks_next: matches!(c, '\u{1039}' | '\u{17D2}'),
        ..SymbolKind::default()
    }
}
