//! The spans of one document, joined across the short stretches that `min_keep` removes.

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::SpanPage;
use netfreq_files::Error;

use crate::pages::Pages;

/// Yields the spans in order. Those after the document's page are loaded as they are needed.
#[derive(Clone, Debug)]
pub(crate) struct SpanList {
    pages: Pages,
    pub(crate) page: Arc<SpanPage>,
    /// The indexes of the spans on the page that are still to come.
    pub(crate) indices: Range<usize>,
    loaded: std::vec::IntoIter<Range<usize>>,
    /// The text positions whose spans have not been loaded.
    unloaded: Range<usize>,
    /// The text positions of the document.
    range: Range<usize>,
    min_keep: usize,
    /// A span that has been looked at, but not yielded.
    peeked: Option<Range<usize>>,
}

impl SpanList {
    /// The spans of a `document` on `page`, which start from the index `first` on.
    pub(crate) fn new(pages: Pages, page: Arc<SpanPage>, document: usize, first: usize) -> Self {
        let range = page.range(document);
        let count = page.spans[first..].iter().take_while(|span| span.start < range.end).count();
        let has_later = page.later.count > 0 && document + 1 == page.documents.end;
        let unloaded = if has_later { page.later.start..range.end } else { 0..0 };
        let (indices, loaded) = (first..first + count, Vec::new().into_iter());
        Self { pages, page, indices, loaded, unloaded, range, min_keep: 0, peeked: None }
    }

    /// The number of spans as they were found, and of the symbols in them.
    pub(crate) fn found_totals(&self) -> (usize, usize) {
        let covered = self.page.spans[self.indices.clone()].iter().map(Range::len).sum::<usize>();
        let later = if self.unloaded.is_empty() { Default::default() } else { self.page.later };
        (self.indices.len() + later.count, covered + later.covered)
    }

    /// Extends the spans over each stretch beside them that has fewer than `min_keep` symbols.
    pub(crate) fn joined(self, min_keep: usize) -> Self {
        Self { min_keep, ..self }
    }

    pub(crate) fn symbols_in(&self, positions: Range<usize>) -> Result<usize, Error> {
        self.pages.symbols_in(&self.page, positions)
    }

    #[inline]
    fn next_found(&mut self) -> Result<Option<Range<usize>>, Error> {
        if let Some(index) = self.indices.next() {
            return Ok(Some(self.page.spans[index].clone()));
        }
        while let Pages::OnDisk(cache) = &self.pages
            && self.loaded.len() == 0
            && !self.unloaded.is_empty()
        {
            self.loaded = cache.pages.take_spans(&mut self.unloaded)?.into_iter();
        }
        Ok(self.loaded.next())
    }

    fn next_joined(&mut self) -> Result<Option<Range<usize>>, Error> {
        let mut span = match self.peeked.take() {
            Some(span) => span,
            // Only the first span has not been looked at, so only it can reach the start.
            None => match self.next_found()? {
                Some(span) if self.is_short(self.range.start..span.start)? => {
                    self.range.start..span.end
                }
                Some(span) => span,
                None => return Ok(None),
            },
        };
        while let Some(next) = self.next_found()? {
            if !self.is_short(span.end..next.start)? {
                self.peeked = Some(next);
                return Ok(Some(span));
            }
            span.end = next.end;
        }
        if self.is_short(span.end..self.range.end)? {
            span.end = self.range.end;
        }
        Ok(Some(span))
    }

    fn is_short(&self, stretch: Range<usize>) -> Result<bool, Error> {
        // The start of a long stretch nearly always has enough symbols, in spite of any gaps.
        let enough = stretch.start.saturating_add(self.min_keep.saturating_mul(4));
        Ok(stretch.len() < self.min_keep
            || self.symbols_in(stretch.start..stretch.end.min(enough))? < self.min_keep
                && self.symbols_in(stretch)? < self.min_keep)
    }
}

impl Iterator for SpanList {
    type Item = Result<Range<usize>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.min_keep == 0 { self.next_found() } else { self.next_joined() }.transpose()
    }
}
