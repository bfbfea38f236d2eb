//! The cohesion and the score of rows.

use std::ops::ControlFlow;

use netfreq_core::{Batch, Row, Score};

use super::Search;
use crate::error::Error;

const SIZE_A_ROW: usize = size_of::<Row>() + size_of::<Score>();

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
        self.reserve(rows.len() * SIZE_A_ROW)
            .within_spare(|memory| netfreq_score::scores(corpus, rows, memory, monitor))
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
        let room = self.spare().saturating_sub(self.engine_memory()) / 2;
        let most = (room / SIZE_A_ROW).clamp(1 << 12, self.netfreq.corpus().len().max(1 << 12));
        let mut done = 0;
        loop {
            let (mut rows, mut passed) = (Vec::new(), 0);
            let wanted =
                |batch: Batch<'_>| batch.rows().iter().copied().filter(&is_wanted).collect();
            self.reserve(most * size_of::<Row>()).for_each_batch(wanted, |batch: Vec<Row>| {
                let new = &batch[batch.len().min(done - passed)..];
                passed += batch.len() - new.len();
                rows.extend(new.iter().take(most - rows.len()));
                if rows.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            if sink(&rows, &self.scores(&rows)?).is_break() || rows.len() < most {
                return Ok(());
            }
            done += most;
        }
    }
}
