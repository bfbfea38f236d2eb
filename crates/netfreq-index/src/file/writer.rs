//! Writes an index.

use std::fmt;
use std::io::Write;

use netfreq_core::{Corpus, Error, Monitor, Phase, Section, Stats, Unmonitored};

use super::checksum::{Fingerprint, checksum};
use super::error::IndexError;
use super::header::{ALIGNMENT, CORPUS_SECTIONS, Content, Header, Summary, require_little_endian};
use crate::dictionary::Dictionary;

/// The bytes written between two reports to the monitor.
const STEP: usize = 8 << 20;

/// Writes a corpus as an index, with its statistics and its dictionary if they are given.
///
/// The same input gives the same bytes. Nothing is copied: the sections go out as they are in
/// memory, so the destination needs no buffer.
#[derive(Clone)]
#[must_use]
pub struct IndexWriter<'a> {
    corpus: &'a Corpus,
    options: Vec<(String, String)>,
    stats: Option<Stats>,
    dictionary: Option<&'a Dictionary>,
    monitor: &'a dyn Monitor,
}

impl<'a> IndexWriter<'a> {
    /// An index of the text alone.
    pub fn new(corpus: &'a Corpus) -> Self {
        Self { corpus, options: Vec::new(), stats: None, dictionary: None, monitor: &Unmonitored }
    }

    /// Stores the options that the corpus was read with, as names and values in the order given.
    pub fn options(
        self,
        options: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let options = options.into_iter().map(|(name, value)| (name.into(), value.into()));
        Self { options: options.collect(), ..self }
    }

    /// Stores the totals over all rows.
    pub fn stats(self, stats: Stats) -> Self {
        Self { stats: Some(stats), ..self }
    }

    /// Stores the corpus's dictionary.
    pub fn dictionary(self, dictionary: &'a Dictionary) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// Reports progress to `monitor`, which may cancel the writing.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The [`Index::fingerprint`](crate::Index::fingerprint) that the file would have. It reads the
    /// whole corpus, on the threads of the current `rayon` pool.
    pub fn fingerprint(&self) -> Fingerprint {
        self.content().fingerprint()
    }

    /// Writes and flushes the index, and returns its length. To replace a file safely, write to a
    /// temporary one, sync it and rename it.
    ///
    /// # Errors
    /// [`IndexError::Io`] if writing fails. [`IndexError::Core`] if it is cancelled, if the options
    /// take more than about 64 KiB, or if the dictionary is another corpus's.
    pub fn write(&self, mut destination: impl Write) -> Result<u64, IndexError> {
        self.write_to(&mut destination)
    }

    fn write_to(&self, destination: &mut dyn Write) -> Result<u64, IndexError> {
        require_little_endian()?;
        self.check_dictionary()?;
        let parts = self.dictionary.map(Dictionary::parts);
        let header = Header {
            has_both_strands: self.corpus.strands().is_some(),
            content: self.content(),
            stats: self
                .stats
                .map(|s| [s.strings(), s.occurrences(), s.total_len(), s.weighted_len()]),
            dictionary: parts.map(|(layout, sections)| (layout, sections.map(summarise))),
        };
        let bytes = header.to_bytes()?;
        self.monitor.begin(Phase::Writing, Some(header.summaries().map(|s| s.len).sum()));
        destination.write_all(&bytes)?;
        let mut written = bytes.len();
        let corpus = CORPUS_SECTIONS.map(|section| self.corpus.section(section));
        for section in corpus.into_iter().chain(parts.into_iter().flat_map(|(_, pair)| pair)) {
            let start = written.next_multiple_of(ALIGNMENT);
            destination.write_all(&[0; ALIGNMENT][..start - written])?;
            for step in section.chunks(STEP) {
                self.monitor.check_cancelled()?;
                destination.write_all(step)?;
                self.monitor.advance(step.len() as u64);
            }
            written = start + section.len();
        }
        destination.flush()?;
        Ok(written as u64)
    }

    fn check_dictionary(&self) -> Result<(), Error> {
        let ours = self.corpus.section(Section::Text);
        match self.dictionary.map(|dictionary| dictionary.corpus().section(Section::Text)) {
            Some(theirs) if !std::ptr::eq(ours, theirs) && ours != theirs => {
                Err(Error::InvalidArgument("the dictionary belongs to another corpus"))
            }
            _ => Ok(()),
        }
    }

    fn content(&self) -> Content {
        Content {
            unit: self.corpus.unit().name().to_owned(),
            symbols: self.corpus.len() as u64,
            options: self.options.clone(),
            sections: CORPUS_SECTIONS.map(|section| summarise(self.corpus.section(section))),
        }
    }
}

fn summarise(section: &[u8]) -> Summary {
    let checksum = checksum(section, &Unmonitored).expect("nothing cancels it");
    Summary { len: section.len() as u64, checksum }
}

impl fmt::Debug for IndexWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("IndexWriter").field("corpus", self.corpus))
            .field("options", &self.options)
            .field("dictionary", &self.dictionary)
            .finish_non_exhaustive()
    }
}
