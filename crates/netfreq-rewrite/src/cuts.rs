//! Which spans are cut from each document, and which documents are left out.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::ops::{Deref, Range};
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
    pub(crate) is_dropped: bool,
}

/// Consecutive spans of a page.
#[derive(Clone, Debug)]
pub(crate) struct SpanList {
    page: Arc<SpanPage>,
    pub(crate) indices: Range<usize>,
}

impl Deref for SpanList {
    type Target = [Range<usize>];

    fn deref(&self) -> &Self::Target {
        &self.page.spans[self.indices.clone()]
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
        Ok(SpanList { page, indices: first..first })
    }

    /// The cuts of `document`, whose first span comes right after those in `before`.
    fn on_page(&self, before: SpanList, document: usize) -> Result<DocumentCuts, Error> {
        let (page, first) = (before.page, before.indices.end);
        let range = page.range(document);
        let count = page.spans[first..].iter().take_while(|span| span.start < range.end).count();
        let spans = SpanList { page, indices: first..first + count };
        let is_dropped = match self.edits.drop_above {
            Some(limit) if count > 0 => self.covered_fraction(&spans, range.clone())? > limit,
            _ => false,
        };
        Ok(DocumentCuts { document, range, spans, is_dropped })
    }

    fn covered_fraction(&self, spans: &SpanList, document: Range<usize>) -> Result<f64, Error> {
        let symbols = match (spans.page.symbols_in(document.clone()), &self.pages) {
            (None, Pages::OnDisk(cache)) => cache.pages.symbols_in(document)?,
            (symbols, _) => symbols.unwrap_or(0),
        };
        Ok(spans.iter().map(Range::len).sum::<usize>() as f64 / symbols as f64)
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
                let Some(span) = before.page.spans.get(before.indices.end) else {
                    documents.start = before.page.documents.end;
                    continue;
                };
                documents.start = before.page.document_at(span.start);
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
                cuts.spans.iter().for_each(|span| add(span.start, span.end));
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
