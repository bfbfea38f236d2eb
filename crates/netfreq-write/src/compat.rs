//! The released formatter types, which are thin wrappers around batches and a [`Formatter`].

use std::io::{self, Write};
use std::ops::Range;

use netfreq_core::{Batch, Corpus, Extract, Locus, Row, Score, Unit};
use netfreq_files::Error;

use crate::batch::ResultBatch;
use crate::column::Column;
use crate::format::Format;
use crate::formatter::{FormattedRows, Formatter};
use crate::found::Found;
use crate::writer::Writer;

/// Formats the rows of a corpus. Threads share it to [`format`](Self::format) batches, and one
/// [`write`](Self::write)s them in order.
///
/// A net occurrence is written as a [`Row`] of its range, without the columns `nf` and `freq`. Each
/// method that writes fails if the output does, and panics if a row is outside the text or lacks a
/// source or an address that a column needs.
#[derive(Debug)]
pub struct RowFormatter {
    corpus: Corpus,
    columns: Vec<Column>,
    formatter: Formatter,
}

impl RowFormatter {
    /// Prepares to write these columns, in this order.
    pub fn new(corpus: &Corpus, format: Format, columns: &[Column]) -> Self {
        let formatter = Formatter::new(format, Column::fields(columns, corpus.unit()));
        Self { corpus: corpus.clone(), columns: columns.to_vec(), formatter }
    }

    /// The corpus whose rows it formats.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    #[doc(hidden)]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The most memory that a formatter for `corpus` takes, without its batches.
    pub fn size_for(corpus: &Corpus) -> usize {
        Formatter::size_for(corpus, Format::Tsv, true)
    }

    /// The most memory that this formatter takes, including a Parquet writer's row group.
    pub fn size_in_bytes(&self) -> usize {
        Formatter::size_for(&self.corpus, self.formatter.format, true)
    }

    /// A writer with this formatter's header.
    pub fn writer<W: Write>(&self, out: W) -> Writer<W> {
        Writer::new(out, self.formatter.clone())
    }

    /// Formats as many of `rows` as fit in 2 MiB, and keeps the others for `write`.
    pub fn format(&self, rows: &[Row]) -> FormattedRows {
        self.formatter.format(ResultBatch::new(Found::new(&self.corpus, rows), &self.columns))
    }

    /// Writes rows that this formatter has formatted.
    pub fn write<W: Write>(&self, rows: FormattedRows, writer: &mut Writer<W>) -> io::Result<()> {
        writer.push_formatted(rows)
    }

    /// Formats and writes rows on the calling thread.
    pub fn write_rows<W: Write>(&self, rows: &[Row], writer: &mut Writer<W>) -> io::Result<()> {
        self.write_scored(rows, &[], writer)
    }

    /// Formats and writes rows with their scores. The other methods write those columns as 0.
    pub fn write_scored<W: Write>(
        &self,
        rows: &[Row],
        scores: &[Score],
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        push_all(Found::new(&self.corpus, rows).with_scores(scores), &self.columns, writer)
    }

    /// Formats and writes spans on the calling thread.
    pub fn write_spans<W: Write>(
        &self,
        spans: impl IntoIterator<Item = Range<usize>>,
        mut sources: &[Locus<'_>],
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        let mut spans = spans.into_iter().map(Row::of_range).peekable();
        while spans.peek().is_some() {
            let rows = Vec::from_iter(spans.by_ref().take(Batch::MAX_ROWS));
            let sources = sources.split_off(..rows.len()).unwrap_or_default();
            push_all(Found::new(&self.corpus, &rows).with_sources(sources), &self.columns, writer)?;
        }
        Ok(())
    }

    /// Writes the rows of an extract, to a writer that was made for the same format and columns.
    pub fn write_extract<W: Write>(
        extract: &Extract,
        layout: (Format, &[Column]),
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        let (_, columns) = layout;
        push_all(Found::of_extract(extract), columns, writer)
    }
}

fn push_all<W: Write>(
    found: Found<'_>,
    columns: &[Column],
    writer: &mut Writer<W>,
) -> io::Result<()> {
    found.split().try_for_each(|part| writer.push(ResultBatch::new(part, columns)))
}

/// Formats queries as they were asked, each with its net frequency. Threads may share it.
#[derive(Debug)]
pub struct AnswerFormatter {
    unit: Unit,
    columns: Vec<Column>,
    formatter: Formatter,
}

/// Answers that are ready to be written.
#[derive(Debug)]
pub struct FormattedAnswers(Option<FormattedRows>);

impl AnswerFormatter {
    /// Prepares to write answers about a corpus of `unit`.
    ///
    /// # Errors
    /// [`Error::Options`] for a column other than `string`, `nf` and `freq`.
    pub fn new(unit: Unit, format: Format, columns: &[Column]) -> Result<Self, Error> {
        if let Some(column) = columns.iter().find(|column| !Column::of_answers().contains(column)) {
            let problem = format!("a query has no column {column}: use string, nf, freq");
            return Err(Error::Options(problem));
        }
        let formatter = Formatter::new(format, Column::fields(columns, unit));
        Ok(Self { unit, columns: columns.to_vec(), formatter })
    }

    /// A writer with this formatter's header.
    pub fn writer<W: Write>(&self, out: W) -> Writer<W> {
        Writer::new(out, self.formatter.clone())
    }

    /// Formats each query with its answer. Unless the unit is the byte, queries should be UTF-8,
    /// and for token ids they should be decimals.
    ///
    /// # Panics
    /// If there are not as many answers as queries, or there is a column `freq`.
    pub fn format<Q: AsRef<[u8]>>(&self, queries: &[Q], answers: &[usize]) -> FormattedAnswers {
        self.format_with_freqs(queries, answers, &[])
    }

    /// Like [`format`](Self::format), with the frequency of each query if a column needs it.
    ///
    /// # Panics
    /// If there are not as many answers as queries, or too few frequencies.
    pub fn format_with_freqs<Q: AsRef<[u8]>>(
        &self,
        queries: &[Q],
        answers: &[usize],
        freqs: &[usize],
    ) -> FormattedAnswers {
        let batch = ResultBatch::of_answers(self.unit, queries, answers, freqs, &self.columns);
        FormattedAnswers((!batch.is_empty()).then(|| self.formatter.format(batch)))
    }

    /// Writes answers that this formatter has formatted.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write<W: Write>(
        &self,
        answers: FormattedAnswers,
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        answers.0.map_or(Ok(()), |answers| writer.push_formatted(answers))
    }
}
