//! Chooses and builds what answers queries.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use netfreq_algorithms::{SingleMethod, SingleNf};
use netfreq_core::Error::{MemoryLimit, OutOfMemory, TooLarge};
use netfreq_core::{Corpus, Phase, Stats, Symbol, Text, with_text};
use netfreq_index::Dictionary;
use netfreq_io::{QueryCleaner, ReadOptions};

use super::ascii::AsciiCodes;
use crate::stored::Stored;
use crate::{Error, NetFreq, QueryAlgorithm};

#[derive(Debug)]
pub(crate) struct Answerer {
    algorithm: QueryAlgorithm,
    pub(super) cleaner: QueryCleaner,
    pub(super) ascii: Option<AsciiCodes>,
    structure: OnceLock<Structure>,
    scans: AtomicUsize,
    /// Held while building. It tells whether `Auto` has found that a dictionary does not fit.
    has_given_up: Mutex<bool>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one, and a box would slow each lookup")]
pub(super) enum Structure {
    /// With the totals of its rows, if it was built here and not opened.
    Dictionary(Dictionary, Option<Stats>),
    /// A `Box<dyn SingleNf<S>>` for the corpus's symbol type, and its size.
    Paper(Box<dyn Any + Send + Sync>, usize),
}

impl Structure {
    pub(super) fn ask_paper<S: Symbol>(any: &dyn Any, codes: &[S]) -> usize {
        let structure = any.downcast_ref::<Box<dyn SingleNf<S>>>();
        structure.expect("it was built for this symbol type").net_frequency(codes)
    }

    fn of_paper<S: Symbol>(
        _: Text<'_, S>,
        corpus: &Corpus,
        method: SingleMethod,
    ) -> Result<Self, Error> {
        let structure = method.build::<S>(corpus)?;
        let size = structure.size_in_bytes();
        Ok(Self::Paper(Box::new(structure), size))
    }
}

impl Answerer {
    pub(crate) fn new(
        corpus: &Corpus,
        options: &ReadOptions,
        algorithm: QueryAlgorithm,
        stored: Option<&Stored>,
    ) -> Self {
        let dictionary = stored
            .filter(|_| matches!(algorithm, QueryAlgorithm::Auto | QueryAlgorithm::Dictionary))
            .and_then(|stored| stored.index().dictionary().cloned());
        let cleaner = QueryCleaner::new(options);
        Self {
            algorithm,
            cleaner,
            ascii: AsciiCodes::new(corpus.alphabet(), &cleaner),
            structure: dictionary
                .map_or_else(OnceLock::new, |d| Structure::Dictionary(d, None).into()),
            scans: AtomicUsize::new(0),
            has_given_up: Mutex::new(false),
        }
    }

    #[inline]
    pub(super) fn structure(&self) -> Option<&Structure> {
        self.structure.get()
    }

    pub(crate) fn built_dictionary(&self) -> Option<(Dictionary, Stats)> {
        match self.structure()? {
            Structure::Dictionary(dictionary, stats) => Some((dictionary.clone(), (*stats)?)),
            Structure::Paper(..) => None,
        }
    }

    pub(super) fn count_scan(&self) {
        self.scans.fetch_add(1, Relaxed);
    }
}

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
        self.resources.require(corpus, method.peak_memory(corpus))?;
        self.check_corpus(monitor)?;
        monitor.begin(Phase::Indexing, None);
        with_text!(corpus, |text| Structure::of_paper(text, corpus, method))
    }

    /// The memory that has been built for queries or is held beside it, which a search must leave alone.
    pub(crate) fn held_memory(&self) -> usize {
        self.held_beside
            + match self.answerer.structure() {
                Some(Structure::Dictionary(dictionary, Some(_))) => dictionary.size_in_bytes(),
                Some(Structure::Paper(_, size)) => *size,
                _ => 0,
            }
    }
}
