//! CSA: ASA on compressed arrays.

use netfreq_augment::CompressedSuffixArray;
use netfreq_core::Symbol;

use super::structure::{Sealed, SingleNf};

/// The paper's compressed baseline: [`Asa`](crate::Asa) on a [`CompressedSuffixArray`].
///
/// A string of `m` symbols and frequency `f` takes `O((m + f) h)` time, where `h` is the depth of
/// the wavelet tree: about `H0` on average.
#[derive(Clone, Debug)]
pub struct Csa {
    arrays: CompressedSuffixArray,
}

impl Csa {
    /// Answers from `arrays`.
    pub fn new(arrays: CompressedSuffixArray) -> Self {
        Self { arrays }
    }
}

impl Sealed for Csa {}

impl<S: Symbol> SingleNf<S> for Csa {
    fn net_frequency(&self, string: &[S]) -> usize {
        let (arrays, len) = (&self.arrays, string.len());
        let is_net = |&rank: &usize| {
            arrays.repeat_len(rank) == len
                && arrays.lf(rank).is_none_or(|left| arrays.repeat_len(left) <= len)
        };
        let ranks = arrays.interval(string);
        if ranks.len() < 2 { 0 } else { ranks.filter(is_net).count() }
    }

    fn frequency(&self, string: &[S]) -> usize {
        self.arrays.interval(string).len()
    }

    fn size_in_bytes(&self) -> usize {
        self.arrays.size_in_bytes()
    }
}
