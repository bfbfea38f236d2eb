//! The columns of results: their names, their types, and how each is computed.

use std::cell::LazyCell;

use netfreq_core::{Corpus, Row, Score, Unit};
use netfreq_files::named_enum;

use crate::batch::{Cells, Names, ResultBatch};
use crate::found::Found;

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
        /// `+` if the source has the same string as the start of the span, and `-` if it has its
        /// reverse complement.
        SourceStrand = "source_strand",
        /// How many symbols of a stream had been read when the row was reported.
        At = "at",
        /// How much of a benchmark's item a training document has, from 0 to 1.
        Share = "share",
        /// The number of documents that have the string, or of training documents that have enough
        /// of the item.
        Docs = "docs",
        /// The sum of the net frequencies of the rows that are trimmed to the string.
        Support = "support",
        /// The label of the group of documents that the string is typical of.
        Group = "group",
        /// How often the string occurs in the text that it is compared with.
        AgainstFreq = "against_freq",
        /// The binary logarithm of how many times more common it is here than there.
        LogRatio = "log_ratio",
        /// The log-likelihood G² of that difference. It is negative if the string is rarer here.
        Keyness = "keyness",
        /// The text before an occurrence.
        Left = "left",
        /// The text after it.
        Right = "right",
        /// 1 if the occurrence is net, and otherwise 0.
        Net = "net",
        /// The mean share of the reads over a position that can be placed, from 0 to 1.
        Mappability = "mappability",
    }
}

/// The type of a column's values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum ValueType {
    Integer,
    Real,
    Text,
    Bytes,
    Ids,
}

/// The name and the type of a column of output. The name needs no escaping in any format.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Field {
    pub name: String,
    pub value_type: ValueType,
}

/// What has been found out about one item of a benchmark.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct ItemRow<'a> {
    /// Its number among the benchmark's documents.
    pub item: usize,
    pub share: f64,
    pub documents: usize,
    /// The number and the name of a training document.
    pub source: Option<(usize, &'a str)>,
}

/// The values of a column that the caller has computed.
#[derive(Debug)]
#[doc(hidden)]
pub enum Given {
    Integers(Vec<usize>),
    Reals(Vec<f64>),
    /// UTF-8, or bytes for that unit. Token ids are decimals with spaces between them.
    Text(Vec<Vec<u8>>),
}

impl Field {
    pub fn is_number(&self) -> bool {
        matches!(self.value_type, ValueType::Integer | ValueType::Real)
    }

    pub fn integer(name: &str) -> Self {
        Self { name: name.to_owned(), value_type: ValueType::Integer }
    }
}

impl Column {
    /// The string, its counts and its location. Existing programs write this list, so it never
    /// grows.
    pub const ALL: &[Self] = Self::KNOWN.split_at(7).0;

    /// The usual columns of a string with positive net frequency.
    pub const ROW: &[Self] = &[Self::String, Self::Nf, Self::Freq, Self::Len];

    /// The usual columns of a net occurrence.
    pub const OCCURRENCE: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::String];

    /// The usual columns of the answer to a query.
    pub const ANSWER: &[Self] = &[Self::String, Self::Nf];

    /// The usual columns of a repeated span.
    pub const SPAN: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::Len];

    /// The usual columns of a contaminated item.
    pub const CONTAMINATION: &[Self] =
        &[Self::Doc, Self::Len, Self::Share, Self::Docs, Self::SourceDoc];

    /// The usual columns of a phrase that is compared with other text.
    pub const CONTRAST: &[Self] =
        &[Self::String, Self::Freq, Self::Docs, Self::AgainstFreq, Self::LogRatio, Self::Keyness];

    /// The usual columns of an occurrence in its context.
    pub const CONTEXT: &[Self] =
        &[Self::Doc, Self::Start, Self::End, Self::Left, Self::String, Self::Right];

    /// The usual columns of a track, which are those of a bedGraph.
    pub const TRACK: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::Mappability];

    /// The columns that rows have only if they are searched as phrases.
    const ONLY_OF_PHRASES: &[Self] =
        &[Self::Support, Self::Docs, Self::Group, Self::AgainstFreq, Self::LogRatio, Self::Keyness];
}

/// Each `of_` function lists every column that one kind of result has, the usual ones first.
#[doc(hidden)]
impl Column {
    pub fn of_answers() -> Vec<Self> {
        Self::with_others(Self::ANSWER, |column| column == Self::Freq)
    }

    pub fn of_rows() -> Vec<Self> {
        Self::with_others(Self::ROW, |column| !column.is_of_source())
    }

    pub fn of_phrases() -> Vec<Self> {
        [&Self::of_rows(), Self::ONLY_OF_PHRASES].concat()
    }

    /// The columns of a ranking if none are asked for. A page also shows the score that it is ranked by.
    pub fn usual_of_ranking(is_contrast: bool, is_page: bool) -> Vec<Self> {
        match (is_contrast, is_page) {
            (false, false) => Self::ROW.to_vec(),
            (false, true) => vec![Self::String, Self::Freq, Self::Docs, Self::Nf, Self::Score],
            (true, false) => Self::CONTRAST.to_vec(),
            (true, true) => [Self::CONTRAST, &[Self::Score]].concat(),
        }
    }

    pub fn of_contexts() -> Vec<Self> {
        [Self::CONTEXT, &[Self::Net, Self::Len, Self::DocIndex, Self::Strand]].concat()
    }

    pub fn of_track() -> Vec<Self> {
        [Self::TRACK, &[Self::Len, Self::DocIndex]].concat()
    }

    pub fn of_reports() -> Vec<Self> {
        [Self::At].into_iter().chain(Self::of_rows()).collect()
    }

    pub fn of_spans() -> Vec<Self> {
        Self::with_others(Self::SPAN, |column| !column.is_only_of_rows())
    }

    pub fn of_occurrences() -> Vec<Self> {
        Self::with_others(Self::OCCURRENCE, Self::is_of_any_range)
    }

    pub fn of_unique() -> Vec<Self> {
        Self::with_others(Self::SPAN, Self::is_of_any_range)
    }

    pub fn of_contamination() -> Vec<Self> {
        Self::with_others(Self::CONTAMINATION, |column| {
            matches!(column, Self::DocIndex | Self::String)
        })
    }

    fn with_others(usual: &[Self], has: fn(Self) -> bool) -> Vec<Self> {
        let is_special = |column: Self| {
            column.is_only_of_phrases()
                || matches!(
                    column,
                    Self::At
                        | Self::Share
                        | Self::Left
                        | Self::Right
                        | Self::Net
                        | Self::Mappability
                )
        };
        let is_other =
            |column: &&Self| has(**column) && !is_special(**column) && !usual.contains(column);
        usual.iter().chain(Self::KNOWN.iter().filter(is_other)).copied().collect()
    }

    pub fn is_only_of_phrases(self) -> bool {
        Self::ONLY_OF_PHRASES.contains(&self)
    }

    /// Whether it compares a string's frequency with that in other text.
    pub fn is_of_contrast(self) -> bool {
        matches!(self, Self::AgainstFreq | Self::LogRatio | Self::Keyness)
    }

    /// Whether it holds symbols of the corpus.
    pub fn is_of_text(self) -> bool {
        matches!(self, Self::String | Self::Left | Self::Right)
    }

    fn is_only_of_rows(self) -> bool {
        matches!(self, Self::Nf | Self::Freq | Self::Strand) || self.is_of_score()
    }

    fn is_of_any_range(self) -> bool {
        !self.is_only_of_rows() && !self.is_of_source()
    }

    /// Whether it describes the location of the result itself.
    pub fn is_of_place(self) -> bool {
        matches!(self, Self::Doc | Self::Start | Self::End | Self::DocIndex | Self::Strand)
    }

    /// Whether it describes the source that a span is a copy of.
    pub fn is_of_source(self) -> bool {
        matches!(self, Self::SourceDoc | Self::SourceStart | Self::SourceStrand)
    }

    /// Whether it needs the row's [`Score`], which takes further passes over the text.
    pub fn is_of_score(self) -> bool {
        matches!(self, Self::Cohesion | Self::Score)
    }

    /// The names and types of `columns` for a corpus of `unit`.
    pub fn fields(columns: &[Self], unit: Unit) -> Vec<Field> {
        let value_type = |column: Self| match column {
            _ if column.is_of_text() && unit == Unit::Byte => ValueType::Bytes,
            _ if column.is_of_text() && unit.is_token() => ValueType::Ids,
            Self::String | Self::Left | Self::Right => ValueType::Text,
            Self::Mappability => ValueType::Real,
            Self::Doc | Self::SourceDoc | Self::Group => ValueType::Text,
            Self::Strand | Self::SourceStrand => ValueType::Text,
            Self::Cohesion | Self::Score | Self::Share | Self::LogRatio | Self::Keyness => {
                ValueType::Real
            }
            _ => ValueType::Integer,
        };
        let field =
            |&column: &Self| Field { name: column.to_string(), value_type: value_type(column) };
        columns.iter().map(field).collect()
    }
}

#[doc(hidden)]
impl ResultBatch {
    /// Computes `columns` for what a search has found. It panics if a row is outside the text, or
    /// lacks a place or a source that a column needs.
    pub fn new(found: Found<'_>, columns: &[Column]) -> Self {
        Self::with_given(found, columns, |_| None)
    }

    /// Like [`new`](Self::new), but a column has the values that `given` returns for it, if any.
    pub fn with_given(
        found: Found<'_>,
        columns: &[Column],
        given: impl Fn(Column) -> Option<Given>,
    ) -> Self {
        let rows = found.rows;
        let places = LazyCell::new(|| found.locate(found.places));
        let sources = LazyCell::new(|| found.locate(found.sources));
        let scores = |value: fn(&Score) -> f64| match found.scores {
            [] if !rows.is_empty() => Cells::NoScores,
            scores => Cells::Reals(scores[..rows.len()].iter().map(value).collect()),
        };
        let cells = |column: &Column| match column {
            Column::String => {
                Cells::Strings(found.corpus.clone(), rows.iter().map(Row::range).collect())
            }
            Column::Nf => integers(rows.iter().map(Row::nf)),
            Column::Freq => integers(rows.iter().map(Row::freq)),
            Column::Len => integers(rows.iter().map(Row::len)),
            Column::Doc => Cells::Names(found.names(found.places, &places)),
            Column::DocIndex => integers(places.iter().map(|&(document, _)| document)),
            Column::Start => integers(places.iter().map(|&(_, start)| start)),
            Column::End => integers(places.iter().zip(rows).map(|((_, at), row)| at + row.len())),
            Column::Strand => Cells::Strands(found.strands(found.places)),
            Column::SourceDoc => Cells::Names(found.names(found.sources, &sources)),
            Column::SourceStart => integers(sources.iter().map(|&(_, start)| start)),
            Column::SourceStrand => Cells::Strands(found.strands(found.sources)),
            Column::Cohesion => scores(Score::cohesion),
            Column::Score => scores(Score::score),
            Column::At => Cells::Integers(vec![found.at; rows.len()]),
            Column::Mappability => Cells::Reals(
                rows.iter().map(|row| row.nf() as f64 / row.freq().max(1) as f64).collect(),
            ),
            Column::Support => integers(rows.iter().map(Row::nf)),
            Column::Share | Column::LogRatio | Column::Keyness => Cells::NoScores,
            Column::Docs | Column::AgainstFreq | Column::Net => {
                Cells::Integers(vec![0; rows.len()])
            }
            Column::Group | Column::Left | Column::Right => {
                Cells::Spelled(found.corpus.unit(), rows.iter().map(|_| []).collect())
            }
        };
        let cells = |column: &Column| match given(*column) {
            Some(Given::Integers(numbers)) => integers(numbers.into_iter()),
            Some(Given::Reals(numbers)) => Cells::Reals(numbers),
            Some(Given::Text(strings)) => {
                let unit = if column.is_of_text() { found.corpus.unit() } else { Unit::Char };
                Cells::Spelled(unit, strings.into_iter().collect())
            }
            None => cells(column),
        };
        Self { len: rows.len(), columns: columns.iter().map(cells).collect() }
    }

    /// Computes `columns`, a subset of [`Column::of_contamination`], for items of a `benchmark`.
    pub fn of_items(benchmark: &Corpus, items: &[ItemRow<'_>], columns: &[Column]) -> Self {
        let documents = benchmark.documents();
        let ranges = || items.iter().map(|item| documents.range(item.item));
        let cells = |column: &Column| match column {
            Column::Doc => Cells::Names(Names::of(
                items.iter().map(|item| (item.item as u64, documents.name(item.item))),
            )),
            Column::DocIndex => integers(items.iter().map(|item| item.item)),
            Column::Len => integers(ranges().map(|range| range.len())),
            Column::Share => Cells::Reals(items.iter().map(|item| item.share).collect()),
            Column::Docs => integers(items.iter().map(|item| item.documents)),
            Column::SourceDoc => {
                let source = |item: &ItemRow<'_>| {
                    item.source.map_or((u64::MAX, String::new()), |(number, name)| {
                        (number as u64, name.to_owned())
                    })
                };
                Cells::Names(Names::of(items.iter().map(source)))
            }
            _ => Cells::Strings(benchmark.clone(), ranges().collect()),
        };
        Self { len: items.len(), columns: columns.iter().map(cells).collect() }
    }

    /// Computes `columns`, a subset of [`Column::of_answers`], for queries about a corpus of
    /// `unit`. `freqs` may be empty unless a column needs it.
    pub fn of_answers<Q: AsRef<[u8]>>(
        unit: Unit,
        queries: &[Q],
        nfs: &[usize],
        freqs: &[usize],
        columns: &[Column],
    ) -> Self {
        assert_eq!(queries.len(), nfs.len(), "each query needs one answer");
        let cells = |column: &Column| match column {
            Column::Nf => integers(nfs.iter().copied()),
            Column::Freq => integers(freqs[..nfs.len()].iter().copied()),
            _ => Cells::Spelled(unit, queries.iter().collect()),
        };
        Self { len: nfs.len(), columns: columns.iter().map(cells).collect() }
    }
}

fn integers(numbers: impl Iterator<Item = usize>) -> Cells {
    Cells::Integers(numbers.map(|number| number as u64).collect())
}
