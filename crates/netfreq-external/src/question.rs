//! What a job is to find.

use netfreq_core::{RowFilter, Unit};
use netfreq_spans::Keep;

use crate::workspace::Workspace;

/// The most positions in any piece. Longer pieces would only cause more cache misses.
pub(crate) const LONGEST_PIECE: usize = 1 << 24;

/// With a shorter window, the temporary files would be many times as large as the text, unless that
/// is only streamed past a reference.
pub const LEAST_WINDOW: usize = 32;

/// If rows may be longer than any margin, the margin is at most this.
const MARGIN_FOR_ANY_LENGTH: usize = 256;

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
    /// The strings with positive net frequency that pass a filter.
    Rows(RowFilter),
    /// The net occurrences of the strings that [`Rows`](Self::Rows) finds.
    Occurrences(RowFilter),
}

impl Question {
    /// How many symbols on either side of a position a piece has too. They decide the result there,
    /// except for rows that are at least as long.
    pub(crate) fn margin(&self, workspace: &Workspace, symbols: Symbols) -> usize {
        let widest = self.widest_margin(workspace, symbols);
        match self {
            Self::Spans { window, .. } => *window,
            Self::Rows(filter) | Self::Occurrences(filter) => match filter.longest().max(1) {
                longest if longest < widest => longest + 1,
                _ => widest.min(MARGIN_FOR_ANY_LENGTH),
            },
        }
    }

    /// The greatest window that `workspace` allows, if this question asks for more.
    pub fn exceeded_limit(&self, workspace: &Workspace, symbols: Symbols) -> Option<usize> {
        let widest = self.widest_margin(workspace, symbols);
        (self.margin(workspace, symbols) > widest).then(|| widest.saturating_sub(1))
    }

    fn widest_margin(&self, workspace: &Workspace, symbols: Symbols) -> usize {
        self.piece_len(workspace, symbols) / 8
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
