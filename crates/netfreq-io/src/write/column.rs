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
        /// The name of the document that has the source of a span.
        SourceDoc = "source_doc",
        /// Where in that document the source starts.
        SourceStart = "source_start",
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

    /// The usual columns of a repeated span.
    pub const SPAN: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::Len];

    /// Every column that a string with positive net frequency has, the usual ones first.
    pub fn of_rows() -> Vec<Self> {
        Self::with_others(Self::ROW, |column| !column.is_of_source())
    }

    /// Every column that a repeated span has, the usual ones first.
    pub fn of_spans() -> Vec<Self> {
        Self::with_others(Self::SPAN, |column| !column.is_count())
    }

    /// Every column that a net occurrence has, the usual ones first.
    pub fn of_occurrences() -> Vec<Self> {
        Self::with_others(Self::OCCURRENCE, |column| !column.is_count() && !column.is_of_source())
    }

    fn with_others(usual: &[Self], has: fn(Self) -> bool) -> Vec<Self> {
        let others = Self::KNOWN.iter().filter(|&&column| has(column) && !usual.contains(&column));
        usual.iter().chain(others).copied().collect()
    }

    /// Whether it depends on the document that a row is in, which takes a search to find.
    pub fn needs_place(self) -> bool {
        matches!(self, Self::Doc | Self::Start | Self::End | Self::DocIndex)
    }

    /// Whether it is about the place that a span is a copy of.
    pub fn is_of_source(self) -> bool {
        matches!(self, Self::SourceDoc | Self::SourceStart)
    }

    fn is_count(self) -> bool {
        matches!(self, Self::Nf | Self::Freq)
    }

    /// Its value for `row`, unless that is the string or a name. The place is the row's document and
    /// its offset there, as [`Documents::locate`](netfreq_core::Documents::locate) gives them. For
    /// a column of the source, it is the source's.
    #[inline(always)]
    pub fn number(self, row: &Row, (document, start): (usize, usize)) -> Option<usize> {
        Some(match self {
            Self::String | Self::Doc | Self::SourceDoc => return None,
            Self::Nf => row.nf(),
            Self::Freq => row.freq(),
            Self::Len => row.len(),
            Self::Start | Self::SourceStart => start,
            Self::End => start + row.len(),
            Self::DocIndex => document,
        })
    }

    pub(super) fn cell_type(self, unit: Unit) -> CellType {
        match self {
            Self::String if unit == Unit::Byte => CellType::Bytes,
            Self::String if unit.is_token() => CellType::Ids,
            Self::String | Self::Doc | Self::SourceDoc => CellType::Text,
            _ => CellType::Number,
        }
    }
}
