//! A corpus that answers questions.

use std::path::{Path, PathBuf};

use netfreq_core::{Corpus, Row, RowFilter};
use netfreq_io::{Notice, ReadOptions};

use crate::query::Answerer;
use crate::resources::Resources;
use crate::stored::Stored;
use crate::{Builder, Error, QueryAlgorithm, RankBy, Search};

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
    /// What its maker holds of the memory limit.
    pub(crate) held_beside: usize,
}

impl NetFreq {
    /// The characters of `text`, as one document.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn new(text: &str) -> Result<Self, Error> {
        Self::builder().read_documents([text])
    }

    /// The index that [`save_index`](Self::save_index) or `netfreq index` wrote.
    ///
    /// # Errors
    /// As [`Builder::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::builder().open(path)
    }

    /// The way to any other input, and to every option.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn assemble(
        corpus: Corpus,
        options: ReadOptions,
        resources: Resources,
        algorithm: QueryAlgorithm,
        stored: Option<Stored>,
    ) -> Self {
        let answerer = Answerer::new(&corpus, &options, algorithm, stored.as_ref());
        Self {
            corpus,
            options,
            notices: Vec::new(),
            resources,
            answerer,
            stored,
            paths: Vec::new(),
            held_beside: 0,
        }
    }

    pub(crate) fn with_notices(self, notices: Vec<Notice>) -> Self {
        Self { notices, ..self }
    }

    pub(crate) fn with_paths(self, paths: Vec<PathBuf>) -> Self {
        Self { paths, ..self }
    }

    /// Every string with positive net frequency, in lexicographic order.
    ///
    /// # Errors
    /// As [`Search::all`].
    pub fn all(&self) -> Result<Vec<Row>, Error> {
        self.search().all()
    }

    /// The `n` strings of two symbols or more with the highest [`Score`](crate::Score).
    /// [`Builder::for_phrases`] reads a corpus so that they are its terms.
    ///
    /// ```
    /// use netfreq::{NetFreq, PhraseChoices};
    ///
    /// let text = "I love New York.\nIs New York big?\nThe U.S. has new york, and I have not.";
    /// let netfreq = NetFreq::builder().for_phrases(PhraseChoices::new()).read_documents([text])?;
    /// assert_eq!(netfreq.string(&netfreq.phrases(50)?[0]), "new york");
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// See [`Search`].
    pub fn phrases(&self, n: usize) -> Result<Vec<Row>, Error> {
        self.search().filter(RowFilter::default().min_len(2)).top_by(RankBy::Score, n)
    }

    /// A search for those strings, to be narrowed, ranked, summed, streamed or written.
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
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
}
