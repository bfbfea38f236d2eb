//! What the cutting of one file is given.

use std::ops::Range;

use super::cuts::Cuts;
use crate::error::Error;
use crate::read::options::ReadOptions;

pub(super) struct Task<'a> {
    pub(super) cuts: &'a Cuts,
    pub(super) options: &'a ReadOptions,
    /// Those of the file.
    pub(super) documents: Range<usize>,
    /// Where each document of the corpus is stored, unless the pages of the cuts say that.
    pub(super) offsets: &'a [u64],
}

impl Task<'_> {
    /// Where a document starts, if the file has it.
    pub(super) fn offset(&self, document: usize) -> Result<Option<u64>, Error> {
        Ok(match self.offsets.get(document) {
            _ if document >= self.documents.end => None,
            Some(&offset) => Some(offset),
            None => self.cuts.page(document)?.offset(document),
        })
    }

    /// Where a document starts, and where the next one of the file does, if there is one.
    pub(super) fn extent(&self, document: usize) -> Result<(u64, Option<u64>), Error> {
        Ok((self.offset(document)?.unwrap_or(0), self.offset(document + 1)?))
    }

    /// How many of `documents`, from the first on, start where `test` holds.
    pub(super) fn count_while(
        &self,
        documents: Range<usize>,
        test: impl Fn(u64) -> bool,
    ) -> Result<usize, Error> {
        for document in documents.clone() {
            if !self.offset(document)?.is_some_and(&test) {
                return Ok(document - documents.start);
            }
        }
        Ok(documents.len())
    }
}
