//! A corpus: reading, saving and asking.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::{Builder, Error, Monitor, NetFreq};
use pyo3::prelude::*;

use crate::calls::Calls;
use crate::error::exception;
use crate::options::read_options;
use crate::phrases::{Allowed, choices};
use crate::queries::Count;
use crate::shared::Shared;
use crate::{input, job, queries};

/// Options by their keywords, a number of threads or 0, and a memory limit.
pub(crate) type Settings = (Vec<(String, String)>, usize, Option<usize>);

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Corpus(pub Shared);

pub(crate) fn builder(
    (options, _, memory): &Settings,
    monitor: Arc<dyn Monitor>,
) -> Result<Builder, Error> {
    let builder = NetFreq::builder().options(read_options(options)?).monitor(monitor);
    Ok(memory.iter().copied().fold(builder, Builder::memory_limit))
}

/// The same for a corpus that is perhaps to be compared with another.
fn builder_beside(
    settings: &Settings,
    calls: &Arc<Calls>,
    other: Option<&Corpus>,
) -> PyResult<Builder> {
    let builder = builder(settings, calls.clone()).map_err(exception)?;
    Ok(other.into_iter().fold(builder, |builder, other| builder.beside(&other.0.netfreq)))
}

pub(crate) fn has((options, ..): &Settings, keyword: &str, value: &str) -> bool {
    options.iter().any(|pair| (&*pair.0, &*pair.1) == (keyword, value))
}

/// Among bytes, an invalid one would be no gap.
pub(crate) fn makes_gaps_of_invalid_text(settings: &Settings) -> bool {
    has(settings, "on_error", "skip") && !has(settings, "unit", "byte")
}

impl Corpus {
    fn new(netfreq: NetFreq, (threads, memory): (usize, Option<usize>), calls: Arc<Calls>) -> Self {
        Self(Shared { netfreq: Arc::new(netfreq), threads, memory, calls })
    }

    /// The same text under a monitor of its own.
    pub(crate) fn of_snapshot(snapshot: &NetFreq, settings: &Settings) -> PyResult<Self> {
        let calls = Arc::default();
        let builder = builder_beside(settings, &calls, None)?.options(snapshot.options().clone());
        let netfreq = builder.build(snapshot.corpus().clone()).map_err(exception)?;
        Ok(Self::new(netfreq, (settings.1, settings.2), calls))
    }

    fn load(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        (settings, beside): (&Settings, Option<&Self>),
        load: impl Fn(Builder, &[PathBuf]) -> Result<NetFreq, Error> + Send + Sync + 'static,
    ) -> PyResult<Self> {
        let (threads, memory, calls) = (settings.1, settings.2, Arc::<Calls>::default());
        let builder = builder_beside(settings, &calls, beside)?;
        job::run(py, threads, move |stop| {
            let netfreq = calls.guard(stop, || load(builder.clone(), &paths))?;
            Ok(Self::new(netfreq, (threads, memory), calls))
        })
    }
}

#[pymethods]
impl Corpus {
    #[staticmethod]
    fn from_documents(
        documents: &Bound<'_, PyAny>,
        settings: Settings,
        beside: Option<&Self>,
    ) -> PyResult<Self> {
        let calls = Arc::default();
        let netfreq = input::read_documents(
            builder_beside(&settings, &calls, beside)?,
            settings.1,
            makes_gaps_of_invalid_text(&settings),
            documents,
        )?;
        Ok(Self::new(netfreq, (settings.1, settings.2), calls))
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        settings: Settings,
        beside: Option<&Self>,
    ) -> PyResult<Self> {
        Self::load(py, paths, (&settings, beside), |builder, paths| builder.read_paths(paths))
    }

    #[staticmethod]
    fn read_for_phrases(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        settings: Settings,
        allowed: Allowed,
    ) -> PyResult<Self> {
        Self::load(py, paths, (&settings, None), move |builder, paths| {
            builder.for_phrases(choices(allowed)).read_paths(paths)
        })
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Self> {
        Self::load(py, vec![path], (&settings, None), |builder, paths| builder.open(&paths[0]))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, text_only: bool) -> PyResult<()> {
        self.0.run(py, move |netfreq, _| match text_only {
            true => netfreq.save_text(&path),
            false => netfreq.save_index(&path),
        })
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        self.0.run(py, |netfreq, _| netfreq.verify())
    }

    fn fingerprint(&self, py: Python<'_>) -> PyResult<String> {
        self.0.run(py, |netfreq, _| Ok(netfreq.fingerprint().to_string()))
    }

    fn unit(&self) -> &'static str {
        self.0.netfreq.corpus().unit().name()
    }

    /// The numbers of symbols, distinct symbols and documents.
    fn sizes(&self) -> (usize, usize, usize) {
        let corpus = self.0.netfreq.corpus();
        (corpus.given_len(), corpus.alphabet().len(), corpus.documents().len())
    }

    /// The threads and the memory limit that it was given.
    fn resources(&self) -> (usize, Option<usize>) {
        (self.0.threads, self.0.memory)
    }

    fn notices(&self) -> Vec<String> {
        self.0.netfreq.notices().iter().map(ToString::to_string).collect()
    }

    fn query(&self, query: &Bound<'_, PyAny>) -> PyResult<usize> {
        // A lookup is over sooner than the GIL could be handed on.
        if self.0.netfreq.has_dictionary()
            && let Ok(text) = query.extract::<&str>()
        {
            return self.0.netfreq.net_frequency(text).map_err(exception);
        }
        queries::answer_one(&self.0, query)
    }

    fn query_many(&self, queries: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        queries::answer_all(&self.0, queries, Count::Net)
    }

    fn frequencies(&self, queries: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        queries::answer_all(&self.0, queries, Count::All)
    }
}
