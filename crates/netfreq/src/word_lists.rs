//! The word lists of a search: the user's own, and the stop list of a language.

use std::borrow::Cow;

use netfreq_core::Unit;
use netfreq_io::{Language, WordList};

#[derive(Clone, Copy, Debug)]
pub(crate) struct WordLists<'a> {
    pub(crate) stop_words: Option<&'a WordList>,
    pub(crate) excluded: Option<&'a WordList>,
    pub(crate) language: Language,
}

impl<'a> WordLists<'a> {
    pub(crate) const NONE: Self =
        Self { stop_words: None, excluded: None, language: Language::NONE };

    pub(crate) fn is_empty(&self) -> bool {
        self.stop_words.or(self.excluded).is_none() && self.language == Language::NONE
    }

    /// The entries that no string may begin or end with, and those that no string may be.
    ///
    /// Unless symbols are words, a built-in stop word may well be a part of another word. It then only
    /// excludes a string that it equals.
    pub(crate) fn entries(&self, unit: Unit) -> [Vec<Cow<'a, str>>; 2] {
        let [mut stop_words, mut excluded] = self.own_entries();
        let are_words = unit == Unit::Word && !self.language.is_unspaced();
        if are_words { &mut stop_words } else { &mut excluded }.extend(self.built_in_entries());
        [stop_words, excluded]
    }

    /// Like [`entries`](Self::entries), for trimming, which can tell where a word holds together.
    pub(crate) fn entries_for_trimming(&self, unit: Unit) -> [Vec<Cow<'a, str>>; 2] {
        if !self.language.is_unspaced() {
            return self.entries(unit);
        }
        let [mut stop_words, excluded] = self.own_entries();
        // The longer entries of the Chinese list include nouns such as 安全 and 问题.
        let is_function_word =
            |word: &Cow<'_, str>| self.language.code() != "zh" || word.chars().count() == 1;
        stop_words.extend(self.built_in_entries().filter(is_function_word));
        [stop_words, excluded]
    }

    fn own_entries(&self) -> [Vec<Cow<'a, str>>; 2] {
        [self.stop_words, self.excluded]
            .map(|list| list.into_iter().flat_map(WordList::entries).map(Cow::from).collect())
    }

    /// Each word also comes with a capital, for a corpus that keeps its case.
    fn built_in_entries(&self) -> impl Iterator<Item = Cow<'a, str>> {
        self.language.stop_words().into_iter().flat_map(|word| {
            let mut rest = word.chars();
            let capitalized =
                String::from_iter(rest.next().into_iter().flat_map(char::to_uppercase).chain(rest));
            [(capitalized != word).then_some(capitalized), Some(word)]
                .into_iter()
                .flatten()
                .map(Cow::from)
        })
    }
}
