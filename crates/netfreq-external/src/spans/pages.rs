//! Loads the documents and spans of a share one piece at a time, so that its files can be rewritten.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use netfreq_core::{Corpus, LaterSpans, SpanPage};
use netfreq_files::Error;

use super::marks::{Span, count_spans_in, spans_starting_in};
use crate::text::{Piece, Text};

/// The documents and spans of one share, a group of input files. Its first document is number 0.
#[derive(Debug)]
pub struct SpanPages {
    text: Arc<Text>,
    has_sources: bool,
    pieces: Range<usize>,
    /// The piece in which symbols were last counted, as the next count is most likely in it too.
    counted: Mutex<Option<(usize, Corpus)>>,
}

impl SpanPages {
    pub(crate) fn new(text: Arc<Text>, has_sources: bool, pieces: Range<usize>) -> Self {
        Self { text, has_sources, pieces, counted: Mutex::default() }
    }

    fn pieces(&self) -> &[Piece] {
        &self.text.pieces[self.pieces.clone()]
    }

    fn first_document(&self) -> usize {
        self.pieces().first().map_or(0, |piece| piece.documents.start)
    }

    /// The spans that start at the first of some text positions, as far as one piece owns those.
    /// Removes those positions from the range.
    pub fn take_spans(&self, positions: &mut Range<usize>) -> Result<Vec<Range<usize>>, Error> {
        let Some((piece, owned)) = self.text.owners(positions.clone(), 0).next() else {
            positions.start = positions.end;
            return Ok(Vec::new());
        };
        positions.start = owned.end;
        let ranges = spans_starting_in(&self.text, self.has_sources, piece)?
            .into_iter()
            .map(|span| span.range);
        Ok(ranges.filter(|range| owned.contains(&range.start)).collect())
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
        let (mut piece_size, mut spans) = (0, 0);
        for index in self.pieces.clone() {
            piece_size = piece_size.max(self.text.size_of(&self.text.pieces[index])?);
            spans = spans.max(count_spans_in(&self.text, index)?);
        }
        // Beside each page, the spans of one later piece may be loaded.
        let page_size = piece_size + 2 * spans * size_of::<Span>();
        Ok(page_size * self.capacity().min(self.pieces.len()))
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
        let mut positions = piece.start + range(documents.start).start..end;
        // The last document may begin just where the positions that the piece owns end.
        let spans = if positions.start < piece.own.end {
            self.take_spans(&mut positions)?
        } else {
            Vec::new()
        };
        let mut later = LaterSpans { start: positions.start, count: 0, covered: 0 };
        while !positions.is_empty() {
            let spans = self.take_spans(&mut positions)?;
            later.count += spans.len();
            later.covered += spans.iter().map(Range::len).sum::<usize>();
        }
        Ok(SpanPage {
            piece: corpus,
            first_document: piece.documents.start - first,
            start: piece.start,
            documents: documents.start - first..documents.end - first,
            last_end: end,
            offsets: self.text.offsets(piece)?.into(),
            spans,
            later,
        })
    }

    /// The number of symbols at some text positions. Gaps do not count.
    pub fn symbols_in(&self, positions: Range<usize>) -> Result<usize, Error> {
        let mut count = 0;
        for (index, owned) in self.text.owners(positions, 0) {
            let piece = &self.text.pieces[index];
            if owned == piece.own {
                count += piece.symbols;
                continue;
            }
            let mut counted = self.counted.lock().unwrap_or_else(PoisonError::into_inner);
            let corpus = match counted.take().filter(|(latest, _)| *latest == index) {
                Some((_, corpus)) => corpus,
                None => self.text.load(piece)?,
            };
            count += corpus.unbroken(piece.local(owned)).map(|run| run.len()).sum::<usize>();
            *counted = Some((index, corpus));
        }
        Ok(count)
    }
}
