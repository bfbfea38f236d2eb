//! From the front door's errors to Python's built-in exceptions.

use std::io;

use netfreq::io::Error as FileError;
use netfreq::{EngineError, Error};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::File(FileError::Io { name, cause, .. }) => os_error(&cause, name, message),
        Error::Write(_) | Error::Threads(_) => PyOSError::new_err(message),
        Error::Refused(_)
        | Error::File(FileError::TooLarge { .. })
        | Error::Engine(EngineError::MemoryLimit { .. } | EngineError::OutOfMemory(_)) => {
            PyMemoryError::new_err(message)
        }
        _ => PyValueError::new_err(message),
    }
}

/// Given an `errno`, `OSError` picks its subclass and fills in `filename`.
fn os_error(cause: &io::Error, name: String, message: String) -> PyErr {
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(errno) => {
            let description = cause.to_string().replace(&format!(" (os error {errno})"), "");
            PyOSError::new_err((errno, description, name))
        }
        None => io::Error::new(cause.kind(), message).into(),
    }
}
