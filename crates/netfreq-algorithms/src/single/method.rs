//! The structures by name.

use std::sync::Arc;

use netfreq_augment::{AugmentedSuffixArray, CompressedSuffixArray};
use netfreq_core::{Corpus, Error, Position, Section, Symbol};
use netfreq_sa::Backend;

use super::asa::Asa;
use super::crl::Crl;
use super::csa::Csa;
use super::hsa::Hsa;
use super::hybrid::Hybrid;
use super::structure::{SingleNf, text_of};
use crate::sizes::{array_size, tables_size};

/// The name of a [`SingleNf`] structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SingleMethod {
    /// [`Crl`].
    Crl,
    /// [`Asa`].
    Asa,
    /// [`Hsa`].
    Hsa,
    /// [`Csa`].
    Csa,
    /// [`Hybrid`].
    Hybrid,
}

impl SingleMethod {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Crl, Self::Asa, Self::Hsa, Self::Csa, Self::Hybrid];

    /// The lower-case name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Crl => "crl",
            Self::Asa => "asa",
            Self::Hsa => "hsa",
            Self::Csa => "csa",
            Self::Hybrid => "hybrid",
        }
    }

    /// Builds the structure with the default back end and the narrowest positions.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if `S` is not the corpus's symbol type, or
    /// [`Error::OutOfMemory`].
    pub fn build<S: Symbol>(self, corpus: &Corpus) -> Result<Box<dyn SingleNf<S>>, Error> {
        if corpus.text_len() <= u32::MAX_LEN {
            self.build_with::<S, u32>(corpus, Backend::default())
        } else {
            self.build_with::<S, u64>(corpus, Backend::default())
        }
    }

    /// Builds the structure with `backend` and positions of type `P`.
    ///
    /// # Errors
    /// As [`build`](Self::build), and [`Error::TooLarge`] if `P` is too narrow.
    pub fn build_with<S: Symbol, P: Position>(
        self,
        corpus: &Corpus,
        backend: Backend,
    ) -> Result<Box<dyn SingleNf<S>>, Error> {
        text_of::<S>(corpus)?;
        let arrays = || AugmentedSuffixArray::<S, P>::with_backend(corpus, backend).map(Arc::new);
        Ok(match self {
            Self::Crl => Box::new(Crl::new(arrays()?)?),
            Self::Asa => Box::new(Asa::new(arrays()?)),
            Self::Hsa => Box::new(Hsa::<S, P>::with_backend(corpus, backend)?),
            Self::Csa => {
                Box::new(Csa::new(CompressedSuffixArray::with_backend::<P>(corpus, backend)?))
            }
            Self::Hybrid => Box::new(Hybrid::new(Crl::new(arrays()?)?)),
        })
    }

    /// About how many bytes building takes at its peak, on top of the corpus.
    pub fn peak_memory(self, corpus: &Corpus) -> usize {
        let array = array_size(corpus);
        let sigma = corpus.alphabet().len();
        let arrays = match self {
            Self::Asa => 3 * array,
            // It codes the LCP array beside the two that make it, and then has one array, the BWT,
            // two copies of the tree's bits, and the tree's tables.
            Self::Csa => {
                let (text, lcp) = (corpus.section(Section::Text).len(), corpus.text_len() * 5 / 4);
                (3 * array).max(array + lcp + 3 * text + 104 * sigma)
            }
            Self::Crl | Self::Hybrid => {
                4 * array + array / 10 + corpus.section(Section::Text).len()
            }
            Self::Hsa if sigma <= u16::MAX_CODE => array,
            Self::Hsa => 3 * array,
        };
        arrays + tables_size(corpus)
    }
}
