//! Word lists, and the choices of `phrases`.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::{PhraseChoices, ReadOptions};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::corpus::Corpus;
use crate::error::exception;
use crate::options::read_options;

/// Whether case may be folded, punctuation may be a gap, and copies may be read as empty.
pub(crate) type Allowed = (bool, bool, bool);

pub(crate) fn choices((casefold, breaks, unique_docs): Allowed) -> PhraseChoices {
    PhraseChoices::new().casefold(casefold).break_at_punctuation(breaks).unique_docs(unique_docs)
}

/// `options`, completed for documents like these.
#[pyfunction]
pub(crate) fn phrase_options(
    documents: Vec<Bound<'_, PyString>>,
    options: Vec<(String, String)>,
    allowed: Allowed,
) -> PyResult<Vec<(String, String)>> {
    let documents = Vec::from_iter(documents.iter().map(|document| document.to_string_lossy()));
    let options = read_options(&options).map_err(exception)?;
    let completed = choices(allowed).for_documents(options, &documents);
    Ok(completed.map_err(|error| exception(error.into()))?.pairs())
}

#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct WordList(pub Arc<netfreq::WordList>);

impl WordList {
    pub(crate) fn read(
        py: Python<'_>,
        options: &ReadOptions,
        paths: &[PathBuf],
        words: Vec<String>,
    ) -> PyResult<Self> {
        let mut list = netfreq::WordList::from_iter(words);
        let read = py.detach(|| paths.iter().try_for_each(|path| list.read(path, options)));
        read.map(|()| Self(Arc::new(list))).map_err(|error| exception(error.into()))
    }
}

#[pymethods]
impl WordList {
    #[new]
    fn new(
        py: Python<'_>,
        corpus: &Corpus,
        paths: Vec<PathBuf>,
        words: Vec<String>,
    ) -> PyResult<Self> {
        Self::read(py, corpus.0.netfreq.options(), &paths, words)
    }

    fn notices(&self) -> Vec<String> {
        self.0.notices().iter().map(ToString::to_string).collect()
    }
}
