//! Loads the documents and spans of a share one piece at a time, so that its files can be rewritten.

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::SpanPage;
use netfreq_files::Error;

use crate::spans::{Span, count_spans_in, spans_starting_in};
use crate::text::{Piece, Text};

/// The documents and spans of one share, a group of input files. Its first document is number 0.
#[derive(Debug)]
pub struct SpanPages {
    pub(crate) text: Arc<Text>,
    pub(crate) has_sources: bool,
    pub(crate) pieces: Range<usize>,
}

impl SpanPages {
    fn pieces(&self) -> &[Piece] {
        &self.text.pieces[self.pieces.clone()]
    }

    fn first_document(&self) -> usize {
        self.pieces().first().map_or(0, |piece| piece.documents.start)
    }

    /// The spans that start at some text positions.
    fn spans(&self, positions: Range<usize>) -> Result<Vec<Range<usize>>, Error> {
        let (mut spans, limit) = (Vec::new(), (self.most_memory() / 2).max(1 << 20));
        for (piece, _) in self.text.owners(positions.clone(), 0) {
            let more = spans_starting_in(&self.text, self.has_sources, piece)?;
            let ranges = more.into_iter().map(|span| span.range);
            spans.extend(ranges.filter(|range| positions.contains(&range.start)));
            if size_of_val(&spans[..]) > limit {
                let problem = "one document has more spans than this memory holds";
                return Err(netfreq_core::Error::TooLarge(problem).into());
            }
        }
        Ok(spans)
    }

    /// The number of documents in the share.
    pub fn documents(&self) -> usize {
        self.pieces().last().map_or(0, |last| last.documents.end - self.first_document())
    }

    /// The number of symbols in the share.
    pub fn symbols(&self) -> usize {
        self.pieces().iter().map(|piece| piece.symbols).sum()
    }

    /// How many pages may be in memory together.
    pub fn capacity(&self) -> usize {
        self.text.workspace.sizes.threads + 1
    }

    /// The most memory that [`capacity`](Self::capacity) pages take.
    pub fn size_in_bytes(&self) -> Result<usize, Error> {
        let (mut largest, mut later_spans) = (0, 0);
        for index in self.pieces.clone().rev() {
            let (piece, own_spans) = (&self.text.pieces[index], count_spans_in(&self.text, index)?);
            // A page has all the spans of its last document, which may continue in later pieces.
            let spans = own_spans + later_spans;
            let for_spans = spans * (size_of::<Span>() + size_of::<Range<usize>>());
            largest = largest.max(self.text.size_of(piece)? + for_spans);
            later_spans = match piece.continues {
                true if piece.new_documents().is_empty() => spans,
                true => own_spans,
                false => 0,
            };
        }
        Ok(self.most_memory().min(largest * self.capacity().min(self.pieces.len())))
    }

    fn most_memory(&self) -> usize {
        let sizes = self.text.workspace.sizes;
        sizes.threads * sizes.memory / 4 * 3
    }

    /// The page on which a document begins.
    pub fn page(&self, document: usize) -> Result<SpanPage, Error> {
        let first = self.first_document();
        let index = self.pieces().partition_point(|piece| piece.documents.end <= first + document);
        let (piece, later) =
            self.pieces()[index..].split_first().expect("the share has the document");
        let (corpus, documents) = (self.text.load(piece)?, piece.new_documents());
        let range = |document: usize| corpus.documents().range(document - piece.documents.start);
        // The last document may continue through later pieces.
        let continues = |next: &&Piece| next.continues && next.documents.start + 1 == documents.end;
        let last = later.iter().take_while(continues).last();
        let end = last.map_or(piece.start + range(documents.end - 1).end, |last| last.first_end);
        let spans = self.spans(piece.start + range(documents.start).start..end)?;
        Ok(SpanPage {
            piece: corpus,
            first_document: piece.documents.start - first,
            start: piece.start,
            documents: documents.start - first..documents.end - first,
            last_end: end,
            offsets: self.text.offsets(piece)?.into(),
            spans,
        })
    }

    /// The number of symbols at some text positions. Gaps do not count.
    pub fn symbols_in(&self, positions: Range<usize>) -> Result<usize, Error> {
        let mut count = 0;
        for (index, owned) in self.text.owners(positions, 0) {
            let piece = &self.text.pieces[index];
            count += if owned == piece.own {
                piece.symbols
            } else {
                self.text.load(piece)?.unbroken(piece.local(owned)).map(|run| run.len()).sum()
            };
        }
        Ok(count)
    }
}
