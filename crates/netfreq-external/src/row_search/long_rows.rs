//! Stores the rows that one task has found in memory, and reads them back.

use std::ops::Range;

use netfreq_core::{Monitor, Row};
use netfreq_files::Error;
use serde::Serialize;

use crate::place::Place;
use crate::rows::{Found, Plan, put_occurrence};
use crate::store::{Block, SpillWriter, StageName};
use crate::text::Text;
use crate::varint::{put, take};

/// Appends the spelling of some positions of the text that was searched.
pub(super) type Spell<'a> = &'a dyn Fn(Range<usize>, &mut Vec<u8>);

/// Writes rows for their partitions or, if the plan has occurrences, only those for their pieces.
pub(super) struct LongRowWriter<'a> {
    pub(super) text: &'a Text,
    plan: &'a Plan,
    writer: SpillWriter,
    /// The most symbols of a row that are stored.
    prefix_len: usize,
    partition: usize,
    spelled: Vec<u8>,
}

impl<'a> LongRowWriter<'a> {
    pub(super) fn new(
        text: &'a Text,
        plan: &'a Plan,
        stage: StageName,
        prefix_len: usize,
    ) -> Result<Self, Error> {
        let writer = text.workspace.writer(stage, 0)?;
        Ok(Self { text, plan, writer, prefix_len, partition: 0, spelled: Vec::new() })
    }

    pub(super) fn wants_occurrences(&self) -> bool {
        self.plan.has_occurrences
    }

    /// Spells the string at `range`, and tells whether the lists keep it.
    fn keeps(&mut self, range: Range<usize>, spell: Spell<'_>) -> bool {
        self.spelled.clear();
        spell(range.start..range.start + range.len().min(self.prefix_len), &mut self.spelled);
        self.plan.lists_keep(self.text.unit, &self.spelled)
    }

    /// Adds the next row in lexicographic order, which is at `place` in the whole text.
    pub(super) fn push_row(
        &mut self,
        row: &Row,
        place: Place,
        spell: Spell<'_>,
    ) -> Result<(), Error> {
        if !self.keeps(row.range(), spell) {
            return Ok(());
        }
        self.partition = self.plan.partition_from(self.partition, &self.spelled);
        self.writer.add(self.partition, 1, |out| {
            put(self.spelled.len(), out);
            out.extend_from_slice(&self.spelled);
            [place.0, row.len(), row.nf(), row.freq()]
                .into_iter()
                .for_each(|number| put(number, out));
        })
    }

    /// Adds the net occurrence at `range`, which starts at `start` in the whole text.
    pub(super) fn push_occurrence(
        &mut self,
        range: Range<usize>,
        start: usize,
        spell: Spell<'_>,
    ) -> Result<(), Error> {
        if !self.plan.lists.is_empty() && !self.keeps(range.clone(), spell) {
            return Ok(());
        }
        put_occurrence(self.text, start..start + range.len(), &mut self.writer)
    }

    pub(super) fn finish(self, summary: &impl Serialize) -> Result<(), Error> {
        self.writer.finish(summary)
    }
}

/// The rows of one partition, in order.
pub(super) struct LongRowReader<'a> {
    blocks: std::vec::IntoIter<Block>,
    bytes: Vec<u8>,
    /// Where in `bytes` the next row starts.
    at: usize,
    monitor: &'a dyn Monitor,
}

impl<'a> LongRowReader<'a> {
    pub(super) fn new(blocks: Vec<Block>, monitor: &'a dyn Monitor) -> Self {
        Self { blocks: blocks.into_iter(), bytes: Vec::new(), at: 0, monitor }
    }

    /// Visits the next rows that come before a spelled string, or all that are left.
    #[inline]
    pub(super) fn visit_before(
        &mut self,
        limit: Option<&[u8]>,
        visit: &mut impl FnMut(Found<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            if self.at == self.bytes.len() {
                let Some(block) = self.blocks.next() else { return Ok(()) };
                self.monitor.check_cancelled()?;
                block.read(&mut self.bytes)?;
                self.at = 0;
            }
            let mut rest = &self.bytes[self.at..];
            let len = take(&mut rest);
            let spelled;
            (spelled, rest) = rest.split_at(len);
            if limit.is_some_and(|limit| spelled > limit) {
                return Ok(());
            }
            let [place, len, nf, freq] = [(); 4].map(|()| take(&mut rest));
            self.at = self.bytes.len() - rest.len();
            visit(Found { spelled, place: Place(place), row: Row::new(0, len, nf, freq) })?;
        }
    }
}
