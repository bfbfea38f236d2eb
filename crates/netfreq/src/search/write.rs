//! Rows and occurrences to a writer, formatted on all threads.

use std::io::Write;
use std::ops::ControlFlow;

use netfreq_core::Row;
use netfreq_io::{RowFormatter, Writer};

use super::Search;
use crate::error::Error;
use crate::text_order::write_in_text_order;

impl Search<'_> {
    /// Writes the rows in lexicographic order: as they are found, unless a column needs scores.
    ///
    /// ```
    /// use netfreq::NetFreq;
    /// use netfreq::io::{Column, Format, RowFormatter};
    ///
    /// let netfreq = NetFreq::new("abcab")?;
    /// let formatter = RowFormatter::new(netfreq.corpus(), Format::Csv, Column::ROW);
    /// let mut writer = formatter.writer(Vec::new());
    /// netfreq.search().write_rows(&formatter, &mut writer)?;
    /// assert_eq!(writer.finish()?, b"string,nf,freq,len\nab,2,2,2\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or see [`Search`].
    ///
    /// # Panics
    /// Perhaps, if `formatter` is for another corpus.
    pub fn write_rows<W: Write + Send>(
        self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let (search, mut written) = (self.reserve(formatter.size_in_bytes()), Ok(()));
        let mut go_on_after = |outcome: std::io::Result<()>| {
            written = outcome;
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        if formatter.has_scores() {
            search.for_each_scored(|rows, scores| {
                go_on_after(formatter.write_scored(rows, scores, writer))
            })?;
        } else {
            search.for_each_batch(
                |batch| formatter.format(batch.rows()),
                |rows| go_on_after(formatter.write(rows, writer)),
            )?;
        }
        written.map_err(Error::Write)
    }

    /// Writes some rows, such as those of [`top`](Self::top), with any scores that the columns need.
    ///
    /// # Errors
    /// As [`write_rows`](Self::write_rows).
    ///
    /// # Panics
    /// Perhaps, if the rows or `formatter` are of another corpus.
    pub fn write<W: Write>(
        self,
        rows: &[Row],
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        match formatter.has_scores() {
            true => formatter.write_scored(rows, &self.scores(rows)?, writer),
            false => formatter.write_rows(rows, writer),
        }
        .map_err(Error::Write)
    }

    /// Writes the net occurrences in text order. Their `nf` and `freq` are written as 0.
    ///
    /// # Errors
    /// As [`write_rows`](Self::write_rows).
    ///
    /// # Panics
    /// Perhaps, if `formatter` is for another corpus.
    pub fn write_occurrences<W: Write + Send>(
        self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let occurrences = self.reserve(formatter.size_in_bytes()).occurrences()?;
        let rows = occurrences.iter().map(|range| Row::new(range.start, range.len(), 0, 0));
        write_in_text_order(rows, formatter, writer, &self.netfreq.resources, self.monitor)
    }
}
