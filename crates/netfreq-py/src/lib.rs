//! `netfreq._native`: what the Python package needs of the `netfreq` crate, and nothing public.
//!
//! The package in `python/netfreq` checks arguments and has the documentation. This module moves
//! data between Python and the front door, and runs each long call as a job on threads of its own,
//! so that the interpreter stays free to handle Ctrl-C. Results leave as Arrow columns.

#![cfg(feature = "python")]

mod columns;
mod corpus;
mod error;
mod input;
mod job;
mod queries;
mod results;
mod search;
mod symbols;
mod watch;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<corpus::Corpus>()?;
    module.add_class::<results::Stream>()?;
    module.add_class::<results::Table>()?;
    module.add_class::<search::Search>()
}
