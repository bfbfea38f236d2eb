//! Batches of results, stored as one typed vector for each column.

use std::ops::Range;

use netfreq_core::{Corpus, Unit};

/// Some consecutive results, with one vector of values for each requested column.
///
/// Every writer and the Python package get their results in this form, whether they were found in
/// memory or on disk.
#[derive(Clone, Debug)]
pub struct ResultBatch {
    pub(crate) len: usize,
    pub(crate) columns: Vec<Cells>,
}

/// The values of one column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Counts, lengths and positions.
    Integers(Vec<u64>),
    /// Scores.
    Reals(Vec<f64>),
    /// Strings of characters or words, the names of documents, and strands.
    Text(Vec<String>),
    /// Strings of bytes.
    Bytes(Vec<Vec<u8>>),
    /// Strings of token ids.
    Ids(Vec<Vec<u32>>),
}

/// A column as a batch stores it. Strings and names are not copied out yet, since the text formats
/// write them faster from this form.
#[derive(Clone, Debug)]
pub(crate) enum Cells {
    Integers(Vec<u64>),
    Reals(Vec<f64>),
    /// A column of scores for which none were computed. Each is written as 0.
    NoScores,
    /// The strings at these text positions of a corpus.
    Strings(Corpus, Vec<Range<usize>>),
    /// Strings that are not taken from a corpus, such as queries as the user gave them.
    Spelled(Unit, ByteStrings),
    Names(Names),
    /// `+` or `-`.
    Strands(Vec<&'static str>),
}

/// Byte strings that share one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByteStrings {
    pub(crate) bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// The document of each row. Consecutive rows of one document share a copy of its name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(crate) names: ByteStrings,
    /// For each row, an index into `names`.
    pub(crate) of_row: Vec<usize>,
    /// For each row, the document's number in the corpus.
    pub(crate) documents: Vec<u64>,
}

impl Names {
    /// From the number and the name of each row's document.
    pub(crate) fn of(rows: impl Iterator<Item = (u64, impl ToString)>) -> Self {
        let mut all = Self::default();
        for (document, name) in rows {
            all.of_row.push(all.names.len());
            all.documents.push(document);
            all.names.bytes.extend(name.to_string().bytes());
            all.names.end_string();
        }
        all
    }
}

impl<S: AsRef<[u8]>> FromIterator<S> for ByteStrings {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut all = Self::default();
        for string in strings {
            all.bytes.extend_from_slice(string.as_ref());
            all.end_string();
        }
        all
    }
}

impl ByteStrings {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Makes a string of the bytes that have been appended since the last call.
    #[inline]
    pub(crate) fn end_string(&mut self) {
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.bytes[start..self.ends[index]]
    }

    fn text(&self, index: usize) -> String {
        String::from_utf8_lossy(self.get(index)).into_owned()
    }
}

impl ResultBatch {
    /// A batch whose columns are all integers, from its rows.
    #[doc(hidden)]
    pub fn of_integers<R: AsRef<[u64]>>(rows: &[R], width: usize) -> Self {
        let fits = |row: &R| row.as_ref().len() == width;
        assert!(rows.iter().all(fits), "each column needs one number");
        let column = |index| Cells::Integers(rows.iter().map(|row| row.as_ref()[index]).collect());
        Self { len: rows.len(), columns: (0..width).map(column).collect() }
    }

    /// The number of results.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no results.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Replaces the document names in a column with the documents' numbers.
    #[doc(hidden)]
    pub fn number_documents(&mut self, column: usize) {
        if let Cells::Names(names) = &mut self.columns[column] {
            self.columns[column] = Cells::Integers(std::mem::take(&mut names.documents));
        }
    }

    /// The values of each column, in the order in which the columns were requested.
    pub fn into_columns(self) -> Vec<Values> {
        self.columns.into_iter().map(|cells| cells.into_values(self.len)).collect()
    }
}

impl Cells {
    fn into_values(self, len: usize) -> Values {
        match self {
            Self::Integers(numbers) => Values::Integers(numbers),
            Self::Reals(numbers) => Values::Reals(numbers),
            Self::NoScores => Values::Reals(vec![0.0; len]),
            Self::Strings(corpus, ranges) => copy_strings(&corpus, ranges),
            Self::Spelled(Unit::Byte, queries) => {
                Values::Bytes((0..len).map(|row| queries.get(row).to_vec()).collect())
            }
            Self::Spelled(unit, queries) if unit.is_token() => {
                let ids = |row| queries.text(row).split_whitespace().flat_map(str::parse).collect();
                Values::Ids((0..len).map(ids).collect())
            }
            Self::Spelled(_, queries) => Values::Text((0..len).map(|i| queries.text(i)).collect()),
            Self::Names(Names { names, of_row, .. }) => {
                Values::Text(of_row.into_iter().map(|name| names.text(name)).collect())
            }
            Self::Strands(signs) => Values::Text(signs.into_iter().map(str::to_owned).collect()),
        }
    }
}

fn copy_strings(corpus: &Corpus, ranges: Vec<Range<usize>>) -> Values {
    // The strings lie all over the text. Touching each one first lets their cache misses overlap.
    let first_codes = ranges.iter().filter_map(|range| corpus.codes(range.clone()).next());
    std::hint::black_box(first_codes.sum::<usize>());
    let values = |range| corpus.codes(range).map(|code| corpus.alphabet().value(code).unwrap_or(0));
    let ranges = ranges.into_iter();
    match corpus.unit() {
        Unit::Byte => {
            Values::Bytes(ranges.map(|at| values(at).map(|byte| byte as u8).collect()).collect())
        }
        unit if unit.is_token() => Values::Ids(ranges.map(|at| values(at).collect()).collect()),
        _ => Values::Text(ranges.map(|at| corpus.string(at)).collect()),
    }
}
