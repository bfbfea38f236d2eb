//! Where the suffixes with some gram go.

use bytemuck::{Pod, Zeroable};

/// A bucket, a root of the trie, or nowhere, which is 0, so that a table needs no filling.
///
/// A gram leads nowhere if it holds a boundary or occurs once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Route(u32);

const HEAVY: u32 = 1 << 31;

impl Route {
    pub(crate) const NOWHERE: Self = Self(0);

    pub(super) fn to_bucket(bucket: usize) -> Self {
        Self(bucket as u32 + 1)
    }

    pub(super) fn to_root(node: u32) -> Self {
        Self(HEAVY | node)
    }

    #[inline(always)]
    pub(crate) fn is_heavy(self) -> bool {
        self.0 & HEAVY != 0
    }

    /// The root, if the gram is heavy.
    #[inline(always)]
    pub(crate) fn root(self) -> u32 {
        self.0 & !HEAVY
    }

    /// The bucket, or else a number past all buckets.
    #[inline(always)]
    pub(crate) fn bucket(self) -> usize {
        self.0.wrapping_sub(1) as usize
    }
}
