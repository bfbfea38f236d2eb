//! Cuts stop words, numbers and parts of words off the ends of a string.

use std::ops::Range;

use foldhash::HashMap;
use netfreq_core::{ListFilter, Symbol};
use netfreq_io::Language;

use super::symbols::{SymbolKind, symbol_kinds};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::word_lists::WordLists;

/// Two letters of a script without spaces are taken for one word if they are neighbours this many times
/// more often than chance would have it.
const LEAST_LIFT: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
enum End {
    Left,
    Right,
}

pub(super) struct Trimmer<'a, S> {
    symbols: &'a [S],
    kinds: Vec<SymbolKind>,
    /// The stop words that are not simply fillers, and the excluded strings.
    lists: ListFilter,
    counts: &'a [u64],
    len: usize,
    /// How often two unspaced letters are neighbours, if a stop word could end or begin between them.
    pairs: HashMap<(u32, u32), u64>,
    has_marks: bool,
    has_language: bool,
}

impl<'a, S: Symbol> Trimmer<'a, S> {
    /// `symbols` is the text of `netfreq`, and `counts` has the frequency of each code.
    pub(super) fn new(
        netfreq: &NetFreq,
        symbols: &'a [S],
        counts: &'a [u64],
        lists: WordLists<'_>,
    ) -> Result<Self, Error> {
        let corpus = netfreq.corpus();
        let mut kinds = symbol_kinds(netfreq, counts);
        let [stop_words, excluded] = lists.entries_for_trimming(corpus.unit());
        let mut stop_words = netfreq.encode_entries(&stop_words)?;
        stop_words.retain(|word| match word[..] {
            [only] if !(kinds[only as usize].is_unspaced || kinds[only as usize].is_word_part) => {
                kinds[only as usize].is_filler = true;
                false
            }
            _ => !word.is_empty(),
        });
        let has_language = lists.language != Language::NONE;
        let pairs = count_pairs(symbols, &kinds, &stop_words);
        let lists = ListFilter::new(stop_words, netfreq.encode_entries(&excluded)?);
        let has_marks = kinds.iter().any(|kind| kind.is_mark);
        Ok(Self {
            symbols,
            kinds,
            lists,
            counts,
            len: corpus.len(),
            pairs,
            has_marks,
            has_language,
        })
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.kinds[..]) + 20 * self.pairs.capacity()
    }

    #[inline]
    fn kind(&self, position: usize) -> SymbolKind {
        self.kinds[self.symbols[position].to_usize()]
    }

    /// Whether the place before `position` is inside a word or a grapheme cluster.
    #[inline]
    fn is_inside(&self, position: usize) -> bool {
        self.symbols[position - 1] != S::BOUNDARY
            && self.kind(position - 1).is_tied_to(self.kind(position))
    }

    /// Whether an occurrence neither begins nor ends inside a word or a grapheme cluster.
    pub(super) fn is_whole(&self, range: &Range<usize>) -> bool {
        !self.is_inside(range.start) && !self.is_inside(range.end)
    }

    /// Whether some occurrence of this string might not be whole.
    pub(super) fn may_be_partial(&self, range: &Range<usize>) -> bool {
        self.has_marks
            || self.kind(range.start).is_word_part
            || self.kind(range.end - 1).is_word_part
    }

    /// Whether a string is listed, or looks like a part of a formula: a lone letter, perhaps among others.
    pub(super) fn is_excluded(&self, range: &Range<usize>) -> bool {
        let mut tiny_lens = range.clone().map(|position| self.kind(position).tiny_len);
        let is_formula = tiny_lens.clone().all(|len| len > 0) && tiny_lens.any(|len| len == 1);
        is_formula && self.has_language
            || self.lists.excludes(range.len(), |index| self.symbols[range.start + index].into())
    }

    /// Calls `visit` with what is left of an occurrence. If that is not whole, other occurrences may be,
    /// so it is called again with what is left without the partial words.
    #[inline]
    pub(super) fn for_each_result(&self, range: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        let mut range = self.trim(range);
        if range.is_empty() {
            return;
        }
        visit(range.clone());
        if !self.is_whole(&range) {
            range.start = range.clone().find(|&start| !self.is_inside(start)).unwrap_or(range.end);
            range.end =
                (range.start..=range.end).rfind(|&end| !self.is_inside(end)).unwrap_or(range.start);
            visit(self.trim(range));
        }
    }

    /// The result depends on the string alone, and not on the occurrence.
    #[inline]
    fn trim(&self, mut range: Range<usize>) -> Range<usize> {
        while !range.is_empty() {
            match self.removable(&range, End::Left) {
                0 => match self.removable(&range, End::Right) {
                    0 => break,
                    len => range.end -= len,
                },
                len => range.start += len,
            }
        }
        range
    }

    /// How many symbols can be cut off one end of a string in one step.
    #[inline]
    fn removable(&self, range: &Range<usize>, end: End) -> usize {
        let inwards =
            |steps| if end == End::Left { range.start + steps } else { range.end - 1 - steps };
        let outermost = self.kind(inwards(0));
        if outermost.is_filler
            || if end == End::Left { outermost.is_mark } else { outermost.needs_next }
        {
            return 1;
        }
        let can_cut = |&len: &usize| {
            let cut = if end == End::Left { range.start + len } else { range.end - len };
            len == range.len() || !(self.is_inside(cut) || self.holds_together(cut))
        };
        let digits =
            (0..range.len()).take_while(|&steps| self.kind(inwards(steps)).is_digit).count();
        let code_at = |index: usize| self.symbols[range.start + index].into();
        let stop_words = self.lists.stop_word_lens(range.len(), code_at, end == End::Right);
        (digits > 0).then_some(digits).into_iter().chain(stop_words).find(can_cut).unwrap_or(0)
    }

    /// Whether the unspaced letters before and at `position` seem to be of one word.
    fn holds_together(&self, position: usize) -> bool {
        let (left, right) = (self.symbols[position - 1].into(), self.symbols[position].into());
        let Some(&together) = self.pairs.get(&(left, right)) else { return false };
        let [left, right] = [left, right].map(|code| self.counts[code as usize]);
        // In a short text nothing is rare enough for the second test.
        together > 1
            && (2 * together > left.max(right)
                || together as f64 * self.len as f64 >= LEAST_LIFT * left as f64 * right as f64)
    }
}

fn count_pairs<S: Symbol>(
    symbols: &[S],
    kinds: &[SymbolKind],
    stop_words: &[Vec<u32>],
) -> HashMap<(u32, u32), u64> {
    let (mut is_first, mut is_last) = (vec![false; kinds.len()], vec![false; kinds.len()]);
    for word in stop_words {
        let (first, last) = (word[0] as usize, word[word.len() - 1] as usize);
        is_first[first] = kinds[first].is_unspaced;
        is_last[last] = kinds[last].is_unspaced;
    }
    let mut pairs = HashMap::default();
    if is_first.contains(&true) || is_last.contains(&true) {
        for pair in symbols.windows(2) {
            let (left, right) = (pair[0].to_usize(), pair[1].to_usize());
            if (is_last[left] & kinds[right].is_unspaced)
                | (is_first[right] & kinds[left].is_unspaced)
            {
                *pairs.entry((left as u32, right as u32)).or_default() += 1;
            }
        }
    }
    pairs
}
