//! Counts what is cut, while several threads write the files.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The totals of some documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) spans: usize,
    pub(crate) covered: usize,
    pub(crate) affected: usize,
    pub(crate) dropped: usize,
    /// The cuts that begin or end inside a word.
    pub(crate) split_words: usize,
    /// The lists that were cut because they are as long as a list of ids.
    pub(crate) parallel_lists: usize,
    /// The files that became JSONL, although their format could have been kept.
    pub(crate) converted: usize,
}

impl Tally {
    pub(crate) fn of_document(spans: usize, covered: usize, is_dropped: bool) -> Self {
        let (affected, dropped) = (usize::from(spans > 0), usize::from(is_dropped));
        Self { spans, covered, affected, dropped, ..Self::default() }
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.spans += other.spans;
        self.covered += other.covered;
        self.affected += other.affected;
        self.dropped += other.dropped;
        self.split_words += other.split_words;
        self.parallel_lists += other.parallel_lists;
        self.converted += other.converted;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SharedTally(Arc<Mutex<Tally>>);

impl SharedTally {
    pub(crate) fn lock(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn add(&self, more: Tally) {
        *self.lock() += more;
    }
}
