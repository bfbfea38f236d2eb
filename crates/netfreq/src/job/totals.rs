//! Runs a job for the sums over its strings.

use std::collections::BTreeMap;

use netfreq_core::Stats;

use super::disk::DiskResults;
use super::state::{Job, Setup};
use crate::error::Error;
use crate::request::Kind;

/// The size of a corpus, and the sums over the strings of a [`Request::rows`](crate::Request::rows).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    symbols: usize,
    distinct_symbols: usize,
    documents: usize,
    stats: Stats,
    by_length: BTreeMap<usize, Stats>,
}

impl Totals {
    /// The number of symbols in the corpus. Gaps and the reverse strand do not count.
    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// The number of distinct symbols.
    pub fn distinct_symbols(&self) -> usize {
        self.distinct_symbols
    }

    /// The number of documents.
    pub fn documents(&self) -> usize {
        self.documents
    }

    /// The sums over all strings.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The sums for each length that has any string, after [`Job::totals_by_length`]. After
    /// [`Job::totals`] it is empty.
    pub fn by_length(&self) -> &BTreeMap<usize, Stats> {
        &self.by_length
    }

    fn with_lengths(mut self, by_length: BTreeMap<usize, Stats>) -> Self {
        by_length.values().for_each(|&stats| self.stats += stats);
        Self { by_length, ..self }
    }
}

impl DiskResults {
    /// The size of the corpus alone.
    pub(crate) fn sizes(&self) -> Result<Totals, Error> {
        let (text, distinct_symbols) = (self.engine.text(), self.engine.sigma()?.unwrap_or(0));
        Ok(Totals {
            symbols: text.symbols(),
            distinct_symbols,
            documents: text.documents(),
            ..Totals::default()
        })
    }

    pub(crate) fn totals(&self) -> Result<Totals, Error> {
        Ok(self.sizes()?.with_lengths(self.results().stats_by_length()?))
    }
}

impl Job {
    /// Sums up the strings of a [`Request::rows`](crate::Request::rows).
    ///
    /// # Errors
    /// [`Error::Options`] for any other request, or see [`Job`].
    pub fn totals(self) -> Result<Totals, Error> {
        Ok(Totals { by_length: BTreeMap::new(), ..self.sum(false)? })
    }

    /// Like [`totals`](Self::totals), with the sums for each length too.
    ///
    /// # Errors
    /// As `totals`.
    pub fn totals_by_length(self) -> Result<Totals, Error> {
        self.sum(true)
    }

    fn sum(mut self, is_by_length: bool) -> Result<Totals, Error> {
        if !matches!(self.setup.request.kind, Kind::Rows) || self.setup.request.is_for_phrases() {
            return Err(Error::Options("only a request for plain rows has totals".to_owned()));
        }
        let in_memory = self.try_in_memory(|job| {
            let corpus = job.corpus.corpus();
            let sizes = Totals {
                symbols: corpus.given_len(),
                distinct_symbols: corpus.alphabet().len(),
                documents: corpus.documents().len(),
                ..Totals::default()
            };
            let Setup { request, budget, resources, .. } = job.setup;
            let search = request.search(job.corpus, budget, resources.monitor());
            if is_by_length {
                return Ok(sizes.with_lengths(search.stats_by_length()?));
            }
            Ok(Totals { stats: search.stats()?, ..sizes })
        })?;
        match in_memory {
            Some(totals) => Ok(totals),
            None => self.search_on_disk_with(netfreq_external::Job::only_for_totals)?.totals(),
        }
    }
}
