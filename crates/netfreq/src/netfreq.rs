//! A corpus that answers questions.

use std::path::PathBuf;

use netfreq_core::{Budget, Corpus, Reservation, Row, Unit};
use netfreq_io::{Language, Notice, ReadOptions};
use netfreq_read::Extras;

use crate::algorithm::QueryAlgorithm;
use crate::answerer::{Answerer, Structure};
use crate::resources::Resources;
use crate::stored::Stored;

/// A corpus that answers questions about net frequency. Threads may share it.
#[derive(Debug)]
pub struct NetFreq {
    corpus: Corpus,
    options: ReadOptions,
    notices: Vec<Notice>,
    pub(crate) resources: Resources,
    pub(crate) answerer: Answerer,
    pub(crate) stored: Option<Stored>,
    /// What it was read from, which no output may replace.
    pub(crate) paths: Vec<PathBuf>,
    /// Memory that counts against the limit besides the corpus, such as the window of a `Watch`.
    pub(crate) held_beside: usize,
    pub(crate) extras: Extras,
    language: Language,
}

impl NetFreq {
    pub(crate) fn assemble(
        corpus: Corpus,
        options: ReadOptions,
        resources: Resources,
        algorithm: QueryAlgorithm,
        stored: Option<Stored>,
    ) -> Self {
        let answerer = Answerer::new(&corpus, &options, algorithm, stored.as_ref());
        let language = language_of(&corpus, &options, options.language);
        Self {
            corpus,
            options,
            notices: Vec::new(),
            resources,
            answerer,
            stored,
            paths: Vec::new(),
            held_beside: 0,
            extras: Extras::default(),
            language,
        }
    }

    pub(crate) fn with_notices(self, notices: Vec<Notice>) -> Self {
        Self { notices, ..self }
    }

    /// The paths that it was read from.
    #[doc(hidden)]
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    pub(crate) fn with_paths(self, paths: Vec<PathBuf>) -> Self {
        Self { paths, ..self }
    }

    pub(crate) fn set_language(&mut self, asked: Option<Language>) {
        self.language = language_of(&self.corpus, &self.options, asked);
    }

    /// The language that was set or detected, whose stop words a [`Job`](crate::Job) uses.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The string of a row, as [`Corpus::string`] gives it.
    ///
    /// # Panics
    /// If the row is outside the text.
    pub fn string(&self, row: &Row) -> String {
        self.corpus.string(row.range())
    }

    /// The encoded corpus: its size, alphabet and documents.
    #[inline]
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The options that the corpus was read with, and what was detected.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// What was detected, replaced or skipped in reading. A program should show these.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Runs `work` where the `rayon` jobs that it starts share this corpus's threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.resources.install(work)
    }

    /// What the corpus has taken from the available memory. The pages of an index are the system's
    /// file cache, which still counts as available.
    pub(crate) fn own_size(&self) -> usize {
        if self.stored.is_some() {
            0
        } else {
            self.corpus.size_in_bytes() + self.extras.size_in_bytes()
        }
    }

    /// A new budget for one run, in which this corpus is counted.
    pub(crate) fn budget(&self) -> Budget {
        let budget = self.resources.budget(self.own_size());
        self.count_in(&budget).keep();
        budget
    }

    /// Counts the corpus in `budget`, with what has been built for queries or is held beside it.
    pub(crate) fn count_in(&self, budget: &Budget) -> Reservation {
        let for_queries = match self.answerer.structure() {
            Some(Structure::Dictionary(dictionary, Some(_))) => dictionary.size_in_bytes(),
            Some(Structure::Paper(_, size)) => *size,
            _ => 0,
        };
        let beside = for_queries + self.held_beside + self.extras.size_in_bytes();
        budget.record(Budget::INPUT, self.corpus.size_in_bytes() + beside)
    }
}

/// The language that was `asked` for. If that is `auto`, it is detected from a few parts of the text.
fn language_of(corpus: &Corpus, options: &ReadOptions, asked: Option<Language>) -> Language {
    const PARTS: usize = 32;
    const PART_LEN: usize = 512;
    match asked {
        _ if !matches!(corpus.unit(), Unit::Char | Unit::Word) || options.has_sequences() => {
            Language::NONE
        }
        Some(Language::AUTO) => {
            let len = corpus.text_len();
            let starts = (0..len).step_by(PART_LEN.max(len / PARTS));
            let parts = starts.map(|start| corpus.string(start..len.min(start + PART_LEN)) + " ");
            Language::detect(&String::from_iter(parts))
        }
        _ => asked.unwrap_or(Language::NONE),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mapped_corpus_has_taken_nothing_from_the_available_memory() {
        let (read, index) =
            (NetFreq::new("abcab").unwrap(), tempfile::NamedTempFile::new().unwrap());
        read.save_text(index.path()).unwrap();
        assert_eq!(read.own_size(), read.corpus.size_in_bytes());
        assert_eq!(NetFreq::open(index.path()).unwrap().own_size(), 0);
    }
}
