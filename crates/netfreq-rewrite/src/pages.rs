//! Gives the documents and spans of a corpus one page at a time, whether it is in memory or on disk.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use netfreq_core::SpanPage;
use netfreq_files::Error;

/// Loads the documents and spans of a corpus that is not in memory, one page at a time.
pub trait SpanPages: Debug + Send + Sync {
    /// The page on which a document begins.
    fn page(&self, document: usize) -> Result<SpanPage, Error>;

    /// The spans that start at the first of some text positions, as many as fit in memory. Removes the
    /// positions that it has dealt with from the range.
    fn take_spans(&self, positions: &mut Range<usize>) -> Result<Vec<Range<usize>>, Error>;

    /// The number of symbols at some text positions. Gaps do not count.
    fn symbols_in(&self, positions: Range<usize>) -> Result<usize, Error>;

    /// Whether the range of a document on a page is as long as the document.
    fn has_true_lengths(&self) -> bool {
        true
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Pages {
    InMemory(Arc<SpanPage>),
    OnDisk(Arc<PageCache>),
}

#[derive(Debug)]
pub(crate) struct PageCache {
    pub(crate) pages: Box<dyn SpanPages>,
    capacity: usize,
    /// The page that was used last comes first.
    recent: Mutex<VecDeque<Arc<SpanPage>>>,
}

impl Pages {
    /// At most `capacity` of the `pages` are kept in memory.
    pub(crate) fn on_disk(pages: Box<dyn SpanPages>, capacity: usize) -> Self {
        Self::OnDisk(PageCache { pages, capacity, recent: Mutex::default() }.into())
    }

    /// The page on which a document begins.
    pub(crate) fn of(&self, document: usize) -> Result<Arc<SpanPage>, Error> {
        match self {
            Self::InMemory(page) => Ok(page.clone()),
            Self::OnDisk(cache) => cache.page(document),
        }
    }

    pub(crate) fn has_true_lengths(&self) -> bool {
        match self {
            Self::InMemory(_) => true,
            Self::OnDisk(cache) => cache.pages.has_true_lengths(),
        }
    }

    /// The byte offset at which a document is stored in its file.
    pub(crate) fn offset(&self, document: usize) -> Result<Option<u64>, Error> {
        Ok(match self {
            Self::InMemory(page) => page.offset(document),
            Self::OnDisk(cache) => cache.page(document)?.offset(document),
        })
    }

    /// The number of symbols at some positions of a document that begins on `page`.
    pub(crate) fn symbols_in(
        &self,
        page: &SpanPage,
        positions: Range<usize>,
    ) -> Result<usize, Error> {
        match (page.symbols_in(positions.clone()), self) {
            (None, Self::OnDisk(cache)) => cache.pages.symbols_in(positions),
            (symbols, _) => Ok(symbols.unwrap_or(0)),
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
