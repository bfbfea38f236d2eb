//! What is to happen to each document.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use netfreq_core::{Corpus, Unit};

use super::page::{CutPage, CutPages, SpanList};
use crate::error::Error;

/// The spans that are to be cut from the documents of a corpus.
#[derive(Clone, Debug)]
#[must_use]
#[doc(hidden)]
pub struct Cuts {
    pages: Pages,
    drop_above: f64,
    /// The field that gets the ranges, if nothing is to be cut.
    pub(super) annotation: Option<String>,
}

#[derive(Clone, Debug)]
enum Pages {
    One(Arc<CutPage>),
    /// With those that were used last.
    Many(Arc<dyn CutPages>, Arc<Mutex<VecDeque<Arc<CutPage>>>>),
}

/// The cuts in one document.
#[derive(Clone, Debug)]
pub(super) struct DocumentCuts {
    pub(super) document: usize,
    /// Its text positions, and those of its spans.
    pub(super) range: Range<usize>,
    pub(super) spans: SpanList,
    pub(super) is_dropped: bool,
}

impl DocumentCuts {
    pub(super) fn name(&self) -> String {
        self.spans.page.name(self.document)
    }
}

impl Cuts {
    /// Takes ranges of text positions, in text order.
    ///
    /// # Errors
    /// [`Error::Options`] if one is empty, overlaps another, or does not lie in one document.
    pub fn new(corpus: &Corpus, spans: Vec<Range<usize>>) -> Result<Self, Error> {
        let (documents, mut document, mut end) = (corpus.documents(), 0..0, 0);
        for span in &spans {
            if span.start >= document.end && !documents.is_empty() {
                document = documents.range(documents.locate(span.start).0);
            }
            if span.is_empty() || span.start < end.max(document.start) || span.end > document.end {
                return Err(Error::Options(format!("{span:?} is out of order, or in no document")));
            }
            end = span.end;
        }
        let pages = Pages::One(CutPage::whole(corpus, spans).into());
        Ok(Self { pages, drop_above: 1.0, annotation: None })
    }

    /// Those of a corpus that is not in memory.
    pub fn paged(pages: Arc<dyn CutPages>) -> Self {
        Self { pages: Pages::Many(pages, Arc::default()), drop_above: 1.0, annotation: None }
    }

    /// Leaves out the documents in which spans cover more than this share of the symbols.
    ///
    /// # Errors
    /// [`Error::Options`] unless it is from 0 to 1.
    pub fn drop_above(self, share: f64) -> Result<Self, Error> {
        match (0.0..=1.0).contains(&share) {
            true => Ok(Self { drop_above: share, ..self }),
            false => Err(Error::Options(format!("a share is from 0 to 1, which {share} is not"))),
        }
    }

    /// Cuts nothing, and adds the ranges to each JSONL record as this field.
    pub fn annotate(self, field: impl Into<String>) -> Self {
        Self { annotation: Some(field.into()), ..self }
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        match &self.pages {
            Pages::One(page) => page.piece.size_in_bytes() + size_of_val(&page.spans[..]),
            Pages::Many(pages, _) => pages.capacity().1,
        }
    }

    pub(super) fn documents(&self) -> usize {
        match &self.pages {
            Pages::One(page) => page.documents.end,
            Pages::Many(pages, _) => pages.documents(),
        }
    }

    /// The unit of the corpus, and how many symbols it has.
    pub(super) fn symbols(&self) -> (Unit, usize) {
        match &self.pages {
            Pages::One(page) => (page.piece.unit(), page.piece.given_len()),
            Pages::Many(pages, _) => (pages.unit(), pages.symbols()),
        }
    }

    pub(super) fn page(&self, document: usize) -> Result<Arc<CutPage>, Error> {
        let (pages, recent) = match &self.pages {
            Pages::One(page) => return Ok(page.clone()),
            Pages::Many(pages, recent) => (pages, recent),
        };
        let mut recent = recent.lock().unwrap_or_else(PoisonError::into_inner);
        match recent.iter().position(|page| page.documents.contains(&document)) {
            Some(index) => recent.make_contiguous()[..=index].rotate_right(1),
            None => {
                recent.truncate(pages.capacity().0 - 1);
                recent.push_front(pages.page(document)?.into());
            }
        }
        Ok(recent[0].clone())
    }

    pub(super) fn of(&self, document: usize) -> Result<DocumentCuts, Error> {
        let page = self.page(document)?;
        self.on_page(page.first_span_from(page.range(document).start), document, page)
    }

    /// The spans of `document` are those of its page from `first` on.
    fn on_page(
        &self,
        first: usize,
        document: usize,
        page: Arc<CutPage>,
    ) -> Result<DocumentCuts, Error> {
        let range = page.range(document);
        let count = page.spans[first..].iter().take_while(|span| span.start < range.end).count();
        let spans = SpanList { page, indices: first..first + count };
        let is_dropped = self.drop_above < 1.0 && !spans.is_empty() && {
            let symbols = match (spans.page.symbols_in(range.clone()), &self.pages) {
                (None, Pages::Many(pages, _)) => pages.symbols_in(range.clone())?,
                (symbols, _) => symbols.unwrap_or(0),
            };
            let covered: usize = spans.iter().map(Range::len).sum();
            covered as f64 / symbols as f64 > self.drop_above
        };
        Ok(DocumentCuts { document, range, spans, is_dropped })
    }

    /// Those of `documents` that have spans.
    pub(super) fn affected(
        &self,
        mut documents: Range<usize>,
    ) -> impl Iterator<Item = Result<DocumentCuts, Error>> {
        let mut latest: Option<SpanList> = None;
        let mut next = move || {
            while !documents.is_empty() {
                let (page, first) = match latest.take() {
                    Some(SpanList { page, indices })
                        if page.documents.contains(&documents.start) =>
                    {
                        (page, indices.end)
                    }
                    _ => {
                        let page = self.page(documents.start)?;
                        let first = page.first_span_from(page.range(documents.start).start);
                        (page, first)
                    }
                };
                documents.start = page
                    .spans
                    .get(first)
                    .map_or(page.documents.end, |span| page.document_at(span.start));
                if first < page.spans.len()
                    && let Some(document) = documents.next()
                {
                    let cuts = self.on_page(first, document, page)?;
                    latest = Some(cuts.spans.clone());
                    return Ok(Some(cuts));
                }
            }
            Ok(None)
        };
        std::iter::from_fn(move || next().transpose())
    }

    /// The spans and the dropped documents in a list of `len` ids, each with whether it is dropped.
    /// The list holds these `documents`, and a separator may follow each.
    pub(super) fn in_ids(
        &self,
        documents: Range<usize>,
        len: usize,
    ) -> Result<Vec<(Range<usize>, bool)>, Error> {
        let mut ranges = Vec::new();
        if documents.is_empty() {
            return Ok(ranges);
        }
        // A document's edge takes one position, as a separator does.
        let first = self.page(documents.start)?.range(documents.start).start;
        for cuts in self.affected(documents) {
            let cuts = cuts?;
            let mut add = |start: usize, end: usize| {
                ranges.push(((start - first).min(len)..(end - first).min(len), cuts.is_dropped));
            };
            match cuts.is_dropped {
                true => add(cuts.range.start, cuts.range.end + 1),
                false => cuts.spans.iter().for_each(|span| add(span.start, span.end)),
            }
        }
        Ok(ranges)
    }

    /// Whether a record of these documents is left out: if all are that have any symbols.
    pub(super) fn drops_all(&self, documents: Range<usize>) -> Result<bool, Error> {
        let mut drops_any = false;
        for document in documents.take_while(|_| self.drop_above < 1.0) {
            let cuts = self.of(document)?;
            if !cuts.is_dropped && !cuts.range.is_empty() {
                return Ok(false);
            }
            drops_any |= cuts.is_dropped;
        }
        Ok(drops_any)
    }
}

/// What is left of `all` around some sorted `cuts`.
pub(super) fn kept<'a, T>(all: &'a [T], cuts: &'a [Range<usize>]) -> impl Iterator<Item = &'a [T]> {
    let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end));
    let ends = cuts.iter().map(|cut| cut.start).chain([all.len()]);
    starts.zip(ends).map(|(start, end)| &all[start..end])
}
