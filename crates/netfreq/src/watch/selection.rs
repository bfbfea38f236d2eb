//! What a report on a window has.

use std::sync::OnceLock;

use netfreq_core::RowFilter;
use netfreq_io::{Column, ReadOptions, WordList};

use super::lists::Lists;
use crate::algorithm::RankBy;
use crate::word_lists::WordLists;

/// The rows and columns of a [`Report`](crate::Report). They are those of a [`Search`](crate::Search).
#[derive(Debug)]
#[must_use]
pub struct Selection {
    pub(super) n: usize,
    pub(super) by: RankBy,
    pub(super) filter: RowFilter,
    stop_words: Option<WordList>,
    excluded: Option<WordList>,
    pub(super) columns: Vec<Column>,
    /// The lists after the clean-up of these options.
    pub(super) cleaned: OnceLock<(ReadOptions, Lists)>,
}

impl Selection {
    /// The `n` strings with the highest net frequency, with [`Column::ROW`].
    pub fn top(n: usize) -> Self {
        let (by, filter, stop_words, excluded, cleaned) = Default::default();
        Self { n, by, filter, stop_words, excluded, columns: Column::ROW.to_vec(), cleaned }
    }

    /// Ranks by another measure.
    pub fn by(self, by: RankBy) -> Self {
        Self { by, ..self }
    }

    /// Keeps only the rows that `filter` accepts.
    pub fn filter(self, filter: RowFilter) -> Self {
        Self { filter, ..self }
    }

    /// Drops the rows that begin or end with an entry of `list`.
    pub fn stop_words(self, list: WordList) -> Self {
        Self { stop_words: Some(list), cleaned: OnceLock::new(), ..self }
    }

    /// Drops the rows that are an entry of `list`.
    pub fn exclude(self, list: WordList) -> Self {
        Self { excluded: Some(list), cleaned: OnceLock::new(), ..self }
    }

    /// Finds out only what these of [`Column::of_reports`] need.
    pub fn columns(self, columns: &[Column]) -> Self {
        Self { columns: columns.to_vec(), ..self }
    }

    pub(super) fn word_lists(&self, options: &ReadOptions) -> WordLists<'_> {
        let (stop_words, excluded) = (self.stop_words.as_ref(), self.excluded.as_ref());
        WordLists { stop_words, excluded, language: options.chosen_language() }
    }

    pub(super) fn has(&self, is_such: fn(Column) -> bool) -> bool {
        self.columns.iter().copied().any(is_such)
    }
}
