//! Documents and files without their repeated spans.

use std::path::PathBuf;

use netfreq::{Cutter, DedupSummary, Source, SpanOptions};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString};

use crate::corpus::{Corpus, Settings, against_all};
use crate::error::exception;
use crate::request::{Edits, Request, parse_keep};
use crate::symbols::{
    Place, bytes_of, for_each_run, is_missing, with_halves_of, with_invalid_halves,
};
use crate::worker;

/// The figures of `netfreq.DedupSummary` in the order of its attributes, and the notices.
pub(crate) type Report = (Vec<usize>, Vec<String>);

pub(crate) fn report(done: &DedupSummary) -> Report {
    let figures = vec![
        done.spans(),
        done.covered(),
        done.symbols(),
        done.affected(),
        done.dropped(),
        done.documents(),
        done.split_words(),
    ];
    (figures, done.notices())
}

/// Returns the position of each of the `documents` of `corpus` that is kept, and what is left of it.
#[pyfunction]
pub(crate) fn dedup_documents<'py>(
    corpus: &Corpus,
    documents: &Bound<'py, PyList>,
    min_len: Option<usize>,
    keep: Option<&str>,
    references: Vec<PyRef<'py, Corpus>>,
    edits: Edits,
) -> PyResult<(Vec<usize>, Bound<'py, PyList>)> {
    let (py, keep) = (documents.py(), parse_keep(keep)?);
    let references = Vec::from_iter(references.iter().map(|other| other.0.netfreq.clone()));
    let mut cutter = corpus.0.run(py, move |netfreq, stop| {
        let references = Vec::from_iter(references.iter().map(|other| &**other));
        let mut spans = SpanOptions::new().against_any(&references).monitor(stop);
        if let Some(min_len) = min_len {
            spans = spans.min_len(min_len);
        }
        if let Some(keep) = keep {
            spans = spans.keep(keep);
        }
        netfreq.dedup(edits.add_to(spans.into()))
    })?;
    let (mut positions, left) = (Vec::new(), PyList::empty(py));
    for (position, document) in documents.iter().enumerate() {
        py.check_signals()?;
        if let Some(rest) = cut(&mut cutter, &document, position)? {
            positions.push(position);
            left.append(rest)?;
        }
    }
    Ok((positions, left))
}

#[derive(FromPyObject)]
pub(crate) enum Reference<'py> {
    Corpora(Vec<PyRef<'py, Corpus>>),
    /// With the fields to read from them.
    Files(Vec<PathBuf>, Vec<String>),
}

/// Writes `paths` to `output` without their spans.
#[pyfunction]
pub(crate) fn dedup_files(
    py: Python<'_>,
    request: &Request,
    paths: Vec<PathBuf>,
    reference: Option<Reference<'_>>,
    output: PathBuf,
    settings: Settings,
    temp_dir: Option<PathBuf>,
) -> PyResult<Report> {
    let (source, request) = (Source::paths(paths), request.0.clone());
    let source = match reference {
        Some(Reference::Corpora(corpora)) => against_all(source, &corpora),
        Some(Reference::Files(paths, fields)) => {
            source.against(Source::paths(paths)).against_fields(fields)
        }
        None => source,
    };
    worker::run(py, settings.threads, move |stop| {
        let builder =
            settings.builder(stop.clone())?.temp_dir(temp_dir.unwrap_or_else(std::env::temp_dir));
        let plan = builder.plan(source, request)?;
        plan.check_output(Some(&output))?;
        let job = plan.read()?;
        let mut notices = Vec::from_iter(job.notices().iter().map(ToString::to_string));
        let (figures, mut later_notices) = report(&job.save(output)?);
        notices.append(&mut later_notices);
        Ok((figures, notices))
    })
}

/// What is left of a document, as a value of its kind. `None` if it is left out.
fn cut<'py>(
    cutter: &mut Cutter,
    document: &Bound<'py, PyAny>,
    position: usize,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let (py, failed) = (document.py(), |error: netfreq::io::Error| exception(error.into()));
    let is_text = document.is_instance_of::<PyString>();
    let bytes = match bytes_of(document) {
        Ok(Some(bytes)) => bytes,
        Err(_) if is_text => {
            let left = cutter.cut_bytes(&with_invalid_halves(document)?).map_err(failed)?;
            return left.map(|left| with_halves_of(&left, document)).transpose();
        }
        Err(error) => return Err(error),
        Ok(None) if is_missing(document)? => {
            return cutter
                .keeps_missing()
                .map(|is_kept| is_kept.then(|| document.clone()))
                .map_err(failed);
        }
        Ok(None) => {
            let mut ids = Vec::new();
            for_each_run(document, Place("document", Some(position)), &mut |mut run| {
                ids.append(&mut run);
                Ok(())
            })?;
            let left = cutter.cut_ids(&ids).map_err(failed)?;
            return left.map(|left| PyList::new(py, left).map(Bound::into_any)).transpose();
        }
    };
    Ok(cutter.cut_bytes(bytes.as_bytes()).map_err(failed)?.map(|left| match is_text {
        true if left.len() == bytes.as_bytes().len() => document.clone(),
        true => PyString::new(py, &String::from_utf8_lossy(&left)).into_any(),
        false => PyBytes::new(py, &left).into_any(),
    }))
}
