//! Where the symbols of a window stand in the documents of the stream.

use std::collections::VecDeque;
use std::sync::Arc;

use netfreq_core::DocumentName;
use netfreq_io::Address;

/// A place in a document.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub(super) document: usize,
    pub(super) offset: usize,
    source: Arc<str>,
    line: u64,
}

impl Place {
    pub(super) fn name(&self) -> DocumentName<'_> {
        DocumentName::at_line(&self.source, self.line)
    }

    /// That of the symbol or gap so much further on.
    pub(super) fn address(&self, further: usize, is_reverse: bool) -> Address {
        let offset = self.offset + further;
        Address::new(self.name().to_string().into(), (self.document, offset), is_reverse)
    }
}

/// Symbols with no gap or edge between them.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// The position of the first in the online structure.
    pub(super) position: u64,
    pub(super) place: Place,
    pub(super) gaps_after: usize,
}

/// It keeps nothing for a gap or a document without symbols, as a stream may have no end of those.
#[derive(Debug, Default)]
pub(super) struct Places {
    stretches: VecDeque<Stretch>,
    /// That of the next symbol.
    next: Place,
    documents: usize,
    is_in_document: bool,
    is_in_stretch: bool,
    name_bytes: usize,
}

impl Places {
    pub(super) fn begin_document(&mut self, name: DocumentName<'_>) {
        if *self.next.source != *name.source() {
            self.next.source = name.source().into();
        }
        (self.next.document, self.next.offset) = (self.documents, 0);
        self.next.line = name.line().unwrap_or(0);
        self.documents += 1;
        (self.is_in_document, self.is_in_stretch) = (true, false);
    }

    pub(super) fn end_document(&mut self) {
        self.require_document();
        (self.is_in_document, self.is_in_stretch) = (false, false);
    }

    /// How many have been begun.
    pub(super) fn documents(&self) -> usize {
        self.documents
    }

    /// Whether the next symbol or gap goes on with a document.
    pub(super) fn is_in_document(&self) -> bool {
        self.is_in_document
    }

    fn require_document(&mut self) {
        if !self.is_in_document {
            self.begin_document(DocumentName::new(""));
        }
    }

    #[inline]
    pub(super) fn add_symbol(&mut self, position: u64) {
        if !self.is_in_stretch {
            self.require_document();
            self.stretches.push_back(Stretch { position, place: self.next.clone(), gaps_after: 0 });
            self.name_bytes += self.name_bytes_of(self.stretches.len() - 1);
            self.is_in_stretch = true;
        }
        self.next.offset += 1;
    }

    pub(super) fn add_gap(&mut self) {
        self.require_document();
        let document = self.next.document;
        if let Some(last) = self.stretches.back_mut().filter(|last| last.place.document == document)
        {
            last.gaps_after += 1;
        }
        self.next.offset += 1;
        self.is_in_stretch = false;
    }

    /// The window has come to begin at `start`.
    #[inline]
    pub(super) fn forget_before(&mut self, start: u64) {
        while self.stretches.get(1).is_some_and(|second| second.position <= start) {
            self.name_bytes -= self.name_bytes_of(0) + self.name_bytes_of(1);
            self.stretches.pop_front();
            self.name_bytes += self.name_bytes_of(0);
        }
    }

    pub(super) fn forget_all(&mut self) {
        self.stretches.clear();
        (self.name_bytes, self.is_in_stretch) = (0, false);
    }

    /// What the name of a stretch takes, unless it shares that with the one before.
    fn name_bytes_of(&self, index: usize) -> usize {
        let source = |index: usize| &self.stretches[index].place.source;
        let is_shared = index > 0 && Arc::ptr_eq(source(index - 1), source(index));
        if is_shared { 0 } else { source(index).len() + 32 }
    }

    /// The first may begin before the window.
    pub(super) fn stretches(&self) -> &VecDeque<Stretch> {
        &self.stretches
    }

    pub(super) fn address(&self, position: u64) -> Address {
        let index = self.stretches.partition_point(|stretch| stretch.position <= position) - 1;
        let stretch = &self.stretches[index];
        stretch.place.address((position - stretch.position) as usize, false)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.stretches.capacity() * size_of::<Stretch>() + self.name_bytes
    }
}
