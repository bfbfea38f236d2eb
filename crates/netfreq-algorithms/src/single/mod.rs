//! SINGLE-NF: the net frequency of one string.

mod asa;
mod crl;
mod csa;
mod hsa;
mod hybrid;

use std::fmt::Debug;
use std::sync::Arc;

use netfreq_augment::{AugmentedSuffixArray, CompressedSuffixArray};
use netfreq_core::{Corpus, Error, Position, Section, Symbol, Text};
use netfreq_sa::Backend;

pub use asa::Asa;
pub use crl::Crl;
pub use csa::Csa;
pub use hsa::Hsa;
pub use hybrid::Hybrid;

mod sealed {
    pub trait Sealed {}
}

/// A structure that answers SINGLE-NF for strings of codes.
///
/// The empty string, and one with a boundary or with a code outside the alphabet, never occur.
pub trait SingleNf<S: Symbol>: sealed::Sealed + Debug + Send + Sync {
    /// The number of net occurrences of `string`.
    fn net_frequency(&self, string: &[S]) -> usize;

    /// The number of occurrences of `string`, net or not.
    fn frequency(&self, string: &[S]) -> usize;

    /// The memory that queries need, including the text if they read it.
    fn size_in_bytes(&self) -> usize;
}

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
        let array = crate::all::array_size(corpus);
        match self {
            Self::Asa | Self::Csa => 3 * array,
            Self::Crl | Self::Hybrid => {
                4 * array + array / 10 + corpus.section(Section::Text).len()
            }
            Self::Hsa if corpus.alphabet().len() <= u16::MAX_CODE => array,
            Self::Hsa => 3 * array,
        }
    }
}

fn text_of<S: Symbol>(corpus: &Corpus) -> Result<Text<'_, S>, Error> {
    corpus.text_as().ok_or(Error::InvalidArgument("the corpus has another symbol type"))
}

/// The paper's net occurrence characteristic: how many of `ranks`, all in the interval of a string
/// of `len` symbols, are net occurrences of it.
#[inline]
fn count_net<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    ranks: impl Iterator<Item = usize>,
    len: usize,
) -> usize {
    let is_net = |&rank: &usize| {
        arrays.repeat_len(rank) == len && arrays.repeat_len(arrays.lf()[rank].to_usize()) <= len
    };
    ranks.filter(is_net).count()
}
