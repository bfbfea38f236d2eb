//! Rows of a corpus that is not in memory.

use std::sync::Arc;

use crate::corpus::Corpus;
use crate::row::Row;
use crate::score::Score;

/// Some rows or ranges with copies of their strings and locations, so that they can be used without
/// the corpus that they were found in.
#[derive(Clone, Debug)]
pub struct Extract {
    strings: Corpus,
    rows: Vec<Row>,
    places: Vec<Address>,
    sources: Vec<Address>,
    scores: Vec<Score>,
    at: u64,
}

/// A position in a named document. Unlike a [`Locus`](crate::Locus), it needs no corpus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    name: Arc<str>,
    document: usize,
    offset: usize,
    is_reverse: bool,
}

impl Extract {
    /// `rows` point into `strings`, unless no string is wanted. `places` and `sources` are empty, or
    /// have an entry for each row.
    pub fn new(
        strings: Corpus,
        rows: Vec<Row>,
        places: Vec<Address>,
        sources: Vec<Address>,
    ) -> Self {
        Self { strings, rows, places, sources, scores: Vec::new(), at: 0 }
    }

    /// Makes it a report on a stream after `at` symbols, with a score for each row or none.
    #[must_use]
    #[doc(hidden)]
    pub fn of_stream(self, at: u64, scores: Vec<Score>) -> Self {
        Self { at, scores, ..self }
    }

    /// For a report on a stream, the number of symbols that had been read. Otherwise 0.
    pub fn at(&self) -> u64 {
        self.at
    }

    /// The score of each row, if that was asked for.
    pub fn scores(&self) -> &[Score] {
        &self.scores
    }

    /// The text that has the strings of the rows.
    pub fn strings(&self) -> &Corpus {
        &self.strings
    }

    /// The rows. Their starts say nothing about the whole corpus.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Where each row is in the whole corpus, if that was asked for.
    pub fn places(&self) -> &[Address] {
        &self.places
    }

    /// The source of each span, if that was asked for.
    pub fn sources(&self) -> &[Address] {
        &self.sources
    }
}

impl Address {
    /// An offset in the document that has this name and index.
    pub fn new(name: Arc<str>, (document, offset): (usize, usize), is_reverse: bool) -> Self {
        Self { name, document, offset, is_reverse }
    }

    /// The name of the document.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The index of the document, and the offset in it.
    pub fn document_and_offset(&self) -> (usize, usize) {
        (self.document, self.offset)
    }

    /// As [`Locus::strand`](crate::Locus::strand).
    pub fn strand(&self) -> &'static str {
        if self.is_reverse { "-" } else { "+" }
    }
}
