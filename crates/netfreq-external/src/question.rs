//! What a job is to find.

use netfreq_core::{RowFilter, Unit};
use netfreq_spans::Keep;

use crate::workspace::Workspace;

/// The most positions in any piece. Longer pieces would only cause more cache misses.
pub(crate) const LONGEST_PIECE: usize = 1 << 24;

/// What the symbols of a text are. This is all that the engine knows about how it was read.
#[derive(Clone, Copy, Debug)]
pub struct Symbols {
    /// What one symbol is.
    pub unit: Unit,
    /// Whether the reverse complement of each sequence counts too.
    pub has_both_strands: bool,
}

/// What a job is to find. It must be known before the text is cut into pieces, because it decides
/// how much they overlap.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    /// The repeated spans, as [`SpanSearch`](netfreq_spans::SpanSearch) defines them.
    Spans {
        /// The minimum length of a duplicate passage, in symbols.
        window: usize,
        /// Which occurrence to keep. `None` keeps the first, or all if there is a reference.
        keep: Option<Keep>,
        /// Whether to find each span's source: the first other occurrence of its first window.
        has_sources: bool,
    },
    /// The strings with positive net frequency that pass a filter, which must have a `max_len`.
    Rows(RowFilter),
    /// The net occurrences of the strings that [`Rows`](Self::Rows) finds.
    Occurrences(RowFilter),
}

impl Question {
    /// How many symbols on either side of a position can affect the result there.
    pub(crate) fn margin(&self) -> usize {
        match self {
            Self::Spans { window, .. } => *window,
            Self::Rows(filter) | Self::Occurrences(filter) => {
                filter.longest().max(1).saturating_add(1)
            }
        }
    }

    /// The greatest window or string length that `workspace` allows, if this question asks for more.
    pub fn exceeded_limit(&self, workspace: &Workspace, symbols: Symbols) -> Option<usize> {
        let widest_margin = self.piece_len(workspace, symbols) / 8;
        (self.margin() > widest_margin).then(|| widest_margin.saturating_sub(1))
    }

    /// The most positions in a piece of the text.
    pub(crate) fn piece_len(&self, workspace: &Workspace, symbols: Symbols) -> usize {
        let bytes_per_position = self.bytes_per_position(symbols.has_both_strands);
        (workspace.sizes.memory / (bytes_per_position + 2)).min(LONGEST_PIECE)
    }

    /// The most memory that a task takes for each position of a piece, besides the piece.
    pub(crate) fn bytes_per_position(&self, has_both_strands: bool) -> usize {
        match self {
            Self::Spans { .. } => 16,
            _ if has_both_strands => 32,
            _ => 18,
        }
    }
}
