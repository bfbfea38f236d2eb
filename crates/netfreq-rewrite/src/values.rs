//! Decides what becomes of each value and each record, for every format that has records.

use std::collections::HashMap;
use std::ops::Range;

use netfreq_core::{Budget, Reservation};
use netfreq_files::Error;
use netfreq_options::ReadOptions;
use netfreq_options::lines::without_final_line_ends;
use netfreq_read::fault::{Fault, LONG_RECORD};

use crate::align::{CharacterRanges, push_joined};
use crate::cuts::{Affected, Cuts, DocumentCuts};
use crate::original::changed;
use crate::text_cutter::{Content, TextCutter};

/// The memory for each span of a value, in all the lists that it passes through.
const BYTES_PER_SPAN: usize = 96;

/// What happens to one string or list of ids.
#[derive(Default)]
pub(crate) struct Verdict {
    /// The bytes or the ids that go.
    pub(crate) removed: Vec<Range<usize>>,
    /// When annotating: the cuts that are not made, in the characters or the ids that stay.
    pub(crate) marked: Vec<Range<usize>>,
}

/// Walks through consecutive documents. The caller passes each value that the first pass read, in
/// order, and says where each record ends. A record goes if one of its documents is dropped and no
/// other has any text. Otherwise its dropped documents become empty.
#[derive(Debug)]
pub(crate) struct Values {
    cuts: Cuts,
    options: ReadOptions,
    affected: Affected,
    /// The next of the affected documents, once it has been looked for.
    upcoming: Option<DocumentCuts>,
    /// The documents that are still to come.
    documents: Range<usize>,
    /// The first document of the current record, and those of its documents that are dropped.
    record_start: usize,
    dropped: Vec<usize>,
    memory: Reservation,
}

impl Values {
    pub(crate) fn new(
        cuts: &Cuts,
        documents: Range<usize>,
        options: &ReadOptions,
        budget: &Budget,
    ) -> Self {
        Self {
            cuts: cuts.clone(),
            options: options.clone(),
            affected: cuts.affected(documents.clone()),
            upcoming: None,
            record_start: documents.start,
            documents,
            dropped: Vec::new(),
            memory: budget.record(LONG_RECORD, 0),
        }
    }

    pub(crate) fn documents(&self) -> Range<usize> {
        self.documents.clone()
    }

    /// Whether any of the next `count` documents may change.
    pub(crate) fn affects(&mut self, count: usize) -> Result<bool, Error> {
        if self.upcoming.is_none() {
            self.upcoming = self.affected.next().transpose()?;
        }
        Ok(self.upcoming.as_ref().is_some_and(|next| next.document - self.documents.start < count))
    }

    /// Moves past one document, and returns its cuts if it may change.
    fn take(&mut self) -> Result<Option<DocumentCuts>, Fault> {
        let cuts = if self.affects(1)? { self.upcoming.take() } else { None };
        self.documents.next().ok_or_else(changed)?;
        if let Some(cuts) = &cuts {
            self.memory.resize(self.memory.bytes().max(BYTES_PER_SPAN * cuts.count))?;
            self.dropped.extend(cuts.is_dropped.then_some(cuts.document));
        }
        Ok(cuts)
    }

    /// Moves past `count` documents that have no text to cut: missing, malformed or unaffected ones.
    pub(crate) fn skip(&mut self, count: usize) -> Result<(), Fault> {
        for _ in 0..count {
            match self.take()? {
                Some(cuts) if !cuts.range.is_empty() => return Err(changed()),
                Some(cuts) => self.cuts.tally.add(cuts.tally()),
                None => {}
            }
        }
        Ok(())
    }

    /// Decides on a string, which is one document.
    pub(crate) fn text(&mut self, stored: &[u8], content: Content) -> Result<Verdict, Fault> {
        let Some(cuts) = self.take()? else { return Ok(Verdict::default()) };
        let emptied =
            || Verdict { removed: std::iter::once(0..stored.len()).collect(), marked: Vec::new() };
        if cuts.is_dropped {
            self.cuts.tally.add(cuts.tally());
            return Ok(emptied());
        }
        let text =
            if self.options.keeps_line_ends() { stored } else { without_final_line_ends(stored) };
        let mut cutter = TextCutter::new(&self.cuts, &cuts, &self.options)?;
        let removed = cutter.settle(text, content, true)?.cuts;
        if cutter.position() != cuts.range.end {
            return Err(changed());
        }
        let is_dropped = cutter.is_dropped();
        cutter.finish();
        if is_dropped {
            self.dropped.push(cuts.document);
            return Ok(emptied());
        } else if self.cuts.edits.annotation.is_none() {
            return Ok(Verdict { removed, marked: Vec::new() });
        }
        let mut characters = CharacterRanges::default();
        characters.add(text, &removed);
        Ok(Verdict { removed: Vec::new(), marked: characters.ranges })
    }

    /// Decides on a list of ids, which is one document, or one up to each separator.
    pub(crate) fn ids(&mut self, ids: &[u64]) -> Result<Verdict, Fault> {
        let (mut verdict, mut start, mut removed) = (Verdict::default(), 0, 0);
        let separator = self.options.separator.map(u64::from);
        let lens = ids.split_inclusive(|&id| Some(id) == separator).map(<[u64]>::len);
        for len in lens.chain((ids.is_empty() && separator.is_none()).then_some(0)) {
            let own = start..start + len;
            start = own.end;
            let Some(cuts) = self.take()? else { continue };
            if cuts.range.len() > len {
                return Err(changed());
            }
            self.cuts.tally.add(cuts.tally());
            if cuts.is_dropped {
                removed += len;
                push_joined(&mut verdict.removed, own);
                continue;
            }
            for span in cuts.spans {
                let span = span?;
                let first = own.start + span.start - cuts.range.start;
                if self.cuts.edits.annotation.is_some() {
                    verdict.marked.push(first - removed..first - removed + span.len());
                } else {
                    push_joined(&mut verdict.removed, first..first + span.len());
                }
            }
        }
        verdict.removed.retain(|range| !range.is_empty());
        Ok(verdict)
    }

    /// Whether the latest document is dropped.
    pub(crate) fn has_dropped_latest(&self) -> bool {
        self.dropped.last().is_some_and(|last| last + 1 == self.documents.start)
    }

    /// Ends a record, and returns whether it is left out.
    pub(crate) fn end_record(&mut self) -> Result<bool, Error> {
        let documents =
            std::mem::replace(&mut self.record_start, self.documents.start)..self.record_start;
        if self.dropped.is_empty() {
            return Ok(false);
        }
        let dropped = std::mem::take(&mut self.dropped);
        for document in documents.filter(|document| dropped.binary_search(document).is_err()) {
            if !self.cuts.pages.of(document)?.range(document).is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fails unless all documents have been passed.
    pub(crate) fn finish(self) -> Result<(), Fault> {
        if self.documents.is_empty() { Ok(()) } else { Err(changed()) }
    }
}

/// The cuts in some lists of ids, by their *places*: the row or record, and the index in each list
/// that encloses them. Any other list with the same place and length, such as `labels`, is cut alike.
#[derive(Default)]
pub(crate) struct ListCuts {
    by_place: HashMap<Vec<usize>, (usize, Vec<Range<usize>>)>,
    bytes: usize,
}

impl ListCuts {
    /// Notes that some ranges are `removed` from a list of `len` ids.
    pub(crate) fn add(&mut self, place: &[usize], len: usize, removed: Vec<Range<usize>>) {
        if !removed.is_empty() {
            self.bytes += 192 + 2 * size_of_val(&removed[..]);
            self.by_place.insert(place.to_vec(), (len, removed));
        }
    }

    /// What to remove from a list of `len` elements.
    pub(crate) fn of(&self, place: &[usize], len: usize) -> &[Range<usize>] {
        match self.by_place.get(place) {
            Some((ids_len, removed)) if *ids_len == len => removed,
            _ => &[],
        }
    }

    /// The number of lists of ids that are cut.
    pub(crate) fn len(&self) -> usize {
        self.by_place.len()
    }

    #[cfg(feature = "parquet")]
    pub(crate) fn size_in_bytes(&self) -> usize {
        self.bytes
    }
}
