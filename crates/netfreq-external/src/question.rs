//! What a job is to find.

use netfreq_core::RowFilter;
use netfreq_spans::Keep;

/// What a job is to find. It must be known before the text is cut into pieces, which overlap by as
/// much as one answer depends on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question {
    /// The repeated spans, as [`SpanSearch`](netfreq_spans::SpanSearch) defines them.
    Spans {
        /// The symbols in a window.
        window: usize,
        /// Which occurrence is no copy. `None` is the first, or with a reference all.
        keep: Option<Keep>,
        /// Whether their sources are wanted.
        has_sources: bool,
    },
    /// The strings with positive net frequency that a filter keeps. It must have a greatest length.
    Rows(RowFilter),
    /// The net occurrences of those.
    Occurrences(RowFilter),
}

impl Question {
    /// How far from a position the text decides what is found there.
    pub(crate) fn reach(&self) -> usize {
        match self {
            Self::Spans { window, .. } => *window,
            Self::Rows(filter) | Self::Occurrences(filter) => {
                filter.longest().max(1).saturating_add(1)
            }
        }
    }

    /// The most memory that a task takes for each position of a piece, besides the piece.
    pub(crate) fn bytes_a_position(&self, has_both_strands: bool) -> usize {
        match (self, has_both_strands) {
            (Self::Spans { .. }, _) => 16,
            (_, false) => 18,
            (_, true) => 32,
        }
    }
}
