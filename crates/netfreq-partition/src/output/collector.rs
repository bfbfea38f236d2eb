//! Selects rows and passes them on.

use std::ops::Range;

use netfreq_core::{Batch, Error, Occurrences, Row, RowFilter, Strands, Symbol};
use netfreq_kernel::Kernel;

use super::ordered::Output;
use crate::cuts::Cuts;
use crate::deep::Extender;

/// Why a thread ends early.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The sink wants no more, or another thread has failed.
    Stopped,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Which rows are wanted, and where their occurrences go.
pub(crate) struct Selection<'a, S, K> {
    extender: &'a Extender<'a, S, K>,
    strands: Option<Strands<'a>>,
    filter: RowFilter,
    /// Whether a row of two strands must have the lesser string, and stand in its place.
    is_ordered: bool,
    cuts: Cuts,
    occurrences: Option<&'a Occurrences>,
}

impl<'a, S: Symbol, K: Kernel> Selection<'a, S, K> {
    pub(crate) fn new(
        extender: &'a Extender<'a, S, K>,
        strands: Option<Strands<'a>>,
        filter: RowFilter,
        is_ordered: bool,
        cuts: Cuts,
        occurrences: Option<&'a Occurrences>,
    ) -> Self {
        Self { extender, strands, filter, is_ordered, cuts, occurrences }
    }

    /// What a row of the text becomes in the result, if it is selected.
    pub(crate) fn select(&self, row: &Row, checks_cuts: bool) -> Result<Option<Row>, Error> {
        let selected = match self.strands {
            Some(strands) => strands.fold(row, self.filter),
            None => self.filter.accepts(row).then_some(*row),
        };
        Ok(if checks_cuts && selected.is_some() && !self.is_in_shard(row)? {
            None
        } else {
            selected
        })
    }

    /// The same for a string that spans buckets. Its reverse complement need not.
    pub(crate) fn select_spanning(&self, row: &Row) -> Result<Option<Row>, Error> {
        let Some(strands) = self.strands.filter(|_| !self.is_ordered) else {
            return self.select(row, true);
        };
        if self.occurrences.is_some() {
            return Ok(strands.accepts(row, self.filter).then_some(*row));
        }
        let mut folded = Vec::new();
        strands.fold_all_as_given(&[*row], self.filter, &mut folded);
        Ok(folded.pop())
    }

    fn is_in_shard(&self, row: &Row) -> Result<bool, Error> {
        let precedes = |cut: Option<usize>| cut.map(|cut| self.precedes(row, cut)).transpose();
        Ok(precedes(self.cuts.first)? != Some(true) && precedes(self.cuts.end)? != Some(false))
    }

    /// Whether the string of `row` is less than the suffix at `cut`, up to its boundary.
    fn precedes(&self, row: &Row, cut: usize) -> Result<bool, Error> {
        let text = self.extender.view.text;
        let common = self.extender.common_prefix(row.start(), cut, row.len())?;
        let own = if common == row.len() { S::BOUNDARY } else { text[row.start() + common] };
        Ok(own < text[cut + common])
    }
}

/// The rows of one task, on their way to the output.
pub(crate) struct Collector<'a, S, K> {
    selection: &'a Selection<'a, S, K>,
    output: &'a dyn Output,
    task: usize,
    rows: Vec<Row>,
    ranges: Vec<Range<usize>>,
    checks_cuts: bool,
}

impl<'a, S: Symbol, K: Kernel> Collector<'a, S, K> {
    pub(crate) fn new(
        selection: &'a Selection<'a, S, K>,
        output: &'a dyn Output,
        task: usize,
    ) -> Self {
        Self { selection, output, task, rows: Vec::new(), ranges: Vec::new(), checks_cuts: false }
    }

    /// Sets whether the coming rows may belong to another shard.
    pub(crate) fn check_cuts(&mut self, checks_cuts: bool) {
        self.checks_cuts =
            checks_cuts && self.selection.cuts.first.or(self.selection.cuts.end).is_some();
    }

    /// No longer string is wanted.
    pub(crate) fn longest(&self) -> usize {
        self.selection.filter.longest()
    }

    /// The strands of the text, if it has two.
    pub(crate) fn strands(&self) -> Option<Strands<'a>> {
        self.selection.strands
    }

    /// Takes those of the next rows that are selected. `starts` has their net occurrences, row by row.
    pub(crate) fn push_all(
        &mut self,
        rows: &[Row],
        starts: impl Iterator<Item = usize>,
    ) -> Result<(), Halt> {
        let Selection { filter, strands, occurrences, .. } = *self.selection;
        if let Some(occurrences) = occurrences {
            return Ok(self.mark(rows, starts, occurrences)?);
        }
        match strands {
            _ if self.checks_cuts => rows
                .iter()
                .try_for_each(|row| self.push_selected(self.selection.select(row, true)?)),
            Some(strands) => {
                match self.selection.is_ordered {
                    true => strands.fold_all(rows, filter, &mut self.rows),
                    false => strands.fold_all_as_given(rows, filter, &mut self.rows),
                }
                self.push_selected([])
            }
            None if filter == RowFilter::default() => self.push_selected(rows.iter().copied()),
            None => self.push_selected(rows.iter().copied().filter(|row| filter.accepts(row))),
        }
    }

    /// A run that wants the occurrences needs no rows.
    fn mark(
        &mut self,
        rows: &[Row],
        mut starts: impl Iterator<Item = usize>,
        occurrences: &Occurrences,
    ) -> Result<(), Error> {
        let Selection { filter, strands, is_ordered, .. } = *self.selection;
        self.ranges.clear();
        for row in rows {
            let is_selected = match strands {
                Some(strands) if !is_ordered => strands.accepts(row, filter),
                None if !self.checks_cuts => filter.accepts(row),
                _ => self.selection.select(row, self.checks_cuts)?.is_some(),
            };
            for start in starts.by_ref().take(row.nf()) {
                let range = start..start + row.len();
                // The other row of the pair has the same on the given strand.
                let is_mirrored = !is_ordered & strands.is_some_and(|both| both.is_reverse(start));
                self.ranges.push(strands.map_or(range.clone(), |both| both.on_given(range)));
                self.ranges.truncate(self.ranges.len() - usize::from(!is_selected | is_mirrored));
            }
        }
        occurrences.insert_all(&self.ranges);
        Ok(())
    }

    /// Takes rows that are already selected.
    #[inline]
    pub(crate) fn push_selected(
        &mut self,
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<(), Halt> {
        self.rows.extend(rows);
        if self.rows.len() >= Batch::MAX_ROWS { self.submit(false) } else { Ok(()) }
    }

    pub(crate) fn finish(mut self) -> Result<(), Halt> {
        self.submit(true)
    }

    fn submit(&mut self, is_last: bool) -> Result<(), Halt> {
        let flow = self.output.submit(self.task, &self.rows, is_last);
        self.rows.clear();
        flow.continue_value().ok_or(Halt::Stopped)
    }
}
