//! A corpus that Python's calls share.

use std::sync::Arc;

use netfreq::{Error, Monitor, NetFreq};
use pyo3::prelude::*;

use crate::calls::Calls;
use crate::worker;

#[derive(Clone)]
pub(crate) struct Shared {
    pub netfreq: Arc<NetFreq>,
    pub threads: usize,
    pub memory: Option<usize>,
    /// The corpus's own monitor.
    pub calls: Arc<Calls>,
}

impl Shared {
    /// Runs a call that reports to the corpus's own monitor. It also gets what stops it.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl Fn(&NetFreq, &dyn Monitor) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let Self { netfreq, threads, calls, .. } = self.clone();
        worker::run(py, threads, move |stop| calls.guard(stop, || work(&netfreq, &**stop)))
    }
}
