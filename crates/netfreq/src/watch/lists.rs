//! The strings that word lists drop, in a window whose codes come and go.

use foldhash::HashSet;
use netfreq_io::{ReadOptions, WordList};

use super::query::for_each_token;
use super::vocabulary::Vocabulary;
use crate::encode::Form;
use crate::error::Error;

#[derive(Debug, Default)]
struct Entries {
    spellings: HashSet<Vec<u8>>,
    /// In symbols, sorted.
    lens: Vec<usize>,
}

impl Entries {
    fn new(list: Option<&WordList>, options: &ReadOptions) -> Result<Self, Error> {
        let mut entries = Self::default();
        for entry in list.iter().flat_map(|list| list.entries()) {
            let (mut spelling, mut len) = (Vec::new(), 0);
            for_each_token(Form::Text(entry), options, |token| {
                token.spell(&mut spelling);
                len += 1;
            })?;
            if len > 0 {
                entries.spellings.insert(spelling);
                entries.lens.push(len);
            }
        }
        entries.lens.sort_unstable();
        entries.lens.dedup();
        Ok(entries)
    }

    fn has(&self, string: &[u32], vocabulary: &Vocabulary) -> bool {
        self.lens.binary_search(&string.len()).is_ok() && {
            let mut spelling = Vec::new();
            string.iter().for_each(|&code| vocabulary.token(code).spell(&mut spelling));
            self.spellings.contains(&spelling)
        }
    }
}

#[derive(Debug)]
pub(super) struct Lists {
    stop_words: Entries,
    excluded: Entries,
}

impl Lists {
    pub(super) fn new(lists: [Option<&WordList>; 2], options: &ReadOptions) -> Result<Self, Error> {
        let [stop_words, excluded] = lists.map(|list| Entries::new(list, options));
        Ok(Self { stop_words: stop_words?, excluded: excluded? })
    }

    pub(super) fn keeps(&self, string: &[u32], vocabulary: &Vocabulary) -> bool {
        let is_stopped = |&len: &usize| {
            let ends = [&string[..len], &string[string.len() - len..]];
            ends.iter().any(|end| self.stop_words.has(end, vocabulary))
        };
        !self.stop_words.lens.iter().take_while(|&&len| len <= string.len()).any(is_stopped)
            && !self.excluded.has(string, vocabulary)
    }
}
