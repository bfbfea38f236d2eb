//! Repeated spans, and documents and files without them.

use std::path::PathBuf;
use std::sync::Arc;

use netfreq::io::{Column, Notice};
use netfreq::{
    Builder, Cutter, DedupOptions, DedupSummary, Error, Keep, Monitor, NetFreq, Request, Row,
    SpanOptions,
};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString};

use crate::columns::{Details, Layout};
use crate::corpus::{Corpus, Settings, builder};
use crate::error::exception;
use crate::job::{self, Job};
use crate::options::read_options;
use crate::results::Stream;
use crate::search::send_rows;
use crate::symbols::{
    Place, bytes_of, for_each_run, is_missing, with_halves_of, with_invalid_halves,
};

/// Which windows are copies.
#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Copies {
    min_len: Option<usize>,
    keep: Option<Keep>,
    reference: Option<Arc<NetFreq>>,
}

impl Copies {
    pub(crate) fn for_listing(&self, columns: &[Column]) -> Request {
        Request::spans(self.min_len, self.keep, columns)
    }

    pub(crate) fn for_cutting(&self) -> Request {
        Request::dedup(self.min_len, self.keep)
    }

    fn options<'a>(&'a self, stop: &'a dyn Monitor) -> SpanOptions<'a> {
        let options = self.min_len.into_iter().fold(SpanOptions::new(), SpanOptions::min_len);
        let options = self.keep.into_iter().fold(options, SpanOptions::keep).monitor(stop);
        self.reference.as_deref().into_iter().fold(options, SpanOptions::against)
    }
}

/// The numbers of a [`DedupSummary`], and the notices.
pub(crate) type Report = ([usize; 6], Vec<String>);

pub(crate) fn report(done: &DedupSummary, notices: Vec<Notice>) -> Report {
    let numbers = [
        done.spans(),
        done.covered(),
        done.symbols(),
        done.affected(),
        done.dropped(),
        done.documents(),
    ];
    (numbers, notices.iter().map(ToString::to_string).chain(done.remark()).collect())
}

/// `annotate` and `drop_above`.
pub(crate) type Edits = (Option<String>, Option<f64>);

pub(crate) fn with_edits<'a>(
    options: DedupOptions<'a>,
    (annotate, drop_above): &'a Edits,
) -> DedupOptions<'a> {
    let options = annotate.as_deref().into_iter().fold(options, DedupOptions::annotate);
    drop_above.iter().copied().fold(options, DedupOptions::drop_above)
}

#[pymethods]
impl Copies {
    #[new]
    fn new(
        min_len: Option<usize>,
        keep: Option<&str>,
        reference: Option<&Corpus>,
    ) -> PyResult<Self> {
        let keep =
            keep.map(str::parse).transpose().map_err(|error| exception(Error::Engine(error)))?;
        Ok(Self { min_len, keep, reference: reference.map(|corpus| corpus.0.netfreq.clone()) })
    }

    fn spans(&self, corpus: &Corpus, columns: Vec<String>) -> PyResult<Stream> {
        let (copies, netfreq) = (self.clone(), corpus.0.netfreq.clone());
        let reference = self.reference.as_deref().map(NetFreq::corpus);
        let layout = Layout::with_reference(netfreq.corpus(), reference, &columns)?;
        let schema = layout.schema.clone();
        let job = Job::start(corpus.0.threads, move |outlet| {
            let spans = netfreq.spans(copies.options(&*outlet.stop))?;
            let sources = if layout.has_sources() { spans.sources()? } else { Vec::new() };
            let rows = spans.iter().map(|span| Row::new(span.start, span.len(), 0, 0));
            let _ = send_rows(rows, Details { sources: &sources, scores: &[] }, &layout, outlet);
            Ok(())
        })?;
        Ok(Stream::new(schema, job))
    }

    /// What is left of the `documents` of `corpus`, with the position of each.
    fn dedup_documents<'py>(
        &self,
        corpus: &Corpus,
        documents: &Bound<'py, PyList>,
        drop_above: Option<f64>,
    ) -> PyResult<(Vec<usize>, Bound<'py, PyList>)> {
        let (py, copies) = (documents.py(), self.clone());
        let mut cutter = corpus.0.run(py, move |netfreq, stop| {
            let options = DedupOptions::from(copies.options(stop));
            netfreq.dedup(drop_above.into_iter().fold(options, DedupOptions::drop_above))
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

    /// `inputs` and `against` are paths with their settings, and `folders` are the output and `temp_dir`.
    fn dedup_files(
        &self,
        py: Python<'_>,
        inputs: (Vec<PathBuf>, Settings),
        against: Option<(Vec<PathBuf>, Settings)>,
        folders: (PathBuf, Option<PathBuf>),
        edits: Edits,
    ) -> PyResult<Report> {
        let ((paths, settings), (output, temp_dir), copies) = (inputs, folders, self.clone());
        job::run(py, settings.1, move |stop| {
            let builder =
                temp_dir.into_iter().fold(builder(&settings, stop.clone())?, Builder::temp_dir);
            if copies.reference.is_some() {
                let dedup = builder.dedup(&paths)?;
                let done =
                    dedup.save(with_edits(copies.options(&**stop).into(), &edits), output)?;
                return Ok(report(&done, dedup.netfreq().notices().to_vec()));
            }
            let mut input = builder.read_large(&paths, copies.for_cutting())?;
            if let Some((paths, (options, ..))) = against {
                input = input.against(paths, read_options(&options)?)?;
            }
            let notices = input.notices().cloned().collect();
            Ok(report(&input.save(with_edits(DedupOptions::default(), &edits), output)?, notices))
        })
    }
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
            return cutter.skip_missing().map(|()| Some(document.clone())).map_err(failed);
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
