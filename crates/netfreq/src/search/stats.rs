//! Totals over the rows.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use netfreq_core::{Batch, Stats};

use super::{Engine, Search};
use crate::algorithm::Algorithm;
use crate::error::Error;

impl Search<'_> {
    /// The totals over the rows: with the corpus's own figures, the paper's Table 1.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn stats(self) -> Result<Stats, Error> {
        if let Some(stored) = self.netfreq.stored_stats()
            && self.is_whole()
            && self.algorithm == Algorithm::Auto
        {
            return Ok(stored);
        }
        if self.algorithm.of_paper().is_some()
            && !self.has_lists()
            && let Engine::Paper(engine) = self.engine(&self.budget())?
        {
            // It need not sort its rows for this.
            return Ok(self.install(|| engine.stats())?);
        }
        let mut total = Stats::default();
        let add = |stats: Stats| {
            total += stats;
            ControlFlow::Continue(())
        };
        self.unordered().for_each_batch(|batch| batch.rows().iter().collect(), add)?;
        Ok(total)
    }

    pub(crate) fn unordered(self) -> Self {
        Self { is_ordered: false, ..self }
    }

    /// The totals over the rows of each length that has any.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn stats_by_length(self) -> Result<BTreeMap<usize, Stats>, Error> {
        let mut totals = BTreeMap::<usize, Stats>::new();
        self.unordered().for_each_batch(by_length, |parts| {
            parts.into_iter().for_each(|(len, stats)| *totals.entry(len).or_default() += stats);
            ControlFlow::Continue(())
        })?;
        Ok(totals)
    }
}

/// Nearly all rows are short, and are summed here, on all threads.
fn by_length(batch: Batch<'_>) -> Vec<(usize, Stats)> {
    let (mut short, mut parts) = ([Stats::default(); 256], Vec::new());
    for row in batch.rows() {
        match short.get_mut(row.len()) {
            Some(stats) => *stats += row,
            None => parts.push((row.len(), Stats::from_iter([row]))),
        }
    }
    parts.extend(short.into_iter().enumerate().filter(|(_, stats)| stats.strings() > 0));
    parts
}
