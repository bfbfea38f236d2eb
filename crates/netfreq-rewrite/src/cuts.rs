//! Which spans are cut from each document, and which documents are left out, as far as that follows
//! from the symbols of the corpus. `text_cutter` does what needs the original text.

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{Corpus, SpanPage, Unit};
use netfreq_files::Error;

use crate::edits::Edits;
use crate::pages::{Pages, SpanPages};
use crate::span_list::SpanList;
use crate::tally::{SharedTally, Tally};

/// The spans that are to be cut from the documents of a corpus. Clones share their state.
#[derive(Clone, Debug)]
pub struct Cuts {
    pub(crate) pages: Pages,
    pub(crate) size: CorpusSize,
    pub(crate) edits: Arc<Edits>,
    /// What has been cut so far.
    pub(crate) tally: SharedTally,
}

/// The size of a corpus, as a summary reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct CorpusSize {
    pub unit: Unit,
    pub symbols: usize,
    pub documents: usize,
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

impl DocumentCuts {
    pub(crate) fn name(&self) -> String {
        self.spans.page.name(self.document)
    }

    /// What the document adds to the summary, unless its text shows otherwise.
    pub(crate) fn tally(&self) -> Tally {
        Tally::of_document(self.count, self.covered, self.is_dropped)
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
        Self::new(Pages::InMemory(SpanPage::whole(corpus, offsets, spans).into()), size, edits)
    }

    /// The cuts of a corpus on disk, of which at most `capacity` pages are kept in memory.
    pub fn on_disk(
        pages: Box<dyn SpanPages>,
        capacity: usize,
        size: CorpusSize,
        edits: Edits,
    ) -> Self {
        Self::new(Pages::on_disk(pages, capacity), size, edits)
    }

    fn new(pages: Pages, size: CorpusSize, edits: Edits) -> Self {
        Self { pages, size, edits: edits.for_unit(size.unit).into(), tally: SharedTally::default() }
    }

    /// The same spans with other `edits`.
    pub(crate) fn with_edits(&self, edits: Edits) -> Self {
        Self::new(self.pages.clone(), self.size, edits)
    }

    pub(crate) fn of(&self, document: usize) -> Result<DocumentCuts, Error> {
        let page = self.pages.of(document)?;
        let first = page.first_span_from(page.range(document).start);
        self.on_page(page, document, first)
    }

    /// The cuts of `document`, whose spans start from the index `first` of its `page` on.
    fn on_page(
        &self,
        page: Arc<SpanPage>,
        document: usize,
        first: usize,
    ) -> Result<DocumentCuts, Error> {
        let range = page.range(document);
        let mut spans = SpanList::new(self.pages.clone(), page, document, first);
        let (mut count, mut covered) = spans.found_totals();
        let mut is_dropped = match self.edits.drop_above {
            Some(share) if count > 0 => {
                SpanPage::is_above(share, covered, spans.symbols_in(range.clone())?)
            }
            _ => false,
        };
        if let Some(min_keep) = self.edits.min_keep.filter(|_| count > 0 && !is_dropped) {
            (spans, count, covered) = (spans.joined(min_keep), 0, 0);
            for span in spans.clone() {
                (count, covered) = (count + 1, covered + spans.symbols_in(span?)?);
            }
        }
        if self.edits.drop_empty && count <= 1 {
            is_dropped |=
                spans.clone().next().transpose()?.map_or(0, |span| span.len()) == range.len();
        }
        Ok(DocumentCuts { document, range, spans, count, covered, is_dropped })
    }

    /// The cuts of those `documents` that have spans, or that may be left out for being blank.
    pub(crate) fn affected(&self, documents: Range<usize>) -> Affected {
        Affected { cuts: self.clone(), documents, cursor: None }
    }
}

/// Yields the cuts of the documents that may change. Most others are skipped without being visited.
#[derive(Debug)]
pub(crate) struct Affected {
    cuts: Cuts,
    documents: Range<usize>,
    /// The latest page, and the index of its first span after the latest document.
    cursor: Option<(Arc<SpanPage>, usize)>,
}

impl Affected {
    fn find_next(&mut self) -> Result<Option<DocumentCuts>, Error> {
        let Self { cuts, documents, cursor } = self;
        while documents.start < documents.end {
            let (page, first) = match cursor.take() {
                Some(cursor) if cursor.0.documents.contains(&documents.start) => cursor,
                _ => {
                    let page = cuts.pages.of(documents.start)?;
                    let first = page.first_span_from(page.range(documents.start).start);
                    (page, first)
                }
            };
            let mut next = match page.spans.get(first) {
                Some(span) => page.document_at(span.start),
                None => page.documents.end - usize::from(page.later.count > 0),
            };
            if cuts.edits.drop_empty {
                let mut before = documents.start..next.min(documents.end);
                next = before.find(|&document| may_be_blank(&page, document)).unwrap_or(next);
            }
            documents.start = next;
            if page.documents.contains(&next) && documents.next().is_some() {
                let found = cuts.on_page(page.clone(), next, first)?;
                *cursor = Some((page, found.spans.indices.end));
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

impl Iterator for Affected {
    type Item = Result<DocumentCuts, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.find_next().transpose()
    }
}

/// Whether a document is empty, or its first symbols could all be white space.
fn may_be_blank(page: &SpanPage, document: usize) -> bool {
    let (piece, range) = (&page.piece, page.range(document));
    if range.is_empty() || !matches!(piece.unit(), Unit::Char | Unit::Byte) {
        return range.is_empty();
    }
    let start = range.start - page.start;
    let first = start..(start + range.len().min(16)).min(piece.given_text_len());
    let value = piece.codes(first.clone()).next().and_then(|code| piece.alphabet().value(code));
    let is_visible = value.is_some_and(|value| (0x21..0x7F).contains(&value));
    // A gap, or a part of a character, is spelled as U+FFFD.
    !is_visible && piece.string(first).chars().all(|c| c.is_whitespace() || c == '\u{FFFD}')
}

/// The parts of `all` that remain between some sorted `cuts`.
pub(crate) fn kept<'a, T>(all: &'a [T], cuts: &'a [Range<usize>]) -> impl Iterator<Item = &'a [T]> {
    let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end));
    let ends = cuts.iter().map(|cut| cut.start).chain([all.len()]);
    starts.zip(ends).map(|(start, end)| &all[start..end])
}

/// What remains of `all` without some sorted `cuts`.
pub(crate) fn without<T: Clone>(all: &[T], cuts: &[Range<usize>]) -> Vec<T> {
    let mut left = Vec::with_capacity(all.len() - cuts.iter().map(Range::len).sum::<usize>());
    kept(all, cuts).for_each(|part| left.extend_from_slice(part));
    left
}
