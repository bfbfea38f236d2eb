//! A text position together with a strand.

use bytemuck::{Pod, Zeroable};

/// Twice a position on the given strand, plus 1 if the reverse complement is meant. Spill files
/// store this number, and places sort by position first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Place(pub(crate) usize);

impl Place {
    /// Sorts after every real place.
    pub(crate) const NONE: Self = Self(usize::MAX);

    pub(crate) fn new(position: usize, is_reverse: bool) -> Self {
        Self(2 * position + usize::from(is_reverse))
    }

    pub(crate) fn position(self) -> usize {
        self.0 / 2
    }

    pub(crate) fn is_reverse(self) -> bool {
        self.0 % 2 == 1
    }

    /// The leftmost place of a string of `len` symbols whose first symbol is here. The two differ
    /// on the reverse strand, which is read from right to left.
    pub(crate) fn leftmost(self, len: usize) -> Self {
        Self(self.0 - usize::from(self.is_reverse()) * 2 * (len - 1))
    }
}
