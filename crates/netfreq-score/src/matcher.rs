//! Finds every occurrence of many strings in one pass.

use std::fmt;
use std::ops::Range;

use netfreq_core::{Corpus, Error, Symbol, with_text};

use crate::automaton::{Automaton, FULL_ENTRIES, ROOT, SIZE_A_SYMBOL, SYMBOLS_A_STRING};

const NO_STRING: u32 = u32::MAX;

/// Some strings of a corpus's codes, ready to be searched for.
pub struct Matcher {
    corpus: Corpus,
    automaton: Automaton,
    lens: Vec<usize>,
    longest: usize,
    /// For each node, the string that it spells.
    string_of: Vec<u32>,
    /// For each node, its longest suffix that is one of the strings, or the root.
    longest_match: Vec<u32>,
}

impl Matcher {
    /// The most memory that it takes for so many strings with so many symbols in all.
    pub fn size_for(corpus: &Corpus, strings: usize, symbols: usize) -> usize {
        let nodes = symbols + SYMBOLS_A_STRING * strings;
        let rows = (corpus.alphabet().len() + 1)
            .saturating_mul(nodes + 1)
            .min(FULL_ENTRIES.max(corpus.alphabet().len() + 1));
        size_of::<u32>() * rows + (SIZE_A_SYMBOL + size_of::<u32>()) * nodes
    }

    /// The strings must have no boundaries. Of equal ones only the first is found, and an empty one
    /// never is.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn new(corpus: &Corpus, strings: &[Vec<u32>]) -> Result<Self, Error> {
        let lens = Vec::from_iter(strings.iter().map(Vec::len));
        let automaton =
            Automaton::new(&lens, |string, index| strings[string][index], corpus.alphabet().len())?;
        let (mut string_of, mut end) = (vec![NO_STRING; automaton.nodes()], 0);
        for (string, &len) in lens.iter().enumerate().filter(|&(_, &len)| len > 0) {
            end += len;
            let own = &mut string_of[automaton.paths[end - 1] as usize];
            *own = (*own).min(string as u32);
        }
        let mut longest_match = vec![ROOT; automaton.nodes()];
        for node in 1..automaton.nodes() {
            longest_match[node] = match string_of[node] {
                NO_STRING => longest_match[automaton.fallback(node as u32) as usize],
                _ => node as u32,
            };
        }
        let longest = lens.iter().copied().max().unwrap_or(0);
        Ok(Self { corpus: corpus.clone(), automaton, lens, longest, string_of, longest_match })
    }

    /// The length of the longest string.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Calls `visit` with the index and the text positions of each occurrence that has its first
    /// symbol among `starts`. They come in the order of their ends.
    pub fn scan(&self, starts: Range<usize>, mut visit: impl FnMut(usize, Range<usize>)) {
        with_text!(self.corpus, |text| self.scan_symbols(text.symbols(), starts, &mut visit))
    }

    fn scan_symbols<S: Symbol>(
        &self,
        symbols: &[S],
        starts: Range<usize>,
        visit: &mut impl FnMut(usize, Range<usize>),
    ) {
        let mut node = ROOT;
        let end = symbols.len().min(starts.end + self.longest);
        for (at, &symbol) in (starts.start..).zip(&symbols[starts.start..end]) {
            if node == ROOT && at >= starts.end {
                return;
            }
            node = self.automaton.next(node, symbol.into());
            let mut found = self.longest_match[node as usize];
            while found != ROOT {
                let string = self.string_of[found as usize] as usize;
                let start = at + 1 - self.lens[string];
                if start < starts.end {
                    visit(string, start..at + 1);
                }
                found = self.longest_match[self.automaton.fallback(found) as usize];
            }
        }
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").field("strings", &self.lens.len()).finish_non_exhaustive()
    }
}
