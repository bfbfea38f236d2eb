//! The searches: `all`, `top`, `occurrences` and `stats`.

use std::ops::ControlFlow;
use std::sync::Arc;

use arrow_array::RecordBatch;
use netfreq::{Batch, Error, Monitor, NetFreq, RankBy, Row, RowFilter, Shard, Stats};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::columns::{Details, Layout};
use crate::corpus::Corpus;
use crate::error::exception;
use crate::job::{self, Job, Outlet};
use crate::results::{Stream, Table};
use crate::word_list::WordList;

/// Batches that are turned into columns at once, where the engine does not do that.
const WINDOW: usize = 16;

/// The least length, the greatest, and the least net frequency.
pub(crate) type Bounds = (usize, Option<usize>, usize);

pub(crate) fn row_filter((min_len, max_len, min_nf): Bounds, supermaximal: bool) -> RowFilter {
    let filter = RowFilter::default().min_len(min_len).min_nf(min_nf).supermaximal(supermaximal);
    max_len.map_or(filter, |max_len| filter.max_len(max_len))
}

/// The number of strings and of occurrences, `N` and `L`.
pub(crate) fn totals(stats: &Stats) -> [u64; 4] {
    [stats.strings(), stats.occurrences(), stats.total_len(), stats.weighted_len()]
}

#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Search {
    netfreq: Arc<NetFreq>,
    threads: usize,
    filter: RowFilter,
    shard: Shard,
    stop_words: Option<WordList>,
    excluded: Option<WordList>,
}

impl Search {
    fn with<'a>(&'a self, stop: &'a dyn Monitor) -> netfreq::Search<'a> {
        let search = self.netfreq.search().filter(self.filter).shard(self.shard).monitor(stop);
        let search = self.stop_words.iter().fold(search, |search, list| search.stop_words(&list.0));
        self.excluded.iter().fold(search, |search, list| search.exclude(&list.0))
    }

    fn stream(
        &self,
        columns: &[String],
        work: impl FnOnce(netfreq::Search<'_>, &Layout, &Outlet<RecordBatch>) -> Result<(), Error>
        + Send
        + 'static,
    ) -> PyResult<Stream> {
        let (search, layout) = (self.clone(), Layout::new(self.netfreq.corpus(), columns)?);
        let schema = layout.schema.clone();
        let work = move |outlet: &Outlet<_>| work(search.with(&*outlet.stop), &layout, outlet);
        Ok(Stream::new(schema, Job::start(self.threads, work)?))
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        corpus: &Corpus,
        bounds: Bounds,
        supermaximal: bool,
        shard: (usize, usize),
        stop_words: Option<&WordList>,
        excluded: Option<&WordList>,
    ) -> PyResult<Self> {
        let filter = row_filter(bounds, supermaximal);
        let shard = Shard::new(shard.0, shard.1).map_err(|error| exception(error.into()))?;
        let (netfreq, threads) = (corpus.0.netfreq.clone(), corpus.0.threads);
        let (stop_words, excluded) = (stop_words.cloned(), excluded.cloned());
        Ok(Self { netfreq, threads, filter, shard, stop_words, excluded })
    }

    fn all(&self, columns: Vec<String>) -> PyResult<Stream> {
        self.stream(&columns, |search, layout, outlet| {
            if layout.has_scores() {
                return search.for_each_scored(|rows, scores| {
                    send_rows(
                        rows.iter().copied(),
                        Details { scores, sources: &[] },
                        layout,
                        outlet,
                    )
                });
            }
            let to_columns = |batch: Batch<'_>| layout.batch(batch.rows(), Details::default());
            search.for_each_batch(to_columns, |batch| outlet.send(batch))
        })
    }

    fn occurrences(&self, columns: Vec<String>) -> PyResult<Stream> {
        self.stream(&columns, |search, layout, outlet| {
            let occurrences = search.occurrences()?;
            let rows = occurrences.iter().map(|at| Row::new(at.start, at.len(), 0, 0));
            let _ = send_rows(rows, Details::default(), layout, outlet);
            Ok(())
        })
    }

    fn top(&self, py: Python<'_>, n: usize, by: &str, columns: Vec<String>) -> PyResult<Table> {
        let by: RankBy = by.parse().map_err(exception)?;
        let work = move |search: netfreq::Search<'_>, layout: &Layout, outlet: &Outlet<_>| {
            let rows = search.top_by(by, n)?;
            let scores = &if layout.has_scores() { search.scores(&rows)? } else { Vec::new() };
            let _ = send_rows(rows.into_iter(), Details { scores, sources: &[] }, layout, outlet);
            Ok(())
        };
        self.stream(&columns, work)?.collect(py)
    }

    fn stats(&self, py: Python<'_>) -> PyResult<[u64; 4]> {
        let search = self.clone();
        let stats = job::run(py, self.threads, move |stop| search.with(&**stop).stats())?;
        Ok(totals(&stats))
    }
}

/// Breaks if nobody takes them any more.
pub(crate) fn send_rows(
    mut rows: impl Iterator<Item = Row>,
    mut details: Details<'_>,
    layout: &Layout,
    outlet: &Outlet<RecordBatch>,
) -> ControlFlow<()> {
    loop {
        let window: Vec<Row> = rows.by_ref().take(WINDOW * Batch::MAX_ROWS).collect();
        if window.is_empty() {
            return ControlFlow::Continue(());
        }
        let batches = Vec::from_iter(
            Batch::split(&window)
                .map(|batch| (batch.rows(), details.split_off(batch.rows().len()))),
        );
        for batches in batches.chunks(WINDOW) {
            let built: Vec<_> =
                batches.par_iter().map(|&(rows, details)| layout.batch(rows, details)).collect();
            let sent = built.into_iter().try_for_each(|batch| outlet.send(batch));
            if sent.is_break() || outlet.stop.is_cancelled() {
                return ControlFlow::Break(());
            }
        }
    }
}
