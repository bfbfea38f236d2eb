//! ASA: test every occurrence.

use std::sync::Arc;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Position, Symbol};

use super::structure::{Sealed, SingleNf, count_net};

/// Tests every occurrence of the string with the LCP array and the LF mapping.
///
/// A string of `m` symbols and frequency `f` takes `O(m log n + f)` time. The structure takes the
/// text and three positions a symbol.
#[derive(Clone, Debug)]
pub struct Asa<S, P> {
    arrays: Arc<AugmentedSuffixArray<S, P>>,
}

impl<S: Symbol, P: Position> Asa<S, P> {
    /// Answers from `arrays`, which other structures may share.
    pub fn new(arrays: Arc<AugmentedSuffixArray<S, P>>) -> Self {
        Self { arrays }
    }
}

impl<S, P> Sealed for Asa<S, P> {}

impl<S: Symbol, P: Position> SingleNf<S> for Asa<S, P> {
    fn net_frequency(&self, string: &[S]) -> usize {
        let ranks = self.arrays.interval(string);
        if ranks.len() < 2 { 0 } else { count_net(&self.arrays, ranks, string.len()) }
    }

    fn frequency(&self, string: &[S]) -> usize {
        self.arrays.interval(string).len()
    }

    fn size_in_bytes(&self) -> usize {
        self.arrays.size_in_bytes()
    }
}
