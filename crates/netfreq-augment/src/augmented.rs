//! The paper's augmented suffix array.

use std::marker::PhantomData;
use std::ops::Range;

use netfreq_core::{Corpus, Error, Pages, Position, Symbol, Text};
use netfreq_sa::{Backend, SuffixArray};

use crate::lcp::lcp_array;
use crate::lf::lf_mapping;

/// A corpus with its suffix array, LCP array and LF mapping: three positions a symbol on top of
/// the text, and no more while it is built.
///
/// `S` must be the symbol type of the corpus. Boundaries have ranks too: the lowest, with LCP 0.
#[derive(Debug)]
pub struct AugmentedSuffixArray<S, P> {
    corpus: Corpus,
    suffixes: SuffixArray<P>,
    lcp: Pages<P>,
    lf: Pages<P>,
    symbol: PhantomData<S>,
}

pub(crate) fn text_of<S: Symbol>(corpus: &Corpus) -> Result<Text<'_, S>, Error> {
    corpus.text_as().ok_or(Error::InvalidArgument("the corpus has another symbol type"))
}

impl<S: Symbol, P: Position> AugmentedSuffixArray<S, P> {
    /// Builds the arrays with the default [`Backend`]. The corpus is shared, not copied.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if `S` is not the corpus's symbol type, [`Error::TooLarge`] if
    /// `P` is too narrow, or [`Error::OutOfMemory`].
    pub fn new(corpus: &Corpus) -> Result<Self, Error> {
        Self::with_backend(corpus, Backend::default())
    }

    /// Builds the arrays with `backend`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_backend(corpus: &Corpus, backend: Backend) -> Result<Self, Error> {
        let symbols = text_of::<S>(corpus)?.symbols();
        let suffixes = SuffixArray::with_backend(symbols, backend)?;
        let lcp = lcp_array(symbols, suffixes.positions())?;
        let lf = lf_mapping(symbols, suffixes.positions())?;
        Ok(Self { corpus: corpus.clone(), suffixes, lcp, lf, symbol: PhantomData })
    }

    /// The corpus.
    #[inline]
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The text.
    #[inline]
    pub fn text(&self) -> Text<'_, S> {
        text_of(&self.corpus).expect("the symbol type was checked on building")
    }

    /// The start of the suffix of each rank.
    #[inline]
    pub fn suffixes(&self) -> &[P] {
        self.suffixes.positions()
    }

    /// See [`lcp_array`].
    #[inline]
    pub fn lcp(&self) -> &[P] {
        &self.lcp
    }

    /// See [`lf_mapping`].
    #[inline]
    pub fn lf(&self) -> &[P] {
        &self.lf
    }

    /// The paper's `ℓ`: the length of the longest repeated prefix of the suffix of `rank`.
    ///
    /// # Panics
    /// If there is no such rank.
    #[inline]
    pub fn repeat_len(&self, rank: usize) -> usize {
        self.lcp[rank].max(self.lcp.get(rank + 1).copied().unwrap_or_default()).to_usize()
    }

    /// The ranks at which `pattern` occurs. An empty pattern, or one with a boundary, has none.
    #[inline]
    pub fn interval(&self, pattern: &[S]) -> Range<usize> {
        if pattern.is_empty() || pattern.contains(&S::BOUNDARY) {
            return 0..0;
        }
        self.suffixes.interval(self.text().symbols(), pattern)
    }

    /// The memory that the text and the three arrays take.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(self.text().symbols()) + 3 * self.suffixes.size_in_bytes()
    }
}
