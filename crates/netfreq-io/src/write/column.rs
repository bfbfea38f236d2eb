//! The columns of results. Each is declared here, once.

use netfreq_core::{Row, Score, Unit};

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
        /// How well the parts of the string hold together: see [`Score`].
        Cohesion = "cohesion",
        /// How much it looks like a term.
        Score = "score",
        /// `+` if the document has the string at `start`, and `-` if it has its reverse complement.
        Strand = "strand",
        /// The same for the first window of a span and its source.
        SourceStrand = "source_strand",
        /// How many symbols of a stream had been read when the row was reported.
        At = "at",
    }
}

/// What the cells of a column hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CellType {
    Number,
    Real,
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

    /// The usual columns of the answer to a query.
    pub const ANSWER: &[Self] = &[Self::String, Self::Nf];

    /// Every column that the answer to a query has, the usual ones first.
    #[doc(hidden)]
    pub fn of_answers() -> Vec<Self> {
        Self::with_others(Self::ANSWER, |column| column == Self::Freq)
    }

    /// The usual columns of a repeated span.
    pub const SPAN: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::Len];

    /// Every column that a string with positive net frequency has, the usual ones first.
    #[doc(hidden)]
    pub fn of_rows() -> Vec<Self> {
        Self::with_others(Self::ROW, |column| !column.is_of_source())
    }

    /// Every column that a report on a stream has, the usual ones first.
    #[doc(hidden)]
    pub fn of_reports() -> Vec<Self> {
        [Self::At].into_iter().chain(Self::of_rows()).collect()
    }

    /// Every column that a repeated span has, the usual ones first.
    #[doc(hidden)]
    pub fn of_spans() -> Vec<Self> {
        Self::with_others(Self::SPAN, |column| !column.is_of_row())
    }

    /// Every column that a net occurrence has, the usual ones first.
    #[doc(hidden)]
    pub fn of_occurrences() -> Vec<Self> {
        Self::with_others(Self::OCCURRENCE, |column| !column.is_of_row() && !column.is_of_source())
    }

    /// Every column that a unique string or a mappable range has, the usual ones first.
    #[doc(hidden)]
    pub fn of_unique() -> Vec<Self> {
        Self::with_others(Self::SPAN, |column| !column.is_of_row() && !column.is_of_source())
    }

    fn with_others(usual: &[Self], has: fn(Self) -> bool) -> Vec<Self> {
        let others = Self::KNOWN
            .iter()
            .filter(|&&column| has(column) && column != Self::At && !usual.contains(&column));
        usual.iter().chain(others).copied().collect()
    }

    /// Whether it depends on the document that a row is in, which takes a search to find.
    #[doc(hidden)]
    pub fn needs_place(self) -> bool {
        matches!(self, Self::Doc | Self::Start | Self::End | Self::DocIndex)
    }

    /// Whether it is about the place that a span is a copy of.
    #[doc(hidden)]
    pub fn is_of_source(self) -> bool {
        matches!(self, Self::SourceDoc | Self::SourceStart | Self::SourceStrand)
    }

    /// Whether it says where a row or a source is: an [`Extract`](super::Extract) then needs addresses.
    #[doc(hidden)]
    pub fn needs_address(self) -> bool {
        self.needs_place() || self.is_of_source() || self.is_strand()
    }

    /// Whether it is a `+` or a `-`.
    #[doc(hidden)]
    pub fn is_strand(self) -> bool {
        matches!(self, Self::Strand | Self::SourceStrand)
    }

    /// Whether a range of the text does not have it.
    fn is_of_row(self) -> bool {
        matches!(self, Self::Nf | Self::Freq | Self::Strand) || self.is_of_score()
    }

    /// Whether it needs the row's [`Score`], which takes further passes over the text.
    #[doc(hidden)]
    pub fn is_of_score(self) -> bool {
        matches!(self, Self::Cohesion | Self::Score)
    }

    /// Its value for a row with this `score`, if it is such a column.
    #[doc(hidden)]
    pub fn real(self, score: &Score) -> Option<f64> {
        match self {
            Self::Cohesion => Some(score.cohesion()),
            Self::Score => Some(score.score()),
            _ => None,
        }
    }

    /// Its value for `row`, if that is a whole number. The place is the row's document and
    /// its offset there, as [`Locus`](netfreq_core::Locus) gives them. For
    /// a column of the source, it is the source's.
    #[inline(always)]
    #[doc(hidden)]
    pub fn number(self, row: &Row, (document, start): (usize, usize)) -> Option<usize> {
        Some(match self {
            Self::String
            | Self::Doc
            | Self::SourceDoc
            | Self::Cohesion
            | Self::Score
            | Self::Strand
            | Self::SourceStrand => return None,
            Self::At => 0,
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
            Self::String | Self::Doc | Self::SourceDoc | Self::Strand | Self::SourceStrand => {
                CellType::Text
            }
            Self::Cohesion | Self::Score => CellType::Real,
            _ => CellType::Number,
        }
    }
}
