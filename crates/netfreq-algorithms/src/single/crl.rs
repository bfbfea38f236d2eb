//! CRL, the paper's Algorithm 1: test one occurrence for each left neighbour.

use std::ops::Range;
use std::sync::Arc;

use netfreq_augment::{AugmentedSuffixArray, bwt};
use netfreq_core::{Error, Position, Symbol};
use netfreq_crl::ColourListing;

use super::structure::{Sealed, SingleNf, count_net};

/// The paper's Algorithm 1: coloured range listing on the BWT picks one occurrence for each
/// distinct left neighbour, and only those are tested.
///
/// A string of `m` symbols takes `O(m log n + c)` time, where `c` is at most σ plus the number of
/// its occurrences that follow a document edge or a gap. The structure takes the text and 4.1
/// positions a symbol. Clones share their memory.
#[derive(Clone, Debug)]
pub struct Crl<S, P: Position> {
    pub(super) arrays: Arc<AugmentedSuffixArray<S, P>>,
    left_neighbours: Arc<ColourListing<P>>,
}

impl<S: Symbol, P: Position> Crl<S, P> {
    /// Adds the listing to `arrays`, which other structures may share.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    pub fn new(arrays: Arc<AugmentedSuffixArray<S, P>>) -> Result<Self, Error> {
        let bwt = bwt(arrays.text().symbols(), arrays.suffixes())?;
        let colours = bwt.iter().map(|&symbol| symbol.to_usize().checked_sub(1));
        let listing = ColourListing::from_numbers(colours, arrays.text().sigma())?;
        Ok(Self { arrays, left_neighbours: Arc::new(listing) })
    }

    #[inline]
    pub(super) fn count_listed(&self, ranks: Range<usize>, len: usize) -> usize {
        count_net(&self.arrays, self.left_neighbours.list(ranks), len)
    }
}

impl<S, P: Position> Sealed for Crl<S, P> {}

impl<S: Symbol, P: Position> SingleNf<S> for Crl<S, P> {
    fn net_frequency(&self, string: &[S]) -> usize {
        let ranks = self.arrays.interval(string);
        if ranks.len() < 2 { 0 } else { self.count_listed(ranks, string.len()) }
    }

    fn frequency(&self, string: &[S]) -> usize {
        self.arrays.interval(string).len()
    }

    fn size_in_bytes(&self) -> usize {
        self.arrays.size_in_bytes() + self.left_neighbours.size_in_bytes()
    }
}
