//! The documents and the spans of a corpus, some at a time.

use std::fmt::Debug;
use std::ops::{Deref, Range};
use std::sync::Arc;

use netfreq_core::{Corpus, Unit};

use crate::error::Error;

/// The [`CutPage`]s of a corpus that is not in memory.
#[doc(hidden)]
pub trait CutPages: Debug + Send + Sync {
    /// What one symbol is.
    fn unit(&self) -> Unit;

    /// The documents of the corpus.
    fn documents(&self) -> usize;

    /// Its symbols.
    fn symbols(&self) -> usize;

    /// How many pages may be in memory together, and the most that they take.
    fn capacity(&self) -> (usize, usize);

    /// The page that has a document.
    ///
    /// # Errors
    /// If it cannot be loaded.
    fn page(&self, document: usize) -> Result<CutPage, Error>;

    /// The symbols at some text positions, gaps not counted.
    ///
    /// # Errors
    /// If they cannot be loaded.
    fn symbols_in(&self, positions: Range<usize>) -> Result<usize, Error>;
}

/// Some consecutive documents, with their spans.
#[derive(Debug)]
#[doc(hidden)]
pub struct CutPage {
    /// A piece of the whole, whose last document may be cut short.
    pub(super) piece: Corpus,
    /// What its first document and its first text position are in the whole.
    first_document: usize,
    start: usize,
    pub(super) documents: Range<usize>,
    last_end: usize,
    offsets: Vec<u64>,
    pub(super) spans: Vec<Range<usize>>,
}

impl CutPage {
    pub(super) fn whole(corpus: &Corpus, spans: Vec<Range<usize>>) -> Self {
        let (documents, last_end) = (0..corpus.documents().len(), corpus.given_text_len() - 1);
        Self::new(corpus.clone(), (0, 0), (documents, last_end), Vec::new(), spans)
    }

    /// A page of the `documents` that begin in `piece`, the last of which ends at `last_end`.
    ///
    /// `first_document` and `start` say what the piece's document and text position 0 are in the
    /// whole corpus, where all other arguments count. `offsets` has an entry for each document of
    /// the piece, as an [`Overflow`](crate::Overflow) got it, or none if the reader has kept those.
    pub fn new(
        piece: Corpus,
        (first_document, start): (usize, usize),
        (documents, last_end): (Range<usize>, usize),
        offsets: Vec<u64>,
        spans: Vec<Range<usize>>,
    ) -> Self {
        Self { piece, first_document, start, documents, last_end, offsets, spans }
    }

    pub(super) fn range(&self, document: usize) -> Range<usize> {
        let local = self.piece.documents().range(document - self.first_document);
        let is_last = document + 1 == self.documents.end;
        self.start + local.start..if is_last { self.last_end } else { self.start + local.end }
    }

    pub(super) fn document_at(&self, position: usize) -> usize {
        let local = self.piece.documents().locate(position - self.start).0;
        (self.first_document + local).min(self.documents.end - 1)
    }

    pub(super) fn name(&self, document: usize) -> String {
        self.piece.documents().name(document - self.first_document).to_string()
    }

    pub(super) fn offset(&self, document: usize) -> Option<u64> {
        self.offsets.get(document - self.first_document).copied()
    }

    /// The symbols at some text positions, if the piece has them all.
    pub(super) fn symbols_in(&self, positions: Range<usize>) -> Option<usize> {
        let local = positions.start - self.start..positions.end - self.start;
        let is_here = local.end < self.piece.given_text_len();
        is_here.then(|| self.piece.unbroken(local).map(|symbols| symbols.len()).sum())
    }

    /// The index of the first span that starts at `position` or later.
    pub(super) fn first_span_from(&self, position: usize) -> usize {
        self.spans.partition_point(|span| span.start < position)
    }
}

/// Consecutive spans of a page.
#[derive(Clone, Debug)]
pub(super) struct SpanList {
    pub(super) page: Arc<CutPage>,
    pub(super) indices: Range<usize>,
}

impl Deref for SpanList {
    type Target = [Range<usize>];

    fn deref(&self) -> &Self::Target {
        &self.page.spans[self.indices.clone()]
    }
}
