//! The minimal unique substrings, and the array of unique lengths.

use std::ffi::c_int;
use std::sync::{Arc, OnceLock};

use netfreq::{Error, Monitor, NetFreq, UniqueStrings};
use pyo3::exceptions::PyKeyError;
use pyo3::ffi;
use pyo3::prelude::*;

use crate::columns::Layout;
use crate::corpus::Corpus;
use crate::results::Stream;
use crate::worker::{self, Worker};

/// The unique strings of a corpus, which are kept once they have been found.
#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Unique {
    netfreq: Arc<NetFreq>,
    threads: usize,
    found: Arc<OnceLock<UniqueStrings>>,
}

impl Unique {
    /// Calls that race each search, as a lock would not survive a fork.
    fn found(&self, stop: &dyn Monitor) -> Result<&UniqueStrings, Error> {
        if let Some(found) = self.found.get() {
            return Ok(found);
        }
        let found = self.netfreq.search().monitor(stop).unique()?;
        Ok(self.found.get_or_init(|| found))
    }
}

#[pymethods]
impl Unique {
    #[new]
    fn new(corpus: &Corpus) -> Self {
        Self { netfreq: corpus.0.netfreq.clone(), threads: corpus.0.threads, found: Arc::default() }
    }

    fn ranges(&self, columns: Vec<String>) -> PyResult<Stream> {
        let (unique, layout) =
            (self.clone(), Layout::of_corpus(self.netfreq.corpus(), &[], &columns)?);
        let schema = layout.schema.clone();
        let worker = Worker::start(self.threads, move |outlet| {
            let found = unique.found(&*outlet.stop)?;
            found.for_each_batch(
                &layout.columns,
                &*outlet.stop,
                |batch| layout.convert(batch),
                |batch| outlet.send(batch),
            )
        })?;
        Ok(Stream::new(schema, worker))
    }

    /// The index of the first document with this name.
    fn document(&self, name: &str) -> PyResult<usize> {
        let documents = self.netfreq.corpus().documents();
        let found = (0..documents.len()).find(|&index| documents.name(index).to_string() == name);
        found.ok_or_else(|| PyKeyError::new_err(format!("no document is named {name:?}")))
    }

    /// Those of the documents from `first` to before `end`, which must be there.
    fn lengths(&self, py: Python<'_>, first: usize, end: usize) -> PyResult<Lengths> {
        let unique = self.clone();
        worker::run(py, self.threads, move |stop| {
            unique.found(&**stop)?.lengths(first..end).map(Lengths)
        })
    }
}

/// Numbers of 32 bits, which Python sees as read-only bytes.
#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Lengths(Vec<u32>);

#[pymethods]
impl Lengths {
    unsafe fn __getbuffer__(
        this: Bound<'_, Self>,
        view: *mut ffi::Py_buffer,
        flags: c_int,
    ) -> PyResult<()> {
        let lengths = &this.get().0[..];
        let (start, len) = (lengths.as_ptr().cast_mut().cast(), size_of_val(lengths) as isize);
        // SAFETY: Python passes a view to fill. It is read-only, and takes a reference to `this`,
        // which is frozen, so the numbers stay as and where they are.
        match unsafe { ffi::PyBuffer_FillInfo(view, this.as_ptr(), start, len, 1, flags) } {
            0 => Ok(()),
            _ => Err(PyErr::fetch(this.py())),
        }
    }
}
