//! Which spans are cut from each document, and which documents are left out.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use netfreq_core::{Corpus, SpanPage, Unit};
use netfreq_files::Error;

use crate::refusal::Refusal;

/// The spans that are to be cut from the documents of a corpus.
#[derive(Clone, Debug)]
pub struct Cuts {
    pages: Pages,
    pub(crate) size: CorpusSize,
    pub(crate) edits: Edits,
}

/// Options that change what is done with the spans.
#[derive(Clone, Debug, Default)]
pub struct Edits {
    /// If set, nothing is cut, and each JSONL record gets its spans as a field of this name.
    pub annotation: Option<String>,
    /// If set, a document is left out when spans cover more than this fraction of its symbols.
    pub drop_above: Option<f64>,
}

/// The size of a corpus, as a summary reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct CorpusSize {
    pub unit: Unit,
    pub symbols: usize,
    pub documents: usize,
}

/// Loads the documents and spans of a corpus that is not in memory, one page at a time.
pub trait SpanPages: Debug + Send + Sync {
    /// The page on which a document begins.
    fn page(&self, document: usize) -> Result<SpanPage, Error>;

    /// The spans that start at the first of some text positions, as many as fit in memory. Removes the
    /// positions that it has dealt with from the range.
    fn take_spans(&self, positions: &mut Range<usize>) -> Result<Vec<Range<usize>>, Error>;

    /// The number of symbols at some text positions. Gaps do not count.
    fn symbols_in(&self, positions: Range<usize>) -> Result<usize, Error>;
}

#[derive(Clone, Debug)]
enum Pages {
    InMemory(Arc<SpanPage>),
    OnDisk(Arc<PageCache>),
}

#[derive(Debug)]
struct PageCache {
    pages: Box<dyn SpanPages>,
    capacity: usize,
    /// The page that was used last comes first.
    recent: Mutex<VecDeque<Arc<SpanPage>>>,
}

/// The cuts in one document.
#[derive(Clone, Debug)]
pub(crate) struct DocumentCuts {
    pub(crate) document: usize,
    /// The document's text positions.
    pub(crate) range: Range<usize>,
    pub(crate) spans: SpanList,
    /// The number of spans, and of the symbols in them.
    pub(crate) count: usize,
    pub(crate) covered: usize,
    pub(crate) is_dropped: bool,
}

/// The spans of one document, in order. Those after its page are loaded as they are needed.
#[derive(Clone, Debug)]
pub(crate) struct SpanList {
    page: Arc<SpanPage>,
    indices: Range<usize>,
    later: Option<Box<Later>>,
}

#[derive(Clone, Debug)]
struct Later {
    cache: Arc<PageCache>,
    loaded: std::vec::IntoIter<Range<usize>>,
    /// The text positions whose spans have not been loaded.
    positions: Range<usize>,
}

impl Iterator for SpanList {
    type Item = Result<Range<usize>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(index) = self.indices.next() {
            return Some(Ok(self.page.spans[index].clone()));
        }
        let Later { cache, loaded, positions } = &mut **self.later.as_mut()?;
        while loaded.len() == 0 && positions.start < positions.end {
            match cache.pages.take_spans(positions) {
                Ok(spans) => *loaded = spans.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        loaded.next().map(Ok)
    }
}

impl DocumentCuts {
    pub(crate) fn name(&self) -> String {
        self.spans.page.name(self.document)
    }
}

impl Edits {
    /// Fills each option that is not set from `other`.
    #[must_use]
    pub fn or(self, other: &Self) -> Self {
        Self {
            annotation: self.annotation.or(other.annotation.clone()),
            drop_above: self.drop_above.or(other.drop_above),
        }
    }

    /// Fails if `drop_above` is not between 0 and 1.
    pub fn check(&self) -> Result<(), Error> {
        match self.drop_above {
            Some(limit) if !(0.0..=1.0).contains(&limit) => Err(Refusal::BadFraction(limit).into()),
            _ => Ok(()),
        }
    }
}

impl PageCache {
    fn page(&self, document: usize) -> Result<Arc<SpanPage>, Error> {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = recent.iter().position(|page| page.documents.contains(&document)) {
            recent.make_contiguous()[..=index].rotate_right(1);
        } else {
            recent.truncate(self.capacity - 1);
            recent.push_front(self.pages.page(document)?.into());
        }
        Ok(recent[0].clone())
    }
}

impl Cuts {
    /// The cuts of a corpus in memory. The `spans` are in text order, and each lies in one document.
    /// If the documents came from files, `offsets` has the byte offset of each in its file.
    pub fn in_memory(
        corpus: &Corpus,
        offsets: Arc<Vec<u64>>,
        spans: Vec<Range<usize>>,
        edits: Edits,
    ) -> Self {
        let documents = corpus.documents().len();
        let size = CorpusSize { unit: corpus.unit(), symbols: corpus.given_len(), documents };
        Self { pages: Pages::InMemory(SpanPage::whole(corpus, offsets, spans).into()), size, edits }
    }

    /// The cuts of a corpus on disk, of which at most `capacity` pages are kept in memory.
    pub fn on_disk(
        pages: Box<dyn SpanPages>,
        capacity: usize,
        size: CorpusSize,
        edits: Edits,
    ) -> Self {
        let cache = PageCache { pages, capacity, recent: Mutex::default() };
        Self { pages: Pages::OnDisk(cache.into()), size, edits }
    }

    fn page(&self, document: usize) -> Result<Arc<SpanPage>, Error> {
        match &self.pages {
            Pages::InMemory(page) => Ok(page.clone()),
            Pages::OnDisk(cache) => cache.page(document),
        }
    }

    /// The byte offset at which a document is stored in its file.
    pub(crate) fn offset(&self, document: usize) -> Result<Option<u64>, Error> {
        Ok(match &self.pages {
            Pages::InMemory(page) => page.offset(document),
            Pages::OnDisk(cache) => cache.page(document)?.offset(document),
        })
    }

    pub(crate) fn of(&self, document: usize) -> Result<DocumentCuts, Error> {
        self.on_page(self.seek(document)?, document)
    }

    /// An empty list of spans that ends where those of `document` begin.
    fn seek(&self, document: usize) -> Result<SpanList, Error> {
        let page = self.page(document)?;
        let first = page.first_span_from(page.range(document).start);
        Ok(SpanList { page, indices: first..first, later: None })
    }

    /// The cuts of `document`, whose first span comes right after those in `before`.
    fn on_page(&self, before: SpanList, document: usize) -> Result<DocumentCuts, Error> {
        let (page, first) = (before.page, before.indices.end);
        let range = page.range(document);
        let on_page = page.spans[first..].iter().take_while(|span| span.start < range.end);
        let (mut count, mut covered) =
            on_page.fold((0, 0), |(n, sum), span| (n + 1, sum + span.len()));
        let (indices, mut later) = (first..first + count, None);
        if let Pages::OnDisk(cache) = &self.pages
            && page.later.count > 0
            && document + 1 == page.documents.end
        {
            (count, covered) = (count + page.later.count, covered + page.later.covered);
            let (loaded, positions) = (Vec::new().into_iter(), page.later.start..range.end);
            later = Some(Box::new(Later { cache: cache.clone(), loaded, positions }));
        }
        let is_dropped = match self.edits.drop_above {
            Some(limit) if count > 0 => {
                covered as f64 / self.symbols_in(&page, range.clone())? as f64 > limit
            }
            _ => false,
        };
        let spans = SpanList { page, indices, later };
        Ok(DocumentCuts { document, range, spans, count, covered, is_dropped })
    }

    fn symbols_in(&self, page: &SpanPage, document: Range<usize>) -> Result<usize, Error> {
        match (page.symbols_in(document.clone()), &self.pages) {
            (None, Pages::OnDisk(cache)) => cache.pages.symbols_in(document),
            (symbols, _) => Ok(symbols.unwrap_or(0)),
        }
    }

    /// The cuts of those `documents` that have spans. The others are skipped without being visited.
    pub(crate) fn affected(
        &self,
        mut documents: Range<usize>,
    ) -> impl Iterator<Item = Result<DocumentCuts, Error>> {
        let mut latest: Option<SpanList> = None;
        let mut next = move || {
            while !documents.is_empty() {
                let before = match latest.take() {
                    Some(spans) if spans.page.documents.contains(&documents.start) => spans,
                    _ => self.seek(documents.start)?,
                };
                let page = &before.page;
                documents.start = match page.spans.get(before.indices.end) {
                    Some(span) => page.document_at(span.start),
                    None if page.later.count > 0 => page.documents.end - 1,
                    None => {
                        documents.start = page.documents.end;
                        continue;
                    }
                };
                if let Some(document) = documents.next() {
                    let cuts = self.on_page(before, document)?;
                    latest = Some(cuts.spans.clone());
                    return Ok(Some(cuts));
                }
            }
            Ok(None)
        };
        std::iter::from_fn(move || next().transpose())
    }

    /// The ranges to remove from a list of `len` ids, each with whether it is a dropped document
    /// rather than a span. The list holds these `documents`, and a separator may follow each.
    pub(crate) fn in_ids(
        &self,
        documents: Range<usize>,
        len: usize,
    ) -> Result<Vec<(Range<usize>, bool)>, Error> {
        let mut ranges = Vec::new();
        if documents.is_empty() {
            return Ok(ranges);
        }
        // A boundary between documents takes one text position, as a separator takes one id.
        let first = self.page(documents.start)?.range(documents.start).start;
        for cuts in self.affected(documents) {
            let cuts = cuts?;
            let mut add = |start: usize, end: usize| {
                ranges.push(((start - first).min(len)..(end - first).min(len), cuts.is_dropped));
            };
            if cuts.is_dropped {
                add(cuts.range.start, cuts.range.end + 1);
            } else {
                for span in cuts.spans.clone() {
                    span.map(|span| add(span.start, span.end))?;
                }
            }
        }
        Ok(ranges)
    }

    /// Whether a record is left out, which happens if all of its non-empty `documents` are dropped.
    pub(crate) fn drops_all(&self, documents: Range<usize>) -> Result<bool, Error> {
        if self.edits.drop_above.is_none() {
            return Ok(false);
        }
        let mut drops_any = false;
        for document in documents {
            let cuts = self.of(document)?;
            if !cuts.is_dropped && !cuts.range.is_empty() {
                return Ok(false);
            }
            drops_any |= cuts.is_dropped;
        }
        Ok(drops_any)
    }
}

/// The parts of `all` that remain between some sorted `cuts`.
pub(crate) fn kept<'a, T>(all: &'a [T], cuts: &'a [Range<usize>]) -> impl Iterator<Item = &'a [T]> {
    let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end));
    let ends = cuts.iter().map(|cut| cut.start).chain([all.len()]);
    starts.zip(ends).map(|(start, end)| &all[start..end])
}
