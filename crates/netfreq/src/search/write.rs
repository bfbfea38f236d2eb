//! Rows and occurrences to a writer, formatted on all threads.

use std::io::Write;
use std::ops::ControlFlow;

use netfreq_core::{Batch, Phase, Row};
use netfreq_io::{RowFormatter, Writer};
use rayon::prelude::*;

use super::Search;
use crate::Error;

/// Batches of occurrences that each thread formats between two turns of the writer.
const BATCHES_A_THREAD: usize = 4;

impl Search<'_> {
    /// Writes the rows as they are found, in lexicographic order.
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
        let mut written = Ok(());
        self.reserve(formatter.size_in_bytes()).for_each_batch(
            |batch| formatter.format(batch.rows()),
            |rows| {
                written = formatter.write(rows, writer);
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        written.map_err(Error::Write)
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
        let corpus = self.netfreq.corpus();
        let occurrences = self.reserve(formatter.size_in_bytes()).occurrences()?;
        let mut rows = occurrences.iter().map(|range| Row::new(range.start, range.len(), 0, 0));
        // Formatting has the memory that the engine gave back, which does not grow with threads.
        let at_once = (BATCHES_A_THREAD * self.netfreq.resources.threads()).min(32);
        self.monitor.begin(Phase::Writing, Some(corpus.text_len() as u64));
        self.install(|| {
            let (mut window, mut next, mut done) = (Vec::new(), Vec::new(), 0);
            loop {
                let (written, ()) = rayon::join(
                    || write_window(&window, at_once, formatter, writer),
                    || next.extend(rows.by_ref().take(at_once * Batch::MAX_ROWS)),
                );
                written.map_err(Error::Write)?;
                let Some(reached) = next.last().map(Row::start) else { return Ok(()) };
                self.monitor.check_cancelled()?;
                self.monitor.advance((reached - std::mem::replace(&mut done, reached)) as u64);
                std::mem::swap(&mut window, &mut next);
                next.clear();
            }
        })
    }
}

fn write_window<W: Write>(
    rows: &[Row],
    at_once: usize,
    formatter: &RowFormatter,
    writer: &mut Writer<W>,
) -> std::io::Result<()> {
    let batches: Vec<Batch<'_>> = Batch::split(rows).collect();
    batches.chunks(at_once).try_for_each(|batches| {
        let formatted: Vec<_> = batches.par_iter().map(|b| formatter.format(b.rows())).collect();
        formatted.into_iter().try_for_each(|rows| formatter.write(rows, writer))
    })
}
