//! Takes the scanned parts in order, and works out each item's share in each training document.

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{DocumentName, Error as CoreError};
use netfreq_io::{Error as FileError, ReadOptions};
use netfreq_read::sink::Sink;
use netfreq_rewrite::{DropList, Fate};

use super::index::{ItemIndex, Use, covered};
use super::options::ContaminationOptions;
use super::passage::{CONTEXT, Passage, Quotation};
use super::scanner::Scanner;

/// A training document that has enough of an item.
#[derive(Clone, Debug)]
pub(super) struct Match {
    pub(super) share: f64,
    pub(super) document: usize,
    pub(super) name: Arc<str>,
    /// If passages are kept: the positions of the item that match, and the same in the document.
    pub(super) evidence: Option<Arc<(Vec<Range<usize>>, Quotation)>>,
}

impl Match {
    fn size_in_bytes(&self) -> usize {
        let passages = self.evidence.iter().flat_map(|evidence| &evidence.1.passages);
        2 * size_of::<Self>()
            + self.name.len()
            + passages.map(|passage| passage.size_in_bytes()).sum::<usize>()
    }
}

/// What has been found of one item.
#[derive(Clone, Debug, Default)]
pub(super) struct Verdict {
    pub(super) documents: usize,
    /// All matches if pairs are listed, and otherwise the first with the greatest share.
    pub(super) matches: Vec<Match>,
}

/// What has been found in the documents that have ended.
#[derive(Clone, Debug, Default)]
pub(super) struct Findings {
    pub(super) verdicts: Vec<Verdict>,
    pub(super) documents: usize,
    /// The documents that have enough of some item.
    pub(super) matching_documents: usize,
    pub(super) symbols: usize,
    bytes: usize,
}

/// The document that the next part may continue. Positions count from the start of the training data.
#[derive(Default)]
struct OpenDocument {
    is_open: bool,
    source: String,
    line: u64,
    offset: u64,
    start: usize,
    /// Each distinct window in it, with its first position.
    windows: Vec<(usize, usize)>,
    passages: Vec<Arc<Passage>>,
}

pub(super) struct Judge<'a> {
    index: &'a ItemIndex,
    options: &'a ContaminationOptions,
    read_options: &'a ReadOptions,
    findings: Findings,
    drop_list: Option<DropList>,
    open: OpenDocument,
    /// For each window, whether the open document has it.
    is_seen: Vec<bool>,
    /// The position of the next part, and the last codes before it, in which a window may start.
    position: usize,
    tail: Vec<u32>,
    /// An error that a checkpoint had no way to return.
    failure: Option<FileError>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        index: &'a ItemIndex,
        options: &'a ContaminationOptions,
        read_options: &'a ReadOptions,
        drop_list: Option<DropList>,
    ) -> Self {
        Self {
            index,
            options,
            read_options,
            findings: Findings {
                verdicts: vec![Verdict::default(); index.items.len()],
                ..Findings::default()
            },
            drop_list,
            open: OpenDocument::default(),
            is_seen: vec![false; index.window_limit()],
            position: 0,
            tail: Vec::new(),
            failure: None,
        }
    }

    pub(super) fn finish(mut self) -> Result<(Findings, Option<DropList>), FileError> {
        self.end_document(self.position)?;
        self.failure.map_or(Ok((self.findings, self.drop_list)), Err)
    }

    fn add_window(&mut self, position: usize, window: usize) {
        if !std::mem::replace(&mut self.is_seen[window], true) {
            self.open.windows.push((position, window));
        }
    }

    /// Finds the windows that start before the part with these `codes`, and end in it.
    fn cross_seam(&mut self, codes: &[u32]) {
        let (reach, before) = (self.index.window - 1, self.tail.len());
        self.tail.extend(&codes[..codes.len().min(reach)]);
        for (start, window) in self.index.matches(&self.tail) {
            let position = self.position - before + start;
            // A short item may lie in the tail before the open document.
            if self.open.is_open && (self.open.start..self.position).contains(&position) {
                self.add_window(position, window);
            }
        }
        self.tail.truncate(before);
        self.tail.extend(&codes[codes.len().saturating_sub(reach)..]);
        self.tail.drain(..self.tail.len().saturating_sub(reach));
    }

    /// Keeps a passage of the open document if it is near the first position of some window.
    fn add_passage(&mut self, mut passage: Passage) {
        passage.start += self.position;
        let (positions, reach) = (passage.positions(), self.index.window.saturating_add(CONTEXT));
        let mut latest =
            self.open.windows.iter().rev().skip_while(|&&(at, _)| at >= positions.end + CONTEXT);
        if latest.next().is_some_and(|&(at, _)| at.saturating_add(reach) > positions.start) {
            self.open.passages.push(passage.into());
        }
    }

    /// Ends the open document, if there is one, before the position `end`.
    fn end_document(&mut self, end: usize) -> Result<(), FileError> {
        if !std::mem::take(&mut self.open.is_open) {
            return Ok(());
        }
        let is_match = !self.open.windows.is_empty() && self.judge(end);
        self.findings.documents += 1;
        self.findings.matching_documents += usize::from(is_match);
        self.findings.symbols += end - self.open.start;
        let fate = match end - self.open.start {
            0 => Fate::Empty,
            _ if is_match => Fate::Dropped,
            _ => Fate::Kept,
        };
        let name = DocumentName::at_line(&self.open.source, self.open.line);
        self.drop_list.as_mut().map_or(Ok(()), |list| list.push(name, self.open.offset, fate))
    }

    /// Adds the open document to the verdict of each item of which it has enough, and returns whether
    /// there is any.
    fn judge(&mut self, end: usize) -> bool {
        let mut uses = Vec::<(Use, usize)>::new();
        for (position, window) in self.open.windows.drain(..) {
            self.is_seen[window] = false;
            uses.extend(self.index.uses_of(window).iter().map(|&place| (place, position)));
        }
        uses.sort_unstable();
        let mut name = None::<Arc<str>>;
        for uses in uses.chunk_by(|a, b| a.0.item == b.0.item) {
            let (number, item) =
                (uses[0].0.item as usize, self.index.items[uses[0].0.item as usize]);
            let marks = covered(uses.iter().map(|(place, _)| place.offset as usize), item.window);
            let share = marks.iter().map(Range::len).sum::<usize>() as f64 / item.coverable as f64;
            if share < self.options.min_share {
                continue;
            }
            let name = name.get_or_insert_with(|| {
                DocumentName::at_line(&self.open.source, self.open.line).to_string().into()
            });
            let Findings { verdicts, bytes, documents, .. } = &mut self.findings;
            let verdict = &mut verdicts[number];
            verdict.documents += 1;
            if !self.options.lists_pairs
                && verdict.matches.first().is_some_and(|best| best.share >= share)
            {
                continue;
            } else if !self.options.lists_pairs {
                *bytes -= verdict.matches.pop().map_or(0, |worse| worse.size_in_bytes());
            }
            let positions = uses.iter().map(|&(_, position)| position);
            let evidence = self
                .options
                .keeps_passages
                .then(|| (marks, self.open.quote(positions, item.window, end)).into());
            let found = Match { share, document: *documents, name: name.clone(), evidence };
            *bytes += found.size_in_bytes();
            verdict.matches.push(found);
        }
        self.open.passages.clear();
        name.is_some()
    }
}

impl OpenDocument {
    /// The text around windows of `len` symbols at some `positions`. The document ends at `end`.
    fn quote(&self, positions: impl Iterator<Item = usize>, len: usize, end: usize) -> Quotation {
        let mut positions = Vec::from_iter(positions);
        positions.sort_unstable();
        let marks = covered(positions.into_iter(), len);
        let is_near = |passage: &&Arc<Passage>| {
            let own = passage.positions();
            marks
                .iter()
                .any(|mark| mark.start < own.end + CONTEXT && own.start < mark.end + CONTEXT)
        };
        let passages = self.passages.iter().filter(is_near).cloned().collect();
        Quotation { passages, marks, document: self.start..end }
    }
}

impl<'a> Sink for Judge<'a> {
    type Part = Scanner<'a>;
    type Checkpoint = (Findings, Option<(u64, usize)>);

    fn new_part(&self) -> Result<Scanner<'a>, CoreError> {
        Ok(Scanner::new(self.index, self.options.keeps_passages.then_some(self.read_options)))
    }

    fn append(&mut self, part: &mut Scanner<'a>, memory_limit: usize) -> Result<(), FileError> {
        self.cross_seam(&part.codes);
        let mut matches = std::mem::take(&mut part.matches).into_iter().peekable();
        let mut passages = std::mem::take(&mut part.passages).into_iter().peekable();
        for next in part.starts.iter().map(Some).chain([None]) {
            let end = next.map_or(part.codes.len(), |start| start.position);
            while let Some((start, window)) = matches.next_if(|&(start, _)| start < end) {
                self.add_window(self.position + start, window);
            }
            while let Some(passage) = passages.next_if(|passage| passage.start < end) {
                self.add_passage(passage);
            }
            let Some(next) = next else { break };
            self.end_document(self.position + end)?;
            let (name, open) = (part.name(next), &mut self.open);
            name.source().clone_into(&mut open.source);
            (open.is_open, open.start) = (true, self.position + end + 1);
            (open.line, open.offset) = (name.line().unwrap_or(0), next.offset);
        }
        self.position += part.codes.len();
        part.clear();
        match self.size_in_bytes() {
            needed if needed > memory_limit => {
                Err(CoreError::MemoryLimit { needed, limit: memory_limit }.into())
            }
            _ => Ok(()),
        }
    }

    fn size_in_bytes(&self) -> usize {
        self.findings.bytes
    }

    fn documents(&self) -> usize {
        self.findings.documents + usize::from(self.open.is_open)
    }

    fn checkpoint(&mut self) -> Self::Checkpoint {
        self.failure = self.end_document(self.position).err().or(self.failure.take());
        (self.findings.clone(), self.drop_list.as_ref().map(DropList::checkpoint))
    }

    fn roll_back(&mut self, (findings, of_list): Self::Checkpoint) -> Result<(), FileError> {
        self.end_document(self.position)?;
        self.findings = findings;
        self.drop_list.as_mut().zip(of_list).map_or(Ok(()), |(list, at)| list.roll_back(at))
    }
}
