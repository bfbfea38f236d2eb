//! A corpus: reading, saving and asking.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::io::OutputFile;
use netfreq::{Builder, Error, Monitor, NetFreq, ReadOptions, Source, Unit};
use netfreq_files::ProtectedFiles;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::calls::Calls;
use crate::columns::{Layout, parse_columns};
use crate::error::exception;
use crate::options::{no_options, read_options};
use crate::phrases::Extras;
use crate::queries::Count;
use crate::request::{Request, figures};
use crate::results::Stream;
use crate::shared::Shared;
use crate::word_list::WordList;
use crate::{input, queries, worker};

/// How a corpus is read, and what its calls may use. Python passes it as a tuple.
#[derive(Clone, FromPyObject)]
pub(crate) struct Settings {
    /// Keywords, with their values as text.
    #[pyo3(item(0))]
    pub options: Vec<(String, String)>,
    /// 0 stands for one thread for each core.
    #[pyo3(item(1))]
    pub threads: usize,
    #[pyo3(item(2))]
    pub memory: Option<usize>,
}

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Corpus(pub Shared);

impl Settings {
    pub(crate) fn builder(&self, monitor: Arc<dyn Monitor>) -> Result<Builder, Error> {
        let builder = NetFreq::builder().options(read_options(&self.options)?).monitor(monitor);
        Ok(match self.memory {
            Some(bytes) => builder.memory_limit(bytes),
            None => builder,
        })
    }

    /// A builder for a corpus that is to be compared with `other`, if there is one.
    fn builder_beside(&self, calls: &Arc<Calls>, other: Option<&Corpus>) -> PyResult<Builder> {
        let builder = self.builder(calls.clone()).map_err(exception)?;
        Ok(match other {
            Some(other) => builder.beside(&other.0.netfreq),
            None => builder,
        })
    }
}

/// Whether half a surrogate pair is read as a gap. Among bytes, an invalid one would be no gap.
pub(crate) fn makes_gaps_of_invalid_text(options: &ReadOptions) -> bool {
    options.skips_errors() && options.chosen_unit() != Unit::Byte
}

impl Corpus {
    fn new(netfreq: NetFreq, settings: &Settings, calls: Arc<Calls>) -> Self {
        Self(Shared {
            netfreq: Arc::new(netfreq),
            threads: settings.threads,
            memory: settings.memory,
            calls,
        })
    }

    /// The same text under a monitor of its own.
    pub(crate) fn of_snapshot(snapshot: &NetFreq, settings: &Settings) -> PyResult<Self> {
        let calls = Arc::default();
        let builder = settings.builder_beside(&calls, None)?.options(snapshot.options().clone());
        let netfreq = builder.build(snapshot.corpus().clone()).map_err(exception)?;
        Ok(Self::new(netfreq, settings, calls))
    }

    fn load(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        settings: Settings,
        beside: Option<&Self>,
        load: impl Fn(Builder, &[PathBuf]) -> Result<NetFreq, Error> + Send + Sync + 'static,
    ) -> PyResult<Self> {
        let calls = Arc::<Calls>::default();
        let builder = settings.builder_beside(&calls, beside)?;
        worker::run(py, settings.threads, move |stop| {
            let netfreq = calls.guard(stop, || load(builder.clone(), &paths))?;
            Ok(Self::new(netfreq, &settings, calls))
        })
    }
}

#[pymethods]
impl Corpus {
    /// Any options that are left open are chosen from the `sample`.
    #[staticmethod]
    fn from_documents(
        documents: &Bound<'_, PyAny>,
        sample: Vec<Bound<'_, PyString>>,
        settings: Settings,
        extras: Extras,
        beside: Option<&Self>,
    ) -> PyResult<Self> {
        let (calls, sample) =
            (Arc::default(), Vec::from_iter(sample.iter().map(|text| text.to_string_lossy())));
        let builder = extras.add_to(settings.builder_beside(&calls, beside)?);
        let netfreq = input::read_documents(
            builder.sample_documents(&sample).map_err(exception)?,
            settings.threads,
            makes_gaps_of_invalid_text(&read_options(&settings.options).map_err(exception)?),
            documents,
        )?;
        Ok(Self::new(netfreq, &settings, calls))
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        settings: Settings,
        extras: Extras,
        beside: Option<&Self>,
    ) -> PyResult<Self> {
        Self::load(py, paths, settings, beside, move |builder, paths| {
            extras.add_to(builder).read_paths(paths)
        })
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Self> {
        Self::load(py, vec![path], settings, None, |builder, paths| builder.open(&paths[0]))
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

    fn language(&self) -> &'static str {
        self.0.netfreq.language().code()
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

    fn word_list(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        words: Vec<String>,
    ) -> PyResult<WordList> {
        WordList::read(py, self.0.netfreq.options(), &paths, words)
    }

    /// Starts a job for `request`, and returns these columns of its results as they are found.
    fn results(
        &self,
        request: &Request,
        references: Vec<PyRef<'_, Self>>,
        columns: Vec<String>,
    ) -> PyResult<Stream> {
        let others = Vec::from_iter(references.iter().map(|other| other.0.netfreq.corpus()));
        let layout = Layout::of_corpus(self.0.netfreq.corpus(), &others, &columns)?;
        let source = against_all(Source::corpus(self.0.netfreq.clone()), &references);
        let request = request.0.clone().columns(&layout.columns);
        Stream::of_job(layout, self.0.threads, |stop| {
            job_builder(stop).plan(source, request)?.read()
        })
    }

    /// Writes the results of a ranking as a page, to a file that is none of the `inputs`.
    fn save_page(
        &self,
        py: Python<'_>,
        request: &Request,
        references: Vec<PyRef<'_, Self>>,
        columns: Vec<String>,
        path: PathBuf,
    ) -> PyResult<()> {
        let all = [self].into_iter().chain(references.iter().map(|other| &**other));
        let protected = ProtectedFiles::new(all.flat_map(|corpus| corpus.0.netfreq.paths()), &[]);
        let source = against_all(Source::corpus(self.0.netfreq.clone()), &references);
        let request = request.0.clone().columns(&parse_columns(&columns)?).for_page(true);
        worker::run(py, self.0.threads, move |stop| {
            let mut file = protected.check(&path).and_then(|()| OutputFile::start(&path))?;
            job_builder(stop.clone()).plan(source, request)?.read()?.write_html(&mut file)?;
            Ok(file.commit()?)
        })
    }

    fn count(&self, py: Python<'_>, request: &Request) -> PyResult<u64> {
        let (source, request) = (Source::corpus(self.0.netfreq.clone()), request.0.clone());
        worker::run(py, self.0.threads, |stop| {
            job_builder(stop.clone()).plan(source, request)?.read()?.count()
        })
    }

    fn stats(&self, py: Python<'_>, request: &Request) -> PyResult<[u64; 7]> {
        let (source, request) = (Source::corpus(self.0.netfreq.clone()), request.0.clone());
        worker::run(py, self.0.threads, |stop| {
            let job = job_builder(stop.clone()).plan(source, request)?.read()?;
            Ok(figures(&job.totals()?))
        })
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

/// A builder for a job on corpora in memory, whose messages name options as Python does.
fn job_builder(monitor: Arc<dyn Monitor>) -> Builder {
    NetFreq::builder().options(no_options()).monitor(monitor)
}

/// Adds each of `references` to `source`.
pub(crate) fn against_all(mut source: Source, references: &[PyRef<'_, Corpus>]) -> Source {
    for reference in references {
        source = source.against(Source::corpus(reference.0.netfreq.clone()));
    }
    source
}
