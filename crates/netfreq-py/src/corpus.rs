//! A corpus: reading, saving and asking.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::{Builder, Error, NetFreq, ReadOptions};
use pyo3::prelude::*;

use crate::error::{exception, with_keywords};
use crate::watch::Watch;
use crate::{input, job, queries};

/// Options by the names of their flags, a number of threads or 0, and a memory limit.
type Settings = (Vec<(String, String)>, usize, Option<usize>);

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Corpus {
    pub netfreq: Arc<NetFreq>,
    pub threads: usize,
    pub watch: Arc<Watch>,
}

fn builder((options, _, memory): &Settings, watch: &Arc<Watch>) -> PyResult<Builder> {
    let options = options.iter().try_fold(ReadOptions::new(), |all, (k, v)| all.set(k, v));
    let options = options.map_err(|error| exception(error.into()))?;
    let builder = NetFreq::builder().options(options).monitor(watch.clone());
    Ok(match *memory {
        Some(bytes) => builder.memory_limit(bytes),
        None => builder,
    })
}

impl Corpus {
    fn new(netfreq: NetFreq, threads: usize, watch: Arc<Watch>) -> Self {
        Self { netfreq: Arc::new(netfreq), threads, watch }
    }

    fn load(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        settings: &Settings,
        load: fn(Builder, &[PathBuf]) -> Result<NetFreq, Error>,
    ) -> PyResult<Self> {
        let (threads, watch) = (settings.1, Arc::<Watch>::default());
        let builder = builder(settings, &watch)?;
        job::run(py, threads, move |stop| {
            let netfreq = watch.guard(stop, || load(builder.clone(), &paths))?;
            Ok(Self::new(netfreq, threads, watch))
        })
    }

    /// Runs a call that reports to the corpus's own monitor.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl Fn(&NetFreq) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (netfreq, watch) = (self.netfreq.clone(), self.watch.clone());
        job::run(py, self.threads, move |stop| watch.guard(stop, || work(&netfreq)))
    }
}

#[pymethods]
impl Corpus {
    #[staticmethod]
    fn from_documents(documents: &Bound<'_, PyAny>, settings: Settings) -> PyResult<Self> {
        let watch = Arc::default();
        let netfreq = input::read_documents(builder(&settings, &watch)?, settings.1, documents)?;
        Ok(Self::new(netfreq, settings.1, watch))
    }

    #[staticmethod]
    fn read(py: Python<'_>, paths: Vec<PathBuf>, settings: Settings) -> PyResult<Self> {
        Self::load(py, paths, &settings, |builder, paths| builder.read_paths(paths))
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Self> {
        Self::load(py, vec![path], &settings, |builder, paths| builder.open(&paths[0]))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, text_only: bool) -> PyResult<()> {
        self.run(py, move |netfreq| match text_only {
            true => netfreq.save_text(&path),
            false => netfreq.save_index(&path),
        })
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        self.run(py, NetFreq::verify)
    }

    fn fingerprint(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, |netfreq| Ok(netfreq.fingerprint().to_string()))
    }

    fn unit(&self) -> &'static str {
        self.netfreq.corpus().unit().name()
    }

    /// The numbers of symbols, distinct symbols and documents.
    fn sizes(&self) -> (usize, usize, usize) {
        let corpus = self.netfreq.corpus();
        (corpus.len(), corpus.alphabet().len(), corpus.documents().len())
    }

    fn notices(&self) -> Vec<String> {
        self.netfreq.notices().iter().map(|notice| with_keywords(&notice.to_string())).collect()
    }

    fn query(&self, query: &Bound<'_, PyAny>) -> PyResult<usize> {
        // A lookup is over sooner than the GIL could be handed on.
        if self.netfreq.has_dictionary()
            && let Ok(text) = query.extract::<&str>()
        {
            return self.netfreq.net_frequency(text).map_err(exception);
        }
        queries::answer_one(self, query)
    }

    fn query_many(&self, queries: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        queries::answer_all(self, queries)
    }
}
