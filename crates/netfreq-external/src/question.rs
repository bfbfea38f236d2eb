//! What a job is to find.

use netfreq_core::{RowFilter, Unit};
use netfreq_spans::Keep;

use crate::workspace::Workspace;

/// A piece with more positions would only miss the cache more often.
pub(crate) const LONGEST_PIECE: usize = 1 << 24;

/// What the symbols of a text are. This is all that the engine knows about how it was read.
#[derive(Clone, Copy, Debug)]
pub struct Symbols {
    /// What one symbol is.
    pub unit: Unit,
    /// Whether the reverse complement of each sequence counts too.
    pub has_both_strands: bool,
}

/// What a job is to find. It must be known before the text is cut into pieces, which overlap by as
/// much as one answer depends on.
#[derive(Clone, Copy, Debug)]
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

    /// The greatest window or string length that `workspace` allows, if this question asks for more.
    pub fn exceeded_limit(&self, workspace: &Workspace, symbols: Symbols) -> Option<usize> {
        let longest_reach = self.piece_len(workspace, symbols) / 8;
        (self.reach() > longest_reach).then(|| longest_reach.saturating_sub(1))
    }

    /// The most positions in a piece of the text.
    pub(crate) fn piece_len(&self, workspace: &Workspace, symbols: Symbols) -> usize {
        let bytes_a_position = self.bytes_a_position(symbols.has_both_strands);
        (workspace.sizes.memory / (bytes_a_position + 2)).min(LONGEST_PIECE)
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
