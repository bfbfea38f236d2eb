//! What will be asked of a corpus.

use netfreq_core::{RowFilter, Unit};
use netfreq_external::Question;
use netfreq_io::{Column, WordList};
use netfreq_spans::Keep;

use crate::error::Error;
use crate::spans::default_window;

/// Shorter windows would send many times the text.
const LEAST_WINDOW: usize = 32;

/// What will be asked of a corpus. One that does not fit in memory is cut into pieces for that alone.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    pub(super) kind: Kind,
    pub(super) lists: [Option<WordList>; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Rows(RowFilter),
    Occurrences(RowFilter),
    Spans { min_len: Option<usize>, keep: Option<Keep>, has_sources: bool, is_for_cutting: bool },
}

impl Request {
    fn new(kind: Kind) -> Self {
        Self { kind, lists: Default::default() }
    }

    /// The rows that `filter` accepts, their totals or their ranking. On disk it needs a greatest length.
    pub fn rows(filter: RowFilter) -> Self {
        Self::new(Kind::Rows(filter))
    }

    /// The net occurrences of those.
    pub fn occurrences(filter: RowFilter) -> Self {
        Self::new(Kind::Occurrences(filter))
    }

    /// These `columns` of the spans, as in [`SpanOptions`](crate::SpanOptions). On disk a window needs 32 symbols.
    pub fn spans(min_len: Option<usize>, keep: Option<Keep>, columns: &[Column]) -> Self {
        let has_sources = columns.iter().any(|column| column.is_of_source());
        Self::new(Kind::Spans { min_len, keep, has_sources, is_for_cutting: false })
    }

    /// The inputs without such spans.
    pub fn dedup(min_len: Option<usize>, keep: Option<Keep>) -> Self {
        Self::new(Kind::Spans { min_len, keep, has_sources: false, is_for_cutting: true })
    }

    /// Drops rows as [`Search::stop_words`](crate::Search::stop_words) and
    /// [`Search::exclude`](crate::Search::exclude) do.
    pub fn lists(self, stop_words: Option<WordList>, excluded: Option<WordList>) -> Self {
        Self { lists: [stop_words, excluded], ..self }
    }

    pub(super) fn is_for_cutting(&self) -> bool {
        matches!(self.kind, Kind::Spans { is_for_cutting: true, .. })
    }

    pub(super) fn question(&self, unit: Unit) -> Result<Question, Error> {
        let refuse = |problem: &str| {
            Err(Error::Options(format!("a corpus that is not in memory {problem}")))
        };
        match self.kind {
            Kind::Rows(filter) | Kind::Occurrences(filter) if filter.longest() == usize::MAX => {
                refuse("needs a greatest length")
            }
            Kind::Rows(filter) => Ok(Question::Rows(filter)),
            Kind::Occurrences(filter) => Ok(Question::Occurrences(filter)),
            Kind::Spans { min_len, keep, has_sources, .. } => {
                match min_len.unwrap_or(default_window(unit)) {
                    ..LEAST_WINDOW => refuse("needs windows of 32 symbols or more"),
                    window => Ok(Question::Spans { window, keep, has_sources }),
                }
            }
        }
    }
}
