//! The tasks of a run over files, for `netfreq.dask`.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::{DedupOptions, Error, SharedRun};
use netfreq_core::{Budget, Rank, TopK};
use netfreq_files::FileList;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::columns::Layout;
use crate::corpus::Settings;
use crate::dedup;
use crate::error::exception;
use crate::options::read_options;
use crate::request::{self, Request};
use crate::results::Stream;
use crate::worker::{self, Stop};

#[pyfunction]
pub(crate) fn is_index(path: PathBuf) -> bool {
    netfreq::is_index(&path)
}

/// The files that are read for `paths`.
#[pyfunction]
pub(crate) fn files(paths: Vec<PathBuf>, options: Vec<(String, String)>) -> PyResult<Vec<PathBuf>> {
    let options = read_options(&options).map_err(exception)?;
    let list = FileList::new(paths, &options.glob, &Budget::new(usize::MAX, 0), 0)
        .map_err(|error| exception(error.into()))?;
    Ok(list.files.into_iter().map(|file| file.path).collect())
}

/// The indexes of the `n` best rows, given their measures and lengths in lexicographic order.
#[pyfunction]
pub(crate) fn best(measures: Vec<f64>, lens: Vec<usize>, n: usize) -> Vec<usize> {
    let mut best = TopK::new(n);
    for (index, (measure, len)) in measures.into_iter().zip(lens).enumerate() {
        // No measure is negative, so their bits have the same order.
        best.offer((Rank::new(measure.to_bits(), len), index));
    }
    best.into_sorted().into_iter().map(|(_, index)| index).collect()
}

/// The files of the corpus or of the reference. Python passes them as a tuple.
#[derive(Clone, FromPyObject)]
struct Inputs {
    #[pyo3(item(0))]
    paths: Vec<PathBuf>,
    /// The number of tasks that read them.
    #[pyo3(item(1))]
    shares: usize,
    #[pyo3(item(2))]
    settings: Settings,
}

/// The arguments of a [`SharedRun`]. Each call makes one that it can stop.
#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Run {
    inputs: Inputs,
    against: Option<Inputs>,
    request: netfreq::Request,
    folder: PathBuf,
    partitions: usize,
    /// For tests: see `Builder::shrunk`.
    shrunk: Option<usize>,
}

impl Run {
    fn open(self, stop: Arc<Stop>) -> Result<SharedRun, Error> {
        let Inputs { paths, shares, settings } = self.inputs;
        let mut builder = settings.builder(stop)?;
        if let Some(bytes) = self.shrunk {
            builder = builder.shrunk(bytes);
        }
        let request =
            if self.against.is_some() { self.request.with_reference() } else { self.request };
        let run = builder.shared_run((paths, shares), request, &self.folder, self.partitions)?;
        let Some(Inputs { paths, shares, settings }) = self.against else { return Ok(run) };
        run.against((paths, shares), &read_options(&settings.options)?)
    }

    fn threads(&self) -> usize {
        self.inputs.settings.threads
    }

    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(SharedRun) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let run = self.clone();
        worker::run(py, self.threads(), move |stop| work(run.open(stop.clone())?))
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        inputs: Inputs,
        against: Option<Inputs>,
        request: &Request,
        folder: PathBuf,
        partitions: usize,
        shrunk: Option<usize>,
    ) -> PyResult<Self> {
        let run = Self { inputs, against, request: request.0.clone(), folder, partitions, shrunk };
        // Whatever the planner refuses here is a wrong argument, even too little memory.
        match run.clone().open(Arc::default()) {
            Ok(_) => Ok(run),
            Err(Error::Engine(error)) => Err(PyValueError::new_err(error.to_string())),
            Err(error) => Err(exception(error)),
        }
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

    /// Streams one part of the results. The `columns` must be those of the request.
    fn results(&self, part: usize, columns: Vec<String>) -> PyResult<Stream> {
        let unit = read_options(&self.inputs.settings.options).map_err(exception)?.chosen_unit();
        let (run, layout) = (self.clone(), Layout::new(unit, |_| true, &columns)?);
        Stream::of_job(layout, self.threads(), move |stop| run.open(stop)?.job(part))
    }

    fn stats(&self, py: Python<'_>, part: usize) -> PyResult<[u64; 7]> {
        self.call(py, move |run| Ok(request::figures(&run.job(part)?.totals()?)))
    }

    fn check_output(&self, py: Python<'_>, output: PathBuf) -> PyResult<()> {
        self.call(py, move |run| run.check_output(DedupOptions::default(), &output))
    }

    fn save(&self, py: Python<'_>, share: usize, output: PathBuf) -> PyResult<dedup::Report> {
        self.call(py, move |run| {
            Ok(dedup::report(&run.save(share, DedupOptions::default(), &output)?))
        })
    }
}
