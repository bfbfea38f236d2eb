//! The augmented suffix array, compressed.

use std::fmt;
use std::ops::Range;

use netfreq_core::{Corpus, Error, Position, Symbol, with_text};
use netfreq_sa::{Backend, SuffixArray};
use sucds::Serializable;
use sucds::int_vectors::{Access, DacsByte};

use crate::lcp::lcp_array;
use crate::lf::bwt;
use crate::wavelet_tree::WaveletTree;

/// A corpus's BWT in a [`WaveletTree`] and its LCP array in directly addressable codes (Brisaboa,
/// Ladra and Navarro, 2013): about 2 bytes a symbol on English, with no text or suffix array kept.
///
/// It is built from the plain arrays, so building takes as much memory as they do. Ranks are those
/// of the [`AugmentedSuffixArray`](crate::AugmentedSuffixArray).
#[derive(Clone)]
pub struct CompressedSuffixArray {
    bwt: WaveletTree,
    /// The first rank whose suffix starts with each code.
    first_ranks: Vec<usize>,
    lcp: DacsByte,
}

impl CompressedSuffixArray {
    /// Builds the structure with the default [`Backend`].
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    pub fn new(corpus: &Corpus) -> Result<Self, Error> {
        if corpus.text_len() <= u32::MAX_LEN {
            Self::with_backend::<u32>(corpus, Backend::default())
        } else {
            Self::with_backend::<u64>(corpus, Backend::default())
        }
    }

    /// Builds the structure with `backend`, through a suffix array of `P`.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if `P` is too narrow, or [`Error::OutOfMemory`].
    pub fn with_backend<P: Position>(corpus: &Corpus, backend: Backend) -> Result<Self, Error> {
        let (lcp, bwt) = with_text!(corpus, |text| {
            let suffixes = SuffixArray::<P>::with_backend(text.symbols(), backend)?;
            let lcp = DacsByte::from_slice(&lcp_array(text.symbols(), suffixes.positions())?);
            (lcp, WaveletTree::new(&bwt(text.symbols(), suffixes.positions())?)?)
        });
        let counts = (0..=corpus.alphabet().len()).map(|code| bwt.rank(code, bwt.len()));
        let first_ranks =
            counts.scan(0, |rank, count| Some(std::mem::replace(rank, *rank + count))).collect();
        Ok(Self { bwt, first_ranks, lcp })
    }

    /// The ranks at which `pattern` occurs, by backward search. An empty pattern, or one with a
    /// boundary, has none.
    pub fn interval<S: Symbol>(&self, pattern: &[S]) -> Range<usize> {
        let mut ranks = 0..if pattern.is_empty() { 0 } else { self.bwt.len() };
        for code in pattern.iter().rev().map(|symbol| symbol.to_usize()) {
            if ranks.is_empty() || !(1..self.first_ranks.len()).contains(&code) {
                return 0..0;
            }
            let step = |rank| self.first_ranks[code] + self.bwt.rank(code, rank);
            ranks = step(ranks.start)..step(ranks.end);
        }
        ranks
    }

    /// The rank of the suffix that starts one symbol earlier, unless that symbol is a boundary.
    ///
    /// # Panics
    /// If there is no such rank.
    #[inline]
    pub fn lf(&self, rank: usize) -> Option<usize> {
        let (code, earlier) = self.bwt.symbol_and_rank(rank);
        (code != 0).then(|| self.first_ranks[code] + earlier)
    }

    /// The paper's `ℓ`: the length of the longest repeated prefix of the suffix of `rank`, or 0 if
    /// there is no such rank.
    #[inline]
    pub fn repeat_len(&self, rank: usize) -> usize {
        self.lcp.access(rank).max(self.lcp.access(rank.saturating_add(1))).unwrap_or(0) as usize
    }

    /// The memory that the structure takes.
    pub fn size_in_bytes(&self) -> usize {
        self.bwt.size_in_bytes() + size_of_val(&self.first_ranks[..]) + self.lcp.size_in_bytes()
    }
}

impl fmt::Debug for CompressedSuffixArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompressedSuffixArray").field("len", &self.bwt.len()).finish()
    }
}
