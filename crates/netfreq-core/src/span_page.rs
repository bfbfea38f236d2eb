//! A run of documents with their repeated spans, as `dedup` takes them from a search.

use std::ops::Range;
use std::sync::Arc;

use crate::corpus::Corpus;

/// Some consecutive documents of a corpus, with the spans to cut from them.
///
/// A corpus in memory is one page, and a corpus on disk has a page for each of its pieces. Documents
/// and text positions are numbered as in the whole corpus.
#[derive(Debug)]
pub struct SpanPage {
    /// The piece of the corpus in which the documents begin. The last may continue after it.
    pub piece: Corpus,
    /// The number that the piece's first document has in the whole corpus.
    pub first_document: usize,
    /// The text position of the piece's start in the whole corpus.
    pub start: usize,
    /// The documents that begin in the piece.
    pub documents: Range<usize>,
    /// The text position at which the last of them ends.
    pub last_end: usize,
    /// The byte offset of each of the piece's documents in its input file. This is empty if the
    /// documents did not come from files.
    pub offsets: Arc<Vec<u64>>,
    /// The spans of those documents that start in the piece, in text order.
    pub spans: Vec<Range<usize>>,
    /// The other spans of the last document, which may be too many to hold.
    pub later: LaterSpans,
}

/// The spans of a document that start after the piece in which it begins.
#[derive(Clone, Copy, Debug, Default)]
pub struct LaterSpans {
    /// The text position from which they start.
    pub start: usize,
    /// Their number.
    pub count: usize,
    /// The number of symbols in them.
    pub covered: usize,
}

impl SpanPage {
    /// The only page of a corpus in memory.
    pub fn whole(corpus: &Corpus, offsets: Arc<Vec<u64>>, spans: Vec<Range<usize>>) -> Self {
        Self {
            piece: corpus.clone(),
            first_document: 0,
            start: 0,
            documents: 0..corpus.documents().len(),
            last_end: corpus.given_text_len() - 1,
            offsets,
            spans,
            later: LaterSpans::default(),
        }
    }

    /// The text positions of a document.
    pub fn range(&self, document: usize) -> Range<usize> {
        let local = self.piece.documents().range(document - self.first_document);
        let is_last = document + 1 == self.documents.end;
        self.start + local.start..if is_last { self.last_end } else { self.start + local.end }
    }

    /// The document that has a text position.
    pub fn document_at(&self, position: usize) -> usize {
        let local = self.piece.documents().locate(position - self.start).0;
        (self.first_document + local).min(self.documents.end - 1)
    }

    /// The name of a document.
    pub fn name(&self, document: usize) -> String {
        self.piece.documents().name(document - self.first_document).to_string()
    }

    /// The byte offset of a document in its input file, if the page has that.
    pub fn offset(&self, document: usize) -> Option<u64> {
        self.offsets.get(document - self.first_document).copied()
    }

    /// The number of symbols at some text positions, if the piece has them all. Gaps do not count.
    pub fn symbols_in(&self, positions: Range<usize>) -> Option<usize> {
        let local = positions.start - self.start..positions.end - self.start;
        let is_here = local.end < self.piece.given_text_len();
        is_here.then(|| self.piece.unbroken(local).map(|symbols| symbols.len()).sum())
    }

    /// The text positions of each document in which spans cover more than `share` of the symbols.
    /// `symbols_in` counts those of a document that continues after the piece.
    pub fn documents_above<E>(
        &self,
        share: f64,
        symbols_in: impl Fn(Range<usize>) -> Result<usize, E>,
    ) -> Result<Vec<Range<usize>>, E> {
        let (mut above, mut spans) = (Vec::new(), self.spans.iter().peekable());
        for document in self.documents.clone() {
            let range = self.range(document);
            let mut covered =
                if document + 1 == self.documents.end { self.later.covered } else { 0 };
            while let Some(span) = spans.next_if(|span| span.start < range.end) {
                covered += span.len();
            }
            let symbols =
                || self.symbols_in(range.clone()).map_or_else(|| symbols_in(range.clone()), Ok);
            if covered > 0 && Self::is_above(share, covered, symbols()?) {
                above.push(range);
            }
        }
        Ok(above)
    }

    /// Whether `covered` is more than `share` of `symbols`.
    pub fn is_above(share: f64, covered: usize, symbols: usize) -> bool {
        covered as f64 / symbols as f64 > share
    }

    /// The index of the first span that starts at `position` or later.
    pub fn first_span_from(&self, position: usize) -> usize {
        self.spans.partition_point(|span| span.start < position)
    }
}

/// Whether one of the sorted `ranges` has `position`.
pub fn is_in_ranges(ranges: &[Range<usize>], position: usize) -> bool {
    let next = ranges.get(ranges.partition_point(|range| range.end <= position));
    next.is_some_and(|range| range.start <= position)
}
