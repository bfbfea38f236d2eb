//! What the cutting of one file is given.

use std::ops::Range;

use super::Cuts;
use crate::read::options::ReadOptions;

pub(super) struct Task<'a> {
    pub(super) cuts: &'a Cuts,
    pub(super) options: &'a ReadOptions,
    /// Those of the file.
    pub(super) documents: Range<usize>,
    /// Where each document of the corpus is stored.
    pub(super) offsets: &'a [u64],
}

impl Task<'_> {
    /// Where a document starts, and where the next one of the file does, if there is one.
    pub(super) fn extent(&self, document: usize) -> (u64, Option<u64>) {
        (self.offsets[document], self.offsets[..self.documents.end].get(document + 1).copied())
    }
}
