//! Turns what a search has found into batches, and hands them on in order.

use std::io::Write;
use std::ops::ControlFlow;

use netfreq_core::{Batch, Budget, Corpus, Locus, Monitor, Phase, Row, parallel};
use netfreq_write::{Column, FormattedRows, Found, ResultBatch, Writer};

use crate::error::Error;
use crate::resources::Resources;
use crate::search::Search;

pub(crate) const WRITING: &str = "the output's buffers";

/// About the most memory that one batch takes on its way out.
const BYTES_PER_BATCH: usize = 4 << 20;

/// Converts a batch, on any thread.
pub(crate) type Map<'a, T> = &'a (dyn Fn(ResultBatch) -> T + Sync);

/// Takes the converted batches one at a time, in order. It may end the run early.
pub(crate) type Sink<'a, T> = &'a mut (dyn FnMut(T) -> ControlFlow<()> + Send);

/// Where the results of one run go.
pub(crate) struct Outlet<'a, T> {
    pub(crate) columns: &'a [Column],
    pub(crate) map: Map<'a, T>,
    pub(crate) sink: Sink<'a, T>,
    pub(crate) budget: &'a Budget,
    pub(crate) resources: &'a Resources,
    pub(crate) monitor: &'a dyn Monitor,
}

/// Gives `run` a map that formats batches and a sink that writes them to `writer`.
pub(crate) fn write_with<W: Write + Send>(
    writer: &mut Writer<W>,
    run: impl FnOnce(Map<'_, FormattedRows>, Sink<'_, FormattedRows>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (formatter, mut written) = (writer.formatter().clone(), Ok(()));
    run(&|batch| formatter.format(batch), &mut |rows| {
        written = writer.push_formatted(rows);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written.map_err(Error::Write)
}

impl<T: Send> Outlet<'_, T> {
    /// How many batches are converted in parallel.
    fn batches_at_once(&self) -> usize {
        (self.budget.room() / BYTES_PER_BATCH).clamp(1, (4 * self.resources.threads()).min(32))
    }

    pub(crate) fn send_batch(&mut self, batch: ResultBatch) -> ControlFlow<()> {
        (self.sink)((self.map)(batch))
    }

    /// Sends results that are all at hand.
    pub(crate) fn send(&mut self, found: Found<'_>) -> ControlFlow<()> {
        let (parts, map, columns) = (Vec::from_iter(found.split()), self.map, self.columns);
        let convert = |&part: &Found<'_>| map(ResultBatch::new(part, columns));
        for parts in parts.chunks(self.batches_at_once()) {
            let converted: Vec<T> = match parts {
                [only] => vec![convert(only)],
                _ => self.resources.install(|| parallel::map(parts, convert)),
            };
            converted.into_iter().try_for_each(&mut self.sink)?;
        }
        ControlFlow::Continue(())
    }

    /// Runs `search`, and sends its rows: as they are found, unless a column needs their scores.
    pub(crate) fn send_rows(&mut self, search: Search<'_>) -> Result<(), Error> {
        let (corpus, map, columns) = (search.netfreq.corpus(), self.map, self.columns);
        if columns.iter().any(|column| column.is_of_score()) {
            return search.for_each_scored(|rows, scores| {
                self.send(Found::new(corpus, rows).with_scores(scores))
            });
        }
        let convert =
            |batch: Batch<'_>| map(ResultBatch::new(Found::new(corpus, batch.rows()), columns));
        search.for_each_batch(convert, &mut self.sink)
    }

    /// Sends ranges of `corpus` that come in text order, with their `sources` if those are wanted.
    pub(crate) fn send_ranges(
        &mut self,
        corpus: &Corpus,
        mut ranges: impl Iterator<Item = Row> + Send,
        mut sources: &[Locus<'_>],
    ) -> Result<(), Error> {
        let (monitor, at_once) = (self.monitor, self.batches_at_once() * Batch::MAX_ROWS);
        monitor.begin(Phase::Writing, Some(corpus.given_text_len() as u64));
        self.resources.install(|| {
            let (mut current, mut next, mut done) = (Vec::new(), Vec::new(), 0);
            loop {
                let found = Found::new(corpus, &current)
                    .with_sources(sources.split_off(..current.len()).unwrap_or_default());
                // One thread collects the next ranges while the others send these.
                let (sent, ()) = parallel::join(
                    || self.send(found),
                    || next.extend(ranges.by_ref().take(at_once)),
                );
                let (ControlFlow::Continue(()), Some(last)) = (sent, next.last()) else {
                    return Ok(());
                };
                monitor.check_cancelled()?;
                monitor.advance((last.start() - done) as u64);
                done = last.start();
                std::mem::swap(&mut current, &mut next);
                next.clear();
            }
        })
    }
}
