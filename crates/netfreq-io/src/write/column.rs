//! The columns of results. Each is declared here, once.

use netfreq_core::{Row, Unit};

use crate::named::named_enum;

named_enum! {
    /// One thing that can be written about a row.
    Column, "column", KNOWN {
        /// The string.
        String = "string",
        /// Its net frequency.
        Nf = "nf",
        /// Its number of occurrences, net or not.
        Freq = "freq",
        /// Its length in symbols.
        Len = "len",
        /// The name of the document that has the (first) net occurrence.
        Doc = "doc",
        /// Where in the document that starts, counted from 0.
        Start = "start",
        /// Where in the document that ends: the first position after it.
        End = "end",
        /// The position of that document in the corpus, counted from 0.
        DocIndex = "doc_index",
    }
}

/// What the cells of a column hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CellType {
    Number,
    Text,
    Bytes,
    Ids,
}

impl Column {
    /// The string, its figures and its place. Programs write this list, so it never grows.
    pub const ALL: &[Self] = Self::KNOWN.split_at(7).0;

    /// The usual columns of a string with positive net frequency.
    pub const ROW: &[Self] = &[Self::String, Self::Nf, Self::Freq, Self::Len];

    /// The usual columns of a net occurrence.
    pub const OCCURRENCE: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::String];

    /// The columns of the answer to a query.
    pub const ANSWER: &[Self] = &[Self::String, Self::Nf];

    /// Every column that a net occurrence has, the usual ones first.
    pub fn of_occurrences() -> Vec<Self> {
        let is_further = |column: &&Self| {
            !matches!(column, Self::Nf | Self::Freq) && !Self::OCCURRENCE.contains(column)
        };
        Self::OCCURRENCE.iter().chain(Self::KNOWN.iter().filter(is_further)).copied().collect()
    }

    /// Whether it depends on the document that a row is in, which takes a search to find.
    pub fn needs_place(self) -> bool {
        matches!(self, Self::Doc | Self::Start | Self::End | Self::DocIndex)
    }

    /// Its value for `row`, unless that is the string or a name. The place is the row's document and
    /// its offset there, as [`Documents::locate`](netfreq_core::Documents::locate) gives them.
    #[inline(always)]
    pub fn number(self, row: &Row, (document, start): (usize, usize)) -> Option<usize> {
        Some(match self {
            Self::String | Self::Doc => return None,
            Self::Nf => row.nf(),
            Self::Freq => row.freq(),
            Self::Len => row.len(),
            Self::Start => start,
            Self::End => start + row.len(),
            Self::DocIndex => document,
        })
    }

    pub(super) fn cell_type(self, unit: Unit) -> CellType {
        match self {
            Self::String if unit == Unit::Byte => CellType::Bytes,
            Self::String if unit.is_token() => CellType::Ids,
            Self::String | Self::Doc => CellType::Text,
            _ => CellType::Number,
        }
    }
}
