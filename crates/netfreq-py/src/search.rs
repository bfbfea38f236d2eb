//! The searches: `all`, `top`, `occurrences` and `stats`.

use std::sync::Arc;

use arrow_array::RecordBatch;
use netfreq::{Batch, Error, Monitor, NetFreq, Row, RowFilter, Shard};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::columns::{Layout, Source};
use crate::corpus::Corpus;
use crate::error::exception;
use crate::job::{self, Job, Outlet};
use crate::results::{Stream, Table};

/// Batches that are turned into columns at once, where the engine does not do that.
const WINDOW: usize = 16;

#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Search {
    netfreq: Arc<NetFreq>,
    threads: usize,
    filter: RowFilter,
    shard: Shard,
}

impl Search {
    fn with<'a>(&'a self, stop: &'a dyn Monitor) -> netfreq::Search<'a> {
        self.netfreq.search().filter(self.filter).shard(self.shard).monitor(stop)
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
        min_len: usize,
        max_len: Option<usize>,
        min_nf: usize,
        shard: (usize, usize),
    ) -> PyResult<Self> {
        let filter = RowFilter::default().min_len(min_len).min_nf(min_nf);
        let filter = max_len.map_or(filter, |max_len| filter.max_len(max_len));
        let shard = Shard::new(shard.0, shard.1).map_err(|error| exception(error.into()))?;
        Ok(Self { netfreq: corpus.0.netfreq.clone(), threads: corpus.0.threads, filter, shard })
    }

    fn all(&self, columns: Vec<String>) -> PyResult<Stream> {
        self.stream(&columns, |search, layout, outlet| {
            search
                .for_each_batch(|batch| layout.batch(batch.rows(), &[]), |batch| outlet.send(batch))
        })
    }

    fn occurrences(&self, columns: Vec<String>) -> PyResult<Stream> {
        self.stream(&columns, |search, layout, outlet| {
            let occurrences = search.occurrences()?;
            send_rows(
                occurrences.iter().map(|at| Row::new(at.start, at.len(), 0, 0)),
                &[],
                layout,
                outlet,
            );
            Ok(())
        })
    }

    fn top(&self, py: Python<'_>, n: usize, columns: Vec<String>) -> PyResult<Table> {
        let work = move |search: netfreq::Search<'_>, layout: &Layout, outlet: &Outlet<_>| {
            send_rows(search.top(n)?.into_iter(), &[], layout, outlet);
            Ok(())
        };
        self.stream(&columns, work)?.collect(py)
    }

    /// The number of strings and of occurrences, `N` and `L`.
    fn stats(&self, py: Python<'_>) -> PyResult<(u64, u64, u64, u64)> {
        let search = self.clone();
        let stats = job::run(py, self.threads, move |stop| search.with(&**stop).stats())?;
        Ok((stats.strings(), stats.occurrences(), stats.total_len(), stats.weighted_len()))
    }
}

/// `sources` are those of the rows, if a column needs them.
pub(crate) fn send_rows(
    mut rows: impl Iterator<Item = Row>,
    mut sources: &[Source<'_>],
    layout: &Layout,
    outlet: &Outlet<RecordBatch>,
) {
    loop {
        let window: Vec<Row> = rows.by_ref().take(WINDOW * Batch::MAX_ROWS).collect();
        if window.is_empty() {
            return;
        }
        let batches = Vec::from_iter(Batch::split(&window).map(|batch| {
            (batch.rows(), sources.split_off(..batch.rows().len()).unwrap_or_default())
        }));
        for batches in batches.chunks(WINDOW) {
            let built: Vec<_> =
                batches.par_iter().map(|(rows, sources)| layout.batch(rows, sources)).collect();
            let sent = built.into_iter().try_for_each(|batch| outlet.send(batch));
            if sent.is_break() || outlet.stop.is_cancelled() {
                return;
            }
        }
    }
}
