//! `netfreq._native`: what the Python package needs of the `netfreq` crate, and nothing public.
//!
//! The package in `python/netfreq` checks arguments and has the documentation. This module moves
//! data between Python and the front door, and runs each long call on threads of its own,
//! so that the interpreter stays free to handle Ctrl-C. Results leave as Arrow columns.

#![cfg(feature = "python")]

mod calls;
mod cluster;
mod columns;
mod contamination;
mod corpus;
mod dedup;
mod error;
mod input;
mod options;
mod phrases;
mod queries;
mod request;
mod results;
mod shared;
mod symbols;
mod unique;
mod watch;
mod word_list;
mod worker;

use pyo3::prelude::*;

/// The name of the vector instructions in use: `avx512`, `avx2`, `neon` or `portable`.
///
/// The environment variable `NETFREQ_KERNEL` forces them. It is read once, and a name that the
/// processor lacks raises `ValueError`, here and in `Corpus`.
#[pyfunction]
fn kernel() -> PyResult<&'static str> {
    netfreq::kernel().map_err(error::exception)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(kernel, module)?)?;
    module.add_function(wrap_pyfunction!(options::options, module)?)?;
    module.add_function(wrap_pyfunction!(options::columns, module)?)?;
    module.add_function(wrap_pyfunction!(options::usual_columns, module)?)?;
    module.add_function(wrap_pyfunction!(symbols::is_missing, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::is_index, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::files, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::best, module)?)?;
    module.add_function(wrap_pyfunction!(dedup::dedup_documents, module)?)?;
    module.add_function(wrap_pyfunction!(dedup::dedup_files, module)?)?;
    module.add_function(wrap_pyfunction!(contamination::contamination, module)?)?;
    module.add_class::<request::Request>()?;
    module.add_class::<cluster::Run>()?;
    module.add_class::<word_list::WordList>()?;
    module.add_class::<corpus::Corpus>()?;
    module.add_class::<results::Stream>()?;
    module.add_class::<results::Table>()?;
    module.add_class::<unique::Lengths>()?;
    module.add_class::<unique::Unique>()?;
    module.add_class::<watch::Selection>()?;
    module.add_class::<watch::Watch>()
}
