//! Finds the benchmark's windows in one part of the training data, on any thread.

use std::ops::Range;

use netfreq_core::{DocumentName, Error};
use netfreq_io::ReadOptions;
use netfreq_read::sink::{Part, Record};

use super::index::{ItemIndex, covered};
use super::passage::{CONTEXT, Passage};

/// A part of the training data in the codes of the benchmark. Its positions count from its own start.
pub(super) struct Scanner<'a> {
    index: &'a ItemIndex,
    /// The options of the training data, if passages are kept.
    passage_options: Option<&'a ReadOptions>,
    /// Each document begins with a boundary.
    pub(super) codes: Vec<u32>,
    pub(super) starts: Vec<Start>,
    sources: String,
    /// The original text, with the position and the byte offset at which each piece of it starts.
    original: String,
    original_starts: Vec<(usize, usize)>,
    /// The results of [`finish`](Part::finish): as [`ItemIndex::matches`], and the text around those.
    pub(super) matches: Vec<(usize, usize)>,
    pub(super) passages: Vec<Passage>,
}

/// The start of a document.
pub(super) struct Start {
    /// The position of its boundary.
    pub(super) position: usize,
    pub(super) offset: u64,
    source: Range<usize>,
    line: u64,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(index: &'a ItemIndex, passage_options: Option<&'a ReadOptions>) -> Self {
        Self {
            index,
            passage_options,
            codes: Vec::new(),
            starts: Vec::new(),
            sources: String::new(),
            original: String::new(),
            original_starts: Vec::new(),
            matches: Vec::new(),
            passages: Vec::new(),
        }
    }

    pub(super) fn name(&self, start: &Start) -> DocumentName<'_> {
        DocumentName::at_line(&self.sources[start.source.clone()], start.line)
    }

    pub(super) fn clear(&mut self) {
        self.codes.clear();
        self.starts.clear();
        self.sources.clear();
        self.original.clear();
        self.original_starts.clear();
    }

    fn cut_passages(&self, options: &ReadOptions) -> Vec<Passage> {
        let starts = self.matches.iter().map(|&(start, _)| start.saturating_sub(CONTEXT));
        let (wanted, mut passages) =
            (covered(starts, self.index.window.saturating_add(2 * CONTEXT)), Vec::new());
        let ends = self
            .original_starts
            .iter()
            .skip(1)
            .copied()
            .chain([(self.codes.len(), self.original.len())]);
        for (&(start, from), (end, to)) in self.original_starts.iter().zip(ends) {
            let later = &wanted[wanted.partition_point(|range| range.end <= start)..];
            if let ranges @ [_, ..] = &later[..later.partition_point(|range| range.start < end)] {
                passages.extend(Passage::cut(&self.original[from..to], start, ranges, options));
            }
        }
        passages
    }
}

impl Part for Scanner<'_> {
    fn begin(&mut self, Record { name, offset }: Record<'_>) -> Result<(), Error> {
        let latest = self.starts.last().map_or(0, |start| start.source.start);
        let is_new = self.sources[latest..] != *name.source();
        let from = if is_new { self.sources.len() } else { latest };
        self.sources += if is_new { name.source() } else { "" };
        let (source, line) = (from..self.sources.len(), name.line().unwrap_or(0));
        self.starts.push(Start { position: self.codes.len(), offset, source, line });
        self.push_gap()
    }

    fn note_original(&mut self, text: &str) {
        if self.passage_options.is_some() {
            self.original_starts.push((self.codes.len(), self.original.len()));
            self.original += text;
        }
    }

    fn push_str(&mut self, text: &str) -> Result<(), Error> {
        self.index.codebook.push_str(text, &mut self.codes);
        Ok(())
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.index.codebook.push_values(bytes.iter().map(|&byte| byte.into()), &mut self.codes);
        Ok(())
    }

    fn push_letters(&mut self, letters: &[u8]) -> Result<(), Error> {
        // No letter has this value, so it is a gap.
        let value = |&letter: &u8| if letter.is_ascii() { letter.into() } else { u32::MAX };
        self.index.codebook.push_values(letters.iter().map(value), &mut self.codes);
        Ok(())
    }

    fn push_ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.index.codebook.push_values(ids.iter().map(|&id| id as u32), &mut self.codes);
        Ok(())
    }

    fn push_gap(&mut self) -> Result<(), Error> {
        self.codes.push(0);
        Ok(())
    }

    fn finish(&mut self) {
        self.matches = self.index.matches(&self.codes);
        self.passages =
            self.passage_options.map_or(Vec::new(), |options| self.cut_passages(options));
    }
}
