//! Chooses and builds what answers queries.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::Error::{MemoryLimit, OutOfMemory, TooLarge};
use netfreq_core::{Corpus, Phase, with_text};

use crate::algorithm::QueryAlgorithm;
use crate::answerer::Structure;
use crate::error::Error;
use crate::netfreq::NetFreq;

/// How many scans cost about as much as building the dictionary. The ratios are measured: a small
/// alphabet makes scans slower, as its rarest symbols are common.
fn scans_worth_a_build(corpus: &Corpus) -> usize {
    let ratio = if corpus.alphabet().len() <= 16 { 100 } else { 500 };
    // In symbols scanned: what starting each costs, which decides on a short text.
    let (scan_setup, build_setup) = (20_000, 20_000_000);
    let len = corpus.text_len() as u64;
    ((ratio * len + build_setup) / (len + scan_setup)) as usize
}

impl NetFreq {
    /// Whether queries are now lookups in a dictionary, either an index's or one that was built.
    /// They then take `O(m)` expected time, on the calling thread.
    #[inline]
    pub fn has_dictionary(&self) -> bool {
        matches!(self.answerer.structure(), Some(Structure::Dictionary(..)))
    }

    /// Announces `count` more queries, and builds now whatever answers that many the fastest.
    /// Batches do this themselves. With `usize::MAX`, no later query has to wait for building.
    ///
    /// # Errors
    /// As [`Search`](crate::Search). [`QueryAlgorithm::Auto`] goes on scanning if the dictionary
    /// does not fit in memory.
    #[inline]
    pub fn expect_queries(&self, count: usize) -> Result<(), Error> {
        if self.answerer.structure().is_some() { Ok(()) } else { self.build_if_it_pays(count) }
    }

    fn build_if_it_pays(&self, count: usize) -> Result<(), Error> {
        let answerer = &self.answerer;
        let is_auto = answerer.algorithm == QueryAlgorithm::Auto;
        let scans = answerer.scans.load(Relaxed).saturating_add(count);
        if answerer.algorithm == QueryAlgorithm::Scan
            || (is_auto && scans < scans_worth_a_build(self.corpus()))
        {
            return Ok(());
        }
        let mut has_given_up = answerer.has_given_up.lock().unwrap_or_else(PoisonError::into_inner);
        if *has_given_up || answerer.structure().is_some() {
            return Ok(());
        }
        match self.resources.isolate(|| self.build_structure())? {
            Ok(structure) => drop(answerer.structure.set(structure)),
            Err(Error::Engine(MemoryLimit { .. } | OutOfMemory(_) | TooLarge(_))) if is_auto => {
                *has_given_up = true;
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn build_structure(&self) -> Result<Structure, Error> {
        let (corpus, monitor) = (self.corpus(), self.resources.monitor());
        let Some(method) = self.answerer.algorithm.of_paper() else {
            let (dictionary, stats) = self.search().isolated().build_dictionary()?;
            return Ok(Structure::Dictionary(dictionary, Some(stats)));
        };
        self.budget().check("the paper's index", method.peak_memory(corpus))?;
        self.check_corpus(monitor)?;
        monitor.begin(Phase::Indexing, None);
        with_text!(corpus, |text| Structure::of_paper(text, corpus, method))
    }
}
