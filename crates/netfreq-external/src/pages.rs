//! The documents and the spans of a share, a piece at a time, for writing its files again.

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::SpanPage;
use netfreq_files::Error;

use crate::spans::spans_starting_in;
use crate::text::{Piece, Text};

/// Loads the documents and spans of one share. Documents are numbered from the share's first.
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

    fn spans(&self, positions: Range<usize>) -> Result<Vec<Range<usize>>, Error> {
        let (mut spans, limit) = (Vec::new(), self.size_in_bytes() / 2);
        for (piece, _) in self.text.owners(positions.clone(), 0) {
            let more = spans_starting_in(&self.text, self.has_sources, piece)?.into_iter();
            spans
                .extend(more.map(|span| span.range).filter(|span| positions.contains(&span.start)));
            if size_of_val(&spans[..]) > limit.max(1 << 20) {
                return Err(netfreq_core::Error::TooLarge(
                    "one document has more spans than this memory holds",
                )
                .into());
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

    /// The most memory that so many pages take.
    pub fn size_in_bytes(&self) -> usize {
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
        let rest = later
            .iter()
            .take_while(|later| later.continues && later.documents.start + 1 == documents.end);
        let end =
            rest.last().map_or(piece.start + range(documents.end - 1).end, |last| last.first_end);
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
        let count = |(index, owned): (usize, Range<usize>)| match &self.text.pieces[index] {
            piece if owned == piece.own => Ok(piece.symbols),
            piece => Ok(self
                .text
                .load(piece)?
                .unbroken(piece.local(owned))
                .map(|symbols| symbols.len())
                .sum()),
        };
        self.text.owners(positions, 0).map(count).sum()
    }
}
