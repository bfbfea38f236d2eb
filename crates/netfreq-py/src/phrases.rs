//! The choices of `phrases`.

use netfreq::PhraseChoices;
use pyo3::prelude::*;
use pyo3::types::PyString;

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
