//! What a corpus keeps for answering queries.

mod ascii;

use std::any::Any;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};

use netfreq_algorithms::{SingleMethod, SingleNf};
use netfreq_core::{Corpus, Stats, Symbol, Text};
use netfreq_index::Dictionary;
use netfreq_io::{QueryCleaner, ReadOptions};

use self::ascii::AsciiCodes;
use crate::algorithm::QueryAlgorithm;
use crate::error::Error;
use crate::stored::Stored;

#[derive(Debug)]
pub(crate) struct Answerer {
    pub(crate) algorithm: QueryAlgorithm,
    pub(crate) cleaner: QueryCleaner,
    pub(crate) ascii: Option<AsciiCodes>,
    pub(crate) structure: OnceLock<Structure>,
    pub(crate) scans: AtomicUsize,
    /// Held while building. It tells whether `Auto` has found that a dictionary does not fit.
    pub(crate) has_given_up: Mutex<bool>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one, and a box would slow each lookup")]
pub(crate) enum Structure {
    /// With the totals of its rows, if it was built here and not opened.
    Dictionary(Dictionary, Option<Stats>),
    /// A `Box<dyn SingleNf<S>>` for the corpus's symbol type, and its size.
    Paper(Box<dyn Any + Send + Sync>, usize),
}

impl Structure {
    pub(crate) fn ask_paper<S: Symbol>(any: &dyn Any, codes: &[S]) -> usize {
        let structure = any.downcast_ref::<Box<dyn SingleNf<S>>>();
        structure.expect("it was built for this symbol type").net_frequency(codes)
    }

    pub(crate) fn of_paper<S: Symbol>(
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
    pub(crate) fn structure(&self) -> Option<&Structure> {
        self.structure.get()
    }

    pub(crate) fn built_dictionary(&self) -> Option<(Dictionary, Stats)> {
        match self.structure()? {
            Structure::Dictionary(dictionary, stats) => Some((dictionary.clone(), (*stats)?)),
            Structure::Paper(..) => None,
        }
    }

    pub(crate) fn count_scan(&self) {
        self.scans.fetch_add(1, Relaxed);
    }
}
