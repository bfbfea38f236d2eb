//! HSA: count the extensions in hash tables.

use std::marker::PhantomData;

use foldhash::fast::RandomState;
use hashbrown::{HashMap, HashSet};
use netfreq_core::{Corpus, Error, Position, Symbol, prefetch};
use netfreq_sa::{Backend, SuffixArray};

use super::structure::{Sealed, SingleNf, text_of};

/// How many occurrences ahead the text is prefetched.
const AHEAD: usize = 16;

/// The paper's plain baseline: a suffix array, and for each query hash tables of the string's left,
/// right and bidirectional extensions.
///
/// A string of `m` symbols and frequency `f` takes `O(m log n + f)` expected time. The structure
/// takes the text and one position a symbol.
#[derive(Debug)]
pub struct Hsa<S, P> {
    corpus: Corpus,
    suffixes: SuffixArray<P>,
    symbol: PhantomData<S>,
}

impl<S: Symbol, P: Position> Hsa<S, P> {
    /// Sorts the suffixes with the default [`Backend`]. The corpus is shared, not copied.
    ///
    /// # Errors
    /// As [`SingleMethod::build_with`](crate::SingleMethod::build_with).
    pub fn new(corpus: &Corpus) -> Result<Self, Error> {
        Self::with_backend(corpus, Backend::default())
    }

    /// Sorts the suffixes with `backend`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_backend(corpus: &Corpus, backend: Backend) -> Result<Self, Error> {
        let suffixes = SuffixArray::with_backend(text_of::<S>(corpus)?.symbols(), backend)?;
        Ok(Self { corpus: corpus.clone(), suffixes, symbol: PhantomData })
    }

    fn symbols(&self) -> &[S] {
        text_of(&self.corpus).expect("the symbol type was checked on building").symbols()
    }

    fn occurrences(&self, string: &[S]) -> &[P] {
        if string.is_empty() || string.contains(&S::BOUNDARY) {
            return &[];
        }
        &self.suffixes.positions()[self.suffixes.interval(self.symbols(), string)]
    }
}

impl<S, P> Sealed for Hsa<S, P> {}

impl<S: Symbol, P: Position> SingleNf<S> for Hsa<S, P> {
    fn net_frequency(&self, string: &[S]) -> usize {
        let (symbols, starts) = (self.symbols(), self.occurrences(string));
        if starts.len() < 2 {
            return 0;
        }
        // Each boundary is a symbol of its own, named by its place.
        let symbol_at = |position: usize| match symbols[position].to_usize() {
            0 => !position,
            code => code,
        };
        let mut left = HashMap::<usize, usize, RandomState>::default();
        let mut right = HashMap::<usize, usize, RandomState>::default();
        let mut both = HashSet::<(usize, usize), RandomState>::default();
        for (index, start) in starts.iter().map(|start| start.to_usize()).enumerate() {
            if let Some(later) = starts.get(index + AHEAD) {
                prefetch(symbols, later.to_usize());
            }
            let (x, y) = (symbol_at(start - 1), symbol_at(start + string.len()));
            *left.entry(x).or_default() += 1;
            *right.entry(y).or_default() += 1;
            both.insert((x, y));
        }
        both.iter().filter(|(x, y)| left[x] == 1 && right[y] == 1).count()
    }

    fn frequency(&self, string: &[S]) -> usize {
        self.occurrences(string).len()
    }

    fn size_in_bytes(&self) -> usize {
        size_of_val(self.symbols()) + self.suffixes.size_in_bytes()
    }
}
