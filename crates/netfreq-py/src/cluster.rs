//! The tasks of a run over files, for `netfreq.dask`.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::io::CorpusReader;
use netfreq::{Builder, DedupOptions, Error, RankBy, SharedRun, Unit};
use pyo3::prelude::*;

use crate::columns::Layout;
use crate::corpus::{Settings, builder};
use crate::error::exception;
use crate::job::{self, Job, Stop};
use crate::options::read_options;
use crate::results::Stream;
use crate::search::{Bounds, row_filter, totals};
use crate::spans::{Copies, Edits, Report, report, with_edits};

#[pyfunction]
pub(crate) fn is_index(path: PathBuf) -> bool {
    netfreq::is_index(&path)
}

/// The files that are read for `paths`.
#[pyfunction]
pub(crate) fn files(paths: Vec<PathBuf>, options: Vec<(String, String)>) -> PyResult<Vec<PathBuf>> {
    let options = read_options(&options).map_err(exception)?;
    Ok(paths.iter().flat_map(|path| CorpusReader::selected_files(path, &options)).collect())
}

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Request(netfreq::Request);

#[pymethods]
impl Request {
    #[staticmethod]
    fn rows(bounds: Bounds, supermaximal: bool) -> Self {
        Self(netfreq::Request::rows(row_filter(bounds, supermaximal)))
    }

    #[staticmethod]
    fn spans(copies: &Copies, columns: Vec<String>) -> PyResult<Self> {
        Ok(Self(copies.for_listing(&Layout::of_extracts(Unit::Char, true, &columns)?.columns())))
    }

    #[staticmethod]
    fn dedup(copies: &Copies) -> Self {
        Self(copies.for_cutting())
    }
}

/// Paths, the shares that they are read in, and their settings.
type Inputs = (Vec<PathBuf>, usize, Settings);

/// The arguments of a [`SharedRun`]. Each call makes one that it can stop.
#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Run {
    inputs: Inputs,
    against: Option<Inputs>,
    request: netfreq::Request,
    folder: PathBuf,
    partitions: usize,
    /// For tests: see [`Builder::shrunk`].
    shrunk: Option<usize>,
}

impl Run {
    fn open(self, stop: Arc<Stop>) -> Result<SharedRun, Error> {
        let (paths, shares, settings) = self.inputs;
        let builder = self.shrunk.into_iter().fold(builder(&settings, stop)?, Builder::shrunk);
        let run =
            builder.shared_run((paths, shares), self.request, &self.folder, self.partitions)?;
        let Some((paths, shares, (options, ..))) = self.against else { return Ok(run) };
        run.against((paths, shares), &read_options(&options)?)
    }

    fn threads(&self) -> usize {
        self.inputs.2.1
    }

    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(SharedRun) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let run = self.clone();
        job::run(py, self.threads(), move |stop| work(run.open(stop.clone())?))
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        inputs: Inputs,
        against: Option<Inputs>,
        request: &Request,
        place: (PathBuf, usize),
        shrunk: Option<usize>,
    ) -> PyResult<Self> {
        let (folder, partitions) = place;
        let run = Self { inputs, against, request: request.0.clone(), folder, partitions, shrunk };
        run.clone().open(Arc::default()).map(|_| run).map_err(exception)
    }

    fn open_tasks(&self, py: Python<'_>, stage: usize) -> PyResult<Option<Vec<usize>>> {
        self.call(py, move |run| run.open_tasks(stage))
    }

    fn run_task(&self, py: Python<'_>, stage: usize, task: usize) -> PyResult<()> {
        self.call(py, move |run| run.run_task(stage, task))
    }

    fn notices(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.call(py, |run| run.notices())
    }

    /// The rows of a part, or the `best` of them by a measure.
    fn rows(
        &self,
        part: usize,
        best: Option<(String, usize)>,
        columns: Vec<String>,
    ) -> PyResult<Stream> {
        let best = best
            .map(|(by, n)| by.parse::<RankBy>().map(|by| (by, n)))
            .transpose()
            .map_err(exception)?;
        let unit = read_options(&self.inputs.2.0).map_err(exception)?.chosen_unit();
        let (run, layout) = (self.clone(), Layout::of_extracts(unit, true, &columns)?);
        let schema = layout.schema.clone();
        let job = Job::start(self.threads(), move |outlet| {
            let part = run.open(outlet.stop.clone())?.part(part)?;
            part.for_each_extract(best, &layout.columns(), |extract| {
                outlet.send(layout.extract(&extract))
            })
        })?;
        Ok(Stream::new(schema, job))
    }

    fn sizes(&self, py: Python<'_>) -> PyResult<[usize; 3]> {
        self.call(py, |run| run.part(0)?.sizes())
    }

    fn stats(&self, py: Python<'_>, part: usize) -> PyResult<[u64; 4]> {
        self.call(py, move |run| Ok(totals(&run.part(part)?.stats()?)))
    }

    fn check_output(&self, py: Python<'_>, output: PathBuf, edits: Edits) -> PyResult<()> {
        self.call(py, move |run| {
            run.check_output(with_edits(DedupOptions::default(), &edits), &output)
        })
    }

    fn save(
        &self,
        py: Python<'_>,
        share: usize,
        output: PathBuf,
        edits: Edits,
    ) -> PyResult<Report> {
        self.call(py, move |run| {
            let done = run.save(share, with_edits(DedupOptions::default(), &edits), &output)?;
            Ok(report(&done, Vec::new()))
        })
    }
}
