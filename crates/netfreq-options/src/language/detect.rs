//! Detects the language of a text from its script and its stop words.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Language;
use crate::script::is_unspaced;

/// Of a longer text, about this many bytes of evenly spread words are examined.
const EXAMINED: usize = 1 << 16;

/// In a text of a language, at least one word in this many is on its list.
const WORDS_PER_STOP_WORD: usize = 30;

impl Language {
    /// The language whose script or stop list fits `text` best, or [`NONE`](Self::NONE) if none fits.
    /// A language without a list may be taken for a related one.
    pub fn detect(text: &str) -> Self {
        let (mut counts, mut letters) = (HashMap::<String, usize>::new(), String::new());
        for chunk in text.split_whitespace().step_by(text.len() / EXAMINED + 1) {
            letters.extend(chunk.chars().filter(|&c| is_unspaced(c)));
            let is_in_word =
                |c: char| !is_unspaced(c) && (c.is_alphabetic() || is_combining_mark(c));
            for word in chunk.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()) {
                *counts.entry(word.to_lowercase().nfc().collect()).or_default() += 1;
            }
        }
        let words: usize = counts.values().sum();
        if letters.chars().count() > 2 * words {
            by_script(&letters)
        } else {
            by_stop_words(&counts, words)
        }
    }
}

fn by_script(letters: &str) -> Language {
    let share = |first, last| {
        letters.matches(|c| (first..=last).contains(&c)).count() as f64
            / letters.chars().count() as f64
    };
    let code = if share('\u{3040}', '\u{30FF}') > 0.1 {
        "ja"
    } else if share('\u{3400}', '\u{9FFF}') > 0.5 {
        "zh"
    } else if share('\u{E00}', '\u{E7F}') > 0.5 {
        "th"
    } else {
        return Language::NONE;
    };
    code.parse().expect("these have lists")
}

fn by_stop_words(counts: &HashMap<String, usize>, words: usize) -> Language {
    let (mut best, mut best_fit) = (Language::NONE, 0.0);
    // English comes first, and so wins a tie on a very short text.
    for language in "en".parse().into_iter().chain(Language::all()) {
        let mut seen = HashSet::new();
        let found = language.listed_words().filter_map(|word| counts.get_key_value(word));
        let found =
            Vec::from_iter(found.filter(|(word, _)| seen.insert(*word)).map(|(_, &count)| count));
        // With the root, many different stop words outweigh a few that related languages share.
        let fit: f64 = found.iter().map(|&count| (count as f64).sqrt()).sum();
        let hits: usize = found.iter().sum();
        // A word or two of a short text are on the list of some language by chance.
        let has_enough = if language.code == "en" { hits > 1 } else { found.len() > 2 };
        if fit > best_fit && has_enough && hits * WORDS_PER_STOP_WORD >= words {
            (best, best_fit) = (language, fit);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_is_enough() {
        for (code, text) in [
            ("en", "The miller said that it was too late for the grain."),
            ("fr", "Le meunier dit qu'il est trop tard pour la farine et les grains."),
            ("de", "Der Müller sagt, dass es für das Korn nun zu spät ist."),
            ("nl", "De molenaar zegt dat het voor hem niet te laat is, maar ook niet vroeg."),
            ("it", "Il mugnaio dice che non è tardi per la farina della nonna."),
            ("ru", "Мельник сказал, что для него уже поздно, но он был там."),
            ("tr", "Değirmenci bu iş için çok geç diye düşündü ama biz daha gitmedik."),
            ("zh", "磨坊主说今天用 iPhone 拍照已经太晚了。"),
            ("ja", "粉屋はもう遅いと言いました。"),
            ("th", "คนโม่แป้งบอกว่าสายเกินไป"),
            ("none", "བོད་ཡིག་སློབ།"),
            ("none", "GATTACA 17 foo_bar"),
            ("none", ""),
        ] {
            assert_eq!(Language::detect(text).code(), code, "{text}");
        }
    }
}
