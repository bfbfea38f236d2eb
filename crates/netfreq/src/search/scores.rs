//! The cohesion and the score of rows.

use std::ops::ControlFlow;

use netfreq_core::{Batch, Row, Score};

use super::Search;
use crate::error::Error;

const SCORES: &str = "the rows that are being scored";

const BYTES_PER_ROW: usize = size_of::<Row>() + size_of::<Score>();

impl Search<'_> {
    /// The score of each of some rows of this corpus. It takes two passes over the text, or more
    /// for very many rows, so ask for all at once.
    ///
    /// ```
    /// let netfreq = netfreq::NetFreq::new("abcab")?;
    /// let scores = netfreq.search().scores(&netfreq.all()?)?;
    /// assert_eq!(scores[0].cohesion(), 2.5f64.ln());
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// See [`Search`].
    ///
    /// # Panics
    /// If a row is outside the text.
    pub fn scores(self, rows: &[Row]) -> Result<Vec<Score>, Error> {
        let (corpus, monitor) = (self.netfreq.corpus(), self.monitor);
        let budget = &self.budget();
        let _rows = budget.record(SCORES, rows.len() * BYTES_PER_ROW);
        self.within(budget).with_room(|memory| netfreq_score::scores(corpus, rows, memory, monitor))
    }

    /// Hands `sink` the rows in lexicographic order with their scores, as many at a time as the
    /// memory limit allows. [`ControlFlow::Break`] ends that early, with `Ok`.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn for_each_scored(
        self,
        sink: impl FnMut(&[Row], &[Score]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.for_each_scored_if(|_| true, sink)
    }

    /// Counting needs the threads and the memory of the engine, so they take turns.
    pub(super) fn for_each_scored_if(
        self,
        is_wanted: impl Fn(&Row) -> bool + Sync,
        mut sink: impl FnMut(&[Row], &[Score]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let budget = &self.budget();
        let search = self.within(budget);
        let room = budget.room().saturating_sub(self.engine_memory() + self.lists_memory()) / 2;
        let most = (room / BYTES_PER_ROW).clamp(1 << 12, self.netfreq.corpus().len().max(1 << 12));
        let mut done = 0;
        loop {
            let (mut rows, mut passed) = (Vec::new(), 0);
            let wanted =
                |batch: Batch<'_>| batch.rows().iter().copied().filter(&is_wanted).collect();
            let collected = budget.record(SCORES, most * size_of::<Row>());
            search.for_each_batch(wanted, |batch: Vec<Row>| {
                let new = &batch[batch.len().min(done - passed)..];
                passed += batch.len() - new.len();
                rows.extend(new.iter().take(most - rows.len()));
                if rows.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            drop(collected);
            if sink(&rows, &search.scores(&rows)?).is_break() || rows.len() < most {
                return Ok(());
            }
            done += most;
        }
    }
}
