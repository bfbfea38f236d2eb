//! What Python asks of a corpus or of files. The front door's jobs answer it.

use std::num::NonZeroUsize;

use netfreq::io::Column;
use netfreq::{CutAt, DedupOptions, Error, Keep, RowFilter, Shard, Totals};
use pyo3::prelude::*;

use crate::columns::parse_columns;
use crate::error::exception;
use crate::word_list::WordList;

/// Which strings are kept. Python passes it as a tuple.
#[derive(FromPyObject)]
pub(crate) struct Filter {
    #[pyo3(item(0))]
    min_len: usize,
    #[pyo3(item(1))]
    max_len: Option<usize>,
    #[pyo3(item(2))]
    min_nf: usize,
    #[pyo3(item(3))]
    supermaximal: bool,
}

impl From<Filter> for RowFilter {
    fn from(Filter { min_len, max_len, min_nf, supermaximal }: Filter) -> Self {
        Self::default()
            .min_len(min_len)
            .max_len(max_len.unwrap_or(usize::MAX))
            .min_nf(min_nf)
            .supermaximal(supermaximal)
    }
}

/// What `dedup` does with the spans. Python passes an object with these attributes.
#[derive(FromPyObject)]
pub(crate) struct Edits {
    annotate: Option<String>,
    drop_above: Option<f64>,
    min_keep: Option<usize>,
    #[pyo3(from_py_with = parse_cut_at)]
    cut_at: Option<CutAt>,
    drop_empty: bool,
    tidy: bool,
    keep_format: bool,
}

impl Edits {
    pub(crate) fn add_to<'a>(&'a self, options: DedupOptions<'a>) -> DedupOptions<'a> {
        let mut options =
            options.drop_empty(self.drop_empty).tidy(self.tidy).keep_format(self.keep_format);
        if let Some(field) = &self.annotate {
            options = options.annotate(field);
        }
        if let Some(share) = self.drop_above {
            options = options.drop_above(share);
        }
        if let Some(symbols) = self.min_keep {
            options = options.min_keep(symbols);
        }
        if let Some(boundary) = self.cut_at {
            options = options.cut_at(boundary);
        }
        options
    }
}

fn parse_cut_at(name: &Bound<'_, PyAny>) -> PyResult<Option<CutAt>> {
    let parsed = name.extract::<Option<&str>>()?.map(str::parse).transpose();
    parsed.map_err(|error: netfreq::io::Error| exception(error.into()))
}

pub(crate) fn parse_keep(keep: Option<&str>) -> PyResult<Option<Keep>> {
    keep.map(str::parse).transpose().map_err(|error| exception(Error::Engine(error)))
}

/// The figures of `netfreq.Stats`, in the order of its attributes.
pub(crate) fn figures(totals: &Totals) -> [u64; 7] {
    let [n, sigma, documents] =
        [totals.symbols(), totals.distinct_symbols(), totals.documents()].map(|size| size as u64);
    let stats = totals.stats();
    [
        n,
        sigma,
        documents,
        stats.strings(),
        stats.occurrences(),
        stats.total_len(),
        stats.weighted_len(),
    ]
}

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Request(pub netfreq::Request);

#[pymethods]
impl Request {
    #[staticmethod]
    fn rows(filter: Filter) -> Self {
        Self(netfreq::Request::rows(filter.into()))
    }

    #[staticmethod]
    fn top(filter: Filter, by: &str, n: usize) -> PyResult<Self> {
        Ok(Self(netfreq::Request::top(filter.into(), by.parse().map_err(exception)?, n)))
    }

    #[staticmethod]
    fn occurrences(filter: Filter) -> Self {
        Self(netfreq::Request::occurrences(filter.into()))
    }

    #[staticmethod]
    fn spans(min_len: Option<usize>, keep: Option<&str>) -> PyResult<Self> {
        Ok(Self(netfreq::Request::spans(min_len, parse_keep(keep)?, Column::SPAN)))
    }

    #[staticmethod]
    fn dedup(min_len: Option<usize>, keep: Option<&str>, edits: Edits) -> PyResult<Self> {
        Ok(Self(
            netfreq::Request::dedup(min_len, parse_keep(keep)?)
                .edits(edits.add_to(DedupOptions::default())),
        ))
    }

    #[staticmethod]
    fn mappable(kmer: usize) -> Self {
        Self(netfreq::Request::mappable(kmer))
    }

    /// Each string is UTF-8 or bytes. Token ids are written as decimals.
    #[staticmethod]
    fn find(strings: Vec<Vec<u8>>, context: usize, limit: Option<usize>) -> Self {
        Self(netfreq::Request::find(strings).context(context).limit(limit.unwrap_or(usize::MAX)))
    }

    #[staticmethod]
    fn track(kmer: usize, bin: NonZeroUsize) -> Self {
        Self(netfreq::Request::track(kmer, bin))
    }

    fn with_in_every(&self, yes: bool) -> Self {
        Self(self.0.clone().in_every(yes))
    }

    fn with_trim(&self, yes: bool) -> Self {
        Self(self.0.clone().trim(yes))
    }

    fn with_usual_min_len(&self) -> Self {
        Self(self.0.clone().usual_min_len())
    }

    fn with_group_field(&self, field: String) -> Self {
        Self(self.0.clone().group_by(field))
    }

    fn with_groups(&self, labels: Vec<String>) -> Self {
        Self(self.0.clone().groups(labels))
    }

    fn with_columns(&self, columns: Vec<String>) -> PyResult<Self> {
        Ok(Self(self.0.clone().columns(&parse_columns(&columns)?)))
    }

    fn with_lists(&self, stop_words: Option<&WordList>, excluded: Option<&WordList>) -> Self {
        Self(
            self.0
                .clone()
                .lists(stop_words.map(|list| list.0.clone()), excluded.map(|list| list.0.clone())),
        )
    }

    fn with_shard(&self, index: usize, count: usize) -> PyResult<Self> {
        let shard = Shard::new(index, count).map_err(|error| exception(error.into()))?;
        Ok(Self(self.0.clone().shard(shard)))
    }
}
