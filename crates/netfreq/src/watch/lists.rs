//! Turns word lists into a filter for the strings of a window.

use std::borrow::Cow;

use foldhash::HashMap;
use netfreq_core::ListFilter;
use netfreq_io::ReadOptions;

use super::query::for_each_token;
use super::vocabulary::Vocabulary;
use crate::encode::Form;
use crate::error::Error;
use crate::word_lists::WordLists;

#[derive(Debug)]
pub(super) struct Lists {
    /// A window reuses its codes, so the symbols of the lists get numbers of their own, from 1.
    numbers: HashMap<Box<[u8]>, u32>,
    filter: ListFilter,
}

impl Lists {
    pub(super) fn new(lists: WordLists<'_>, options: &ReadOptions) -> Result<Self, Error> {
        let mut numbers = HashMap::<Box<[u8]>, u32>::default();
        let mut encode = |list: Vec<Cow<'_, str>>| {
            let mut strings = Vec::new();
            for entry in &list {
                let mut string = Vec::new();
                for_each_token(Form::Text(entry), options, |token| {
                    let next = numbers.len() as u32 + 1;
                    string.push(token.with_key(|key| *numbers.entry(key.into()).or_insert(next)));
                })?;
                strings.push(string);
            }
            Ok::<_, Error>(strings)
        };
        let [stop_words, excluded] = lists.entries(options.chosen_unit());
        let filter = ListFilter::new(encode(stop_words)?, encode(excluded)?);
        Ok(Self { numbers, filter })
    }

    pub(super) fn keeps(&self, string: &[u32], vocabulary: &Vocabulary) -> bool {
        let number = |key: &[u8]| self.numbers.get(key).copied().unwrap_or(0);
        self.filter.keeps(string.len(), |index| vocabulary.token(string[index]).with_key(number))
    }
}
