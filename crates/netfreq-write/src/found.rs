//! The raw results of a search, from which the columns are computed.

use std::io::Write;
use std::ops::Range;

use netfreq_core::{Address, Batch, Corpus, Extract, Locus, Row, Score};

use crate::batch::Names;

/// Rows or ranges, with whatever else is known about each.
#[derive(Clone, Copy, Debug)]
pub struct Found<'a> {
    /// The text that the rows point into.
    pub(crate) corpus: &'a Corpus,
    pub(crate) rows: &'a [Row],
    pub(crate) places: Places<'a>,
    /// For spans, the places that they are copies of.
    pub(crate) sources: Places<'a>,
    /// Empty unless scores were computed.
    pub(crate) scores: &'a [Score],
    /// For a report on a stream, how many symbols had been read.
    pub(crate) at: u64,
}

/// One place in a document for each row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Places<'a> {
    /// Each row's own position in the corpus.
    OfRows,
    InMemory(&'a [Locus<'a>]),
    Extracted(&'a [Address]),
}

impl<'a> Found<'a> {
    /// Rows of `corpus`.
    pub fn new(corpus: &'a Corpus, rows: &'a [Row]) -> Self {
        Self { corpus, rows, places: Places::OfRows, sources: Places::OfRows, scores: &[], at: 0 }
    }

    /// The rows of a corpus that is not in memory.
    pub fn of_extract(extract: &'a Extract) -> Self {
        Self {
            corpus: extract.strings(),
            rows: extract.rows(),
            places: Places::Extracted(extract.places()),
            sources: Places::Extracted(extract.sources()),
            scores: extract.scores(),
            at: extract.at(),
        }
    }

    /// Adds the score of each row.
    pub fn with_scores(self, scores: &'a [Score]) -> Self {
        Self { scores, ..self }
    }

    /// Adds the source of each span.
    pub fn with_sources(self, sources: &'a [Locus<'a>]) -> Self {
        Self { sources: Places::InMemory(sources), ..self }
    }

    /// Cuts the rows into parts that are small enough for one [`Batch`] each.
    pub fn split(self) -> impl Iterator<Item = Self> {
        let mut start = 0;
        Batch::split(self.rows).map(move |batch| {
            let part = start..start + batch.rows().len();
            start = part.end;
            Self {
                rows: batch.rows(),
                places: self.places.part(part.clone()),
                sources: self.sources.part(part.clone()),
                scores: self.scores.get(part).unwrap_or_default(),
                ..self
            }
        })
    }

    /// The document and the offset in it of each of `places`.
    pub(crate) fn locate(self, places: Places<'a>) -> Vec<(usize, usize)> {
        if let Places::Extracted(addresses) = places {
            return addresses[..self.rows.len()].iter().map(Address::document_and_offset).collect();
        }
        // A row is often in the document of the row before it, which saves the search.
        let mut corpus = self.corpus;
        let (mut document, mut range) = (0, 0..0);
        let locate = |row| {
            let locus = self.locus(places, row);
            if !std::ptr::eq(corpus, locus.corpus()) || !range.contains(&locus.position()) {
                corpus = locus.corpus();
                document = corpus.documents().locate(locus.position()).0;
                range = corpus.documents().range(document);
            }
            (document, locus.position().saturating_sub(range.start))
        };
        (0..self.rows.len()).map(locate).collect()
    }

    /// The names of the documents that [`locate`](Self::locate) has found.
    pub(crate) fn names(self, places: Places<'a>, located: &[(usize, usize)]) -> Names {
        let (mut all, mut latest) = (Names::default(), None);
        for (row, &(document, _)) in located.iter().enumerate() {
            let names = &mut all.names;
            if let Places::Extracted(addresses) = places {
                names.bytes.extend_from_slice(addresses[row].name().as_bytes());
                names.end_string();
            } else {
                let corpus = self.locus(places, row).corpus();
                let this = Some((std::ptr::from_ref(corpus), document));
                if std::mem::replace(&mut latest, this) != this {
                    let name = corpus.documents().name(document);
                    write!(names.bytes, "{name}").expect("writing to memory cannot fail");
                    names.end_string();
                }
            }
            all.of_row.push(names.len() - 1);
            all.documents.push(document as u64);
        }
        all
    }

    /// The strand of each of `places`, as `+` or `-`.
    pub(crate) fn strands(self, places: Places<'a>) -> Vec<&'static str> {
        let strand = |row: usize| match places {
            Places::Extracted(addresses) => addresses[row].strand(),
            _ => self.locus(places, row).strand(),
        };
        (0..self.rows.len()).map(strand).collect()
    }

    #[inline]
    fn locus(self, places: Places<'a>, row: usize) -> Locus<'a> {
        match places {
            Places::InMemory(loci) => loci[row],
            _ => Locus::of(self.corpus, self.rows[row].range()),
        }
    }
}

impl Places<'_> {
    /// The places of these rows. If no column needs places, there may be none.
    fn part(self, rows: Range<usize>) -> Self {
        match self {
            Self::OfRows => self,
            Self::InMemory(loci) => Self::InMemory(loci.get(rows).unwrap_or_default()),
            Self::Extracted(all) => Self::Extracted(all.get(rows).unwrap_or_default()),
        }
    }
}
