//! Drops strings by stop words and by a list of excluded strings. Every search uses this.

use foldhash::HashSet;

/// Rejects a string that begins or ends with a stop word, or that is an excluded string.
///
/// Strings are sequences of small numbers, such as the codes of a corpus or bytes.
#[derive(Clone, Debug, Default)]
pub struct ListFilter {
    stop_words: Entries,
    excluded: Entries,
}

#[derive(Clone, Debug, Default)]
struct Entries {
    strings: HashSet<Box<[u32]>>,
    /// The distinct lengths of the strings, in increasing order.
    lens: Vec<usize>,
    /// Whether any string begins with a number, and whether any ends with it. This rules out most
    /// candidates without hashing them.
    is_first: Vec<bool>,
    is_last: Vec<bool>,
}

impl ListFilter {
    /// About the most memory that an entry of `len` numbers takes.
    pub fn size_for_entry(len: usize) -> usize {
        96 + 5 * len
    }

    /// Empty entries are ignored.
    pub fn new(stop_words: Vec<Vec<u32>>, excluded: Vec<Vec<u32>>) -> Self {
        Self { stop_words: Entries::new(stop_words), excluded: Entries::new(excluded) }
    }

    /// Whether it keeps every string.
    pub fn is_empty(&self) -> bool {
        self.stop_words.lens.is_empty() && self.excluded.lens.is_empty()
    }

    /// Whether a string of `len` numbers is kept. `at` gives the number at an index.
    #[inline]
    pub fn keeps(&self, len: usize, at: impl Fn(usize) -> u32) -> bool {
        self.keeps_split(len, at, |_| true)
    }

    /// Like [`keeps`](Self::keeps) where a symbol takes several numbers, so that a stop word can
    /// only begin at an index where `starts_symbol` is true.
    #[inline]
    pub fn keeps_split(
        &self,
        len: usize,
        at: impl Fn(usize) -> u32,
        starts_symbol: impl Fn(usize) -> bool,
    ) -> bool {
        for &word_len in self.stop_words.lens.iter().take_while(|&&word_len| word_len <= len) {
            let start = len - word_len;
            if self.stop_words.contains(0, word_len, &at)
                || self.stop_words.contains(start, len, &at) && starts_symbol(start)
            {
                return false;
            }
        }
        !self.excludes(len, at)
    }

    /// Whether a string is one of the excluded ones.
    #[inline]
    pub fn excludes(&self, len: usize, at: impl Fn(usize) -> u32) -> bool {
        self.excluded.lens.binary_search(&len).is_ok() && self.excluded.contains(0, len, at)
    }

    /// The lengths of the stop words that a string begins with, or with `is_at_end` ends with. The
    /// longest comes first.
    #[inline]
    pub fn stop_word_lens(
        &self,
        len: usize,
        at: impl Fn(usize) -> u32,
        is_at_end: bool,
    ) -> impl Iterator<Item = usize> {
        self.stop_words.lens.iter().rev().copied().filter(move |&word_len| {
            let Some(rest) = len.checked_sub(word_len) else { return false };
            let start = if is_at_end { rest } else { 0 };
            self.stop_words.contains(start, start + word_len, &at)
        })
    }
}

impl Entries {
    fn new(strings: Vec<Vec<u32>>) -> Self {
        let mut entries = Self::default();
        for string in strings {
            let (Some(&first), Some(&last)) = (string.first(), string.last()) else { continue };
            for (flags, number) in [(&mut entries.is_first, first), (&mut entries.is_last, last)] {
                flags.resize(flags.len().max(number as usize + 1), false);
                flags[number as usize] = true;
            }
            entries.lens.push(string.len());
            entries.strings.insert(string.into());
        }
        entries.lens.sort_unstable();
        entries.lens.dedup();
        entries
    }

    #[inline]
    fn contains(&self, start: usize, end: usize, at: impl Fn(usize) -> u32) -> bool {
        self.is_first.get(at(start) as usize) == Some(&true)
            && self.is_last.get(at(end - 1) as usize) == Some(&true)
            && self.strings.contains(&Vec::from_iter((start..end).map(at))[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stop_words_count_at_either_end_and_excluded_strings_only_whole() {
        let filter = ListFilter::new(vec![vec![1, 2], vec![]], vec![vec![3]]);
        let keeps = |string: &[u32]| filter.keeps(string.len(), |index| string[index]);
        assert!(!keeps(&[1, 2]) && !keeps(&[1, 2, 9]) && !keeps(&[9, 1, 2]) && !keeps(&[3]));
        assert!(keeps(&[9, 1, 2, 9]) && keeps(&[1]) && keeps(&[3, 3]));
        assert!(filter.keeps_split(3, |index| [9, 1, 2][index], |index| index != 1));
    }
}
