//! Methods that write one kind of result with a [`RowFormatter`].
//!
//! Each fails with [`Error::Write`] if the writer does, and may panic if the formatter is for another
//! corpus.

use std::io::Write;

use netfreq_core::{Budget, Monitor, Row};
use netfreq_io::{Column, Format, FormattedRows, RowFormatter, Writer};

use crate::error::Error;
use crate::mappable::Mappable;
use crate::netfreq::NetFreq;
use crate::outlet::{Outlet, WRITING, write_with};
use crate::resources::Resources;
use crate::search::Search;
use crate::spans::Spans;
use crate::unique::UniqueStrings;

impl NetFreq {
    /// A formatter for rows of this corpus, as [`RowFormatter::new`] makes it.
    ///
    /// # Errors
    /// [`Error::Engine`] if its table of the symbols does not fit in the memory limit.
    pub fn formatter(&self, format: Format, columns: &[Column]) -> Result<RowFormatter, Error> {
        if columns.contains(&Column::String) {
            self.budget().check(WRITING, RowFormatter::size_for(self.corpus()))?;
        }
        Ok(RowFormatter::new(self.corpus(), format, columns))
    }
}

impl Search<'_> {
    /// Writes the rows in lexicographic order: as they are found, unless a column needs scores.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or see [`Search`].
    pub fn write_rows<W: Write + Send>(
        self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let budget = &self.budget();
        let resources = &self.netfreq.resources;
        write(formatter, writer, budget, resources, self.monitor, |mut outlet| {
            outlet.send_rows(self.within(budget))
        })
    }

    /// Writes some rows, such as those of [`top`](Self::top), with any scores that the columns need.
    ///
    /// # Errors
    /// As [`write_rows`](Self::write_rows).
    pub fn write<W: Write>(
        self,
        rows: &[Row],
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let needs_scores = formatter.columns().iter().any(|column| column.is_of_score());
        let scores = if needs_scores { self.scores(rows)? } else { Vec::new() };
        formatter.write_scored(rows, &scores, writer).map_err(Error::Write)
    }

    /// Writes the net occurrences in text order. Their `nf` and `freq` are written as 0.
    ///
    /// # Errors
    /// As [`write_rows`](Self::write_rows).
    pub fn write_occurrences<W: Write + Send>(
        self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let budget = &self.budget();
        write(formatter, writer, budget, &self.netfreq.resources, self.monitor, |mut outlet| {
            let occurrences = self.within(budget).occurrences()?;
            outlet.send_ranges(self.netfreq.corpus(), occurrences.iter().map(Row::of_range), &[])
        })
    }
}

impl UniqueStrings {
    /// Writes the minimal unique substrings in text order.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, and [`Error::Engine`] if it is cancelled.
    pub fn write<W: Write + Send>(
        &self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        write(
            formatter,
            writer,
            &self.budget(),
            &self.resources,
            self.resources.monitor(),
            |mut outlet| outlet.send_ranges(&self.corpus, self.iter().map(Row::of_range), &[]),
        )
    }
}

impl Spans<'_> {
    /// Writes the spans in text order, with their sources if the formatter has such columns.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or as [`sources`](Self::sources).
    pub fn write<W: Write>(
        &self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let needs_sources = formatter.columns().iter().any(|column| column.is_of_source());
        let sources = if needs_sources { self.sources()? } else { Vec::new() };
        formatter.write_spans(self.iter(), &sources, writer).map_err(Error::Write)
    }
}

impl Mappable<'_> {
    /// Writes the ranges in text order. The formatter may have no column of a source.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails.
    pub fn write<W: Write>(
        &self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        formatter.write_spans(self.iter(), &[], writer).map_err(Error::Write)
    }
}

fn write<W: Write + Send>(
    formatter: &RowFormatter,
    writer: &mut Writer<W>,
    budget: &Budget,
    resources: &Resources,
    monitor: &dyn Monitor,
    send: impl FnOnce(Outlet<'_, FormattedRows>) -> Result<(), Error>,
) -> Result<(), Error> {
    let _formatter = budget.record(WRITING, formatter.size_in_bytes());
    write_with(writer, |map, sink| {
        send(Outlet { columns: formatter.columns(), map, sink, budget, resources, monitor })
    })
}
