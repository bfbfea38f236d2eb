//! What all structures for SINGLE-NF have in common.

use std::fmt::Debug;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Corpus, Error, Position, Symbol, Text};

pub trait Sealed {}

/// A structure that answers SINGLE-NF for strings of codes.
///
/// The empty string, and one with a boundary or with a code outside the alphabet, never occur.
pub trait SingleNf<S: Symbol>: Sealed + Debug + Send + Sync {
    /// The number of net occurrences of `string`.
    fn net_frequency(&self, string: &[S]) -> usize;

    /// The number of occurrences of `string`, net or not.
    fn frequency(&self, string: &[S]) -> usize;

    /// The memory that queries need, including the text if they read it.
    fn size_in_bytes(&self) -> usize;
}

pub(super) fn text_of<S: Symbol>(corpus: &Corpus) -> Result<Text<'_, S>, Error> {
    corpus.text_as().ok_or(Error::InvalidArgument("the corpus has another symbol type"))
}

/// The paper's net occurrence characteristic: how many of `ranks`, all in the interval of a string
/// of `len` symbols, are net occurrences of it.
#[inline]
pub(super) fn count_net<S: Symbol, P: Position>(
    arrays: &AugmentedSuffixArray<S, P>,
    ranks: impl Iterator<Item = usize>,
    len: usize,
) -> usize {
    let is_net = |&rank: &usize| {
        arrays.repeat_len(rank) == len && arrays.repeat_len(arrays.lf()[rank].to_usize()) <= len
    };
    ranks.filter(is_net).count()
}
