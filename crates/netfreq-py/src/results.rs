//! Columns on their way to Python: as objects, or through the Arrow PyCapsule interface.

use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::{Float64Type, Int64Type, UInt32Type};
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, DataType, SchemaRef};
use netfreq::{Error, Job};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyList, PyTuple};

use crate::columns::Layout;
use crate::worker::{Stop, Worker};

/// The batches of a search that is running.
#[pyclass(module = "netfreq._native")]
pub(crate) struct Stream {
    schema: SchemaRef,
    /// The lock only makes this `Sync`. `None` once the worker has been handed on.
    worker: Mutex<Option<Worker<RecordBatch>>>,
}

impl Stream {
    pub(crate) fn new(schema: SchemaRef, worker: Worker<RecordBatch>) -> Self {
        Self { schema, worker: Mutex::new(Some(worker)) }
    }

    /// Streams the results of the job that `start` makes. That gets the monitor that stops it.
    pub(crate) fn of_job(
        layout: Layout,
        threads: usize,
        start: impl FnOnce(Arc<Stop>) -> Result<Job, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let schema = layout.schema.clone();
        let worker = Worker::start(threads, move |outlet| {
            start(outlet.stop.clone())?
                .for_each_batch(|batch| layout.convert(batch), |batch| outlet.send(batch))
        })?;
        Ok(Self::new(schema, worker))
    }

    fn worker(&mut self) -> &mut Option<Worker<RecordBatch>> {
        self.worker.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_batch(&mut self, py: Python<'_>) -> PyResult<Option<RecordBatch>> {
        self.worker().as_mut().map_or(Ok(None), |worker| worker.next(py))
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Table>> {
        let batch = self.next_batch(py)?;
        Ok(batch.map(|batch| Table { schema: self.schema.clone(), batches: vec![batch] }))
    }

    /// The columns, with no rows.
    fn head(&self) -> Table {
        Table { schema: self.schema.clone(), batches: Vec::new() }
    }

    fn collect(&mut self, py: Python<'_>) -> PyResult<Table> {
        let batches = std::iter::from_fn(|| self.next_batch(py).transpose());
        Ok(Table { batches: batches.collect::<PyResult<_>>()?, schema: self.schema.clone() })
    }

    /// Hands the rest of the batches to whoever opens the capsule, on any thread.
    fn export<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let mut worker = self.worker().take().ok_or(PyRuntimeError::new_err("already exported"))?;
        let batches = std::iter::from_fn(move || {
            let next = Python::try_attach(|py| worker.next(py).map_err(|error| error.to_string()));
            let next = next.unwrap_or_else(|| Err("Python is shutting down".to_owned()));
            next.map_err(|message| ArrowError::ExternalError(message.into())).transpose()
        });
        export(py, self.schema.clone(), batches)
    }
}

/// Batches in memory.
#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Table {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

impl Table {
    pub(crate) fn of(batch: RecordBatch) -> Self {
        Self { schema: batch.schema(), batches: vec![batch] }
    }

    pub(crate) fn of_batches(schema: SchemaRef, batches: Vec<RecordBatch>) -> Self {
        Self { schema, batches }
    }
}

#[pymethods]
impl Table {
    fn __len__(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    /// The rows from `start` to before `end`, or as many of them as there are.
    fn slice(&self, mut start: usize, mut end: usize) -> Self {
        let cut = |batch: &RecordBatch| {
            let (from, to) = (start.min(batch.num_rows()), end.min(batch.num_rows()));
            (start, end) = (start - from, end - to);
            (from < to).then(|| batch.slice(from, to - from))
        };
        Self { schema: self.schema.clone(), batches: self.batches.iter().filter_map(cut).collect() }
    }

    /// A list of Python objects for each column.
    fn lists<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyList>>> {
        let list_of = |column| {
            let list = PyList::empty(py);
            self.batches.iter().try_for_each(|batch| append(&list, batch.column(column)))?;
            Ok(list)
        };
        (0..self.schema.fields().len()).map(list_of).collect()
    }

    fn export<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        export(py, self.schema.clone(), self.batches.clone().into_iter().map(Ok))
    }
}

fn append(list: &Bound<'_, PyList>, column: &ArrayRef) -> PyResult<()> {
    let py = list.py();
    match column.data_type() {
        DataType::LargeUtf8 => column.as_string::<i64>().iter().try_for_each(|s| list.append(s)),
        DataType::LargeBinary => (column.as_binary::<i64>().iter().flatten())
            .try_for_each(|bytes| list.append(PyBytes::new(py, bytes))),
        DataType::LargeList(_) => column.as_list::<i64>().iter().flatten().try_for_each(|ids| {
            list.append(PyTuple::new(py, ids.as_primitive::<UInt32Type>().values().iter())?)
        }),
        DataType::Float64 => {
            column.as_primitive::<Float64Type>().values().iter().try_for_each(|x| list.append(x))
        }
        _ => column.as_primitive::<Int64Type>().iter().try_for_each(|n| list.append(n)),
    }
}

fn export<'py>(
    py: Python<'py>,
    schema: SchemaRef,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>> + Send + 'static,
) -> PyResult<Bound<'py, PyCapsule>> {
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}
