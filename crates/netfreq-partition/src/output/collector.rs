//! Selects rows and passes them on.

use netfreq_core::{Batch, Error, Occurrences, Row, RowFilter, Symbol};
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
    filter: RowFilter,
    cuts: Cuts,
    occurrences: Option<&'a Occurrences>,
}

impl<'a, S: Symbol, K: Kernel> Selection<'a, S, K> {
    pub(crate) fn new(
        extender: &'a Extender<'a, S, K>,
        filter: RowFilter,
        cuts: Cuts,
        occurrences: Option<&'a Occurrences>,
    ) -> Self {
        Self { extender, filter, cuts, occurrences }
    }

    pub(crate) fn admits(&self, row: &Row) -> Result<bool, Error> {
        let precedes = |cut: Option<usize>| cut.map(|cut| self.precedes(row, cut)).transpose();
        Ok(self.filter.accepts(row)
            && precedes(self.cuts.first)? != Some(true)
            && precedes(self.cuts.end)? != Some(false))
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
    checks_cuts: bool,
}

impl<'a, S: Symbol, K: Kernel> Collector<'a, S, K> {
    pub(crate) fn new(
        selection: &'a Selection<'a, S, K>,
        output: &'a dyn Output,
        task: usize,
    ) -> Self {
        Self { selection, output, task, rows: Vec::new(), checks_cuts: false }
    }

    /// Sets whether the coming rows may belong to another shard.
    pub(crate) fn check_cuts(&mut self, checks_cuts: bool) {
        self.checks_cuts = checks_cuts;
    }

    /// No longer string is wanted.
    pub(crate) fn longest(&self) -> usize {
        self.selection.filter.longest()
    }

    /// Takes those of the next rows that are selected. `starts` has their net occurrences, row by row.
    pub(crate) fn push_all(
        &mut self,
        rows: &[Row],
        mut starts: impl Iterator<Item = usize>,
    ) -> Result<(), Halt> {
        let Selection { filter, occurrences, .. } = *self.selection;
        if !self.checks_cuts && occurrences.is_none() {
            if filter == RowFilter::default() {
                return self.push_selected(rows.iter().copied());
            }
            return self.push_selected(rows.iter().copied().filter(|row| filter.accepts(row)));
        }
        for row in rows {
            let is_selected =
                if self.checks_cuts { self.selection.admits(row)? } else { filter.accepts(row) };
            for start in starts.by_ref().take(row.nf()) {
                if let Some(occurrences) = occurrences.filter(|_| is_selected) {
                    occurrences.insert(start..start + row.len());
                }
            }
            self.push_selected(is_selected.then_some(*row))?;
        }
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
