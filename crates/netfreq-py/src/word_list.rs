//! Lists of stop words, and of strings to exclude.

use std::path::PathBuf;

use netfreq::ReadOptions;
use pyo3::prelude::*;

use crate::error::exception;

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct WordList(pub netfreq::WordList);

impl WordList {
    pub(crate) fn read(
        py: Python<'_>,
        options: &ReadOptions,
        paths: &[PathBuf],
        words: Vec<String>,
    ) -> PyResult<Self> {
        let mut list = netfreq::WordList::from_iter(words);
        let read = py.detach(|| paths.iter().try_for_each(|path| list.read(path, options)));
        read.map(|()| Self(list)).map_err(|error| exception(error.into()))
    }
}

#[pymethods]
impl WordList {
    fn notices(&self) -> Vec<String> {
        self.0.notices().iter().map(ToString::to_string).collect()
    }
}
