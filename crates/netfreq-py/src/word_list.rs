//! Lists of stop words, and of strings to exclude.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::ReadOptions;
use pyo3::prelude::*;

use crate::corpus::Corpus;
use crate::error::exception;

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
