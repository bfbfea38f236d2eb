//! The rows with the highest net frequencies.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::Error::MemoryLimit;
use netfreq_core::Row;

use super::Search;
use crate::Error;

/// A row that is less than the rows that it beats. Rows arrive in lexicographic order, so their
/// arrival breaks ties without a look at the text.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    nf: Reverse<usize>,
    len: Reverse<usize>,
    arrival: usize,
    start: usize,
    freq: usize,
}

impl Search<'_> {
    /// The `n` rows with the highest net frequency; of equals the longer first, and then in
    /// lexicographic order. It holds no other rows.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn top(self, n: usize) -> Result<Vec<Row>, Error> {
        let n = n.min(self.netfreq.corpus().len());
        match self.best(n) {
            // The rows that there are may fit, although `n` would not.
            Err(refusal @ Error::Engine(MemoryLimit { .. })) => match self.stats()?.strings() {
                rows if rows < n as u64 => self.best(rows as usize),
                _ => Err(refusal),
            },
            best => best,
        }
    }

    fn best(self, n: usize) -> Result<Vec<Row>, Error> {
        let mut best = BinaryHeap::<Ranked>::new();
        let (least_nf, mut arrival) = (AtomicUsize::new(0), 0);
        self.reserve(n * size_of::<Ranked>()).for_each_batch(
            |batch| {
                let least_nf = least_nf.load(Relaxed);
                batch.rows().iter().filter(|row| row.nf() >= least_nf).copied().collect()
            },
            |rows: Vec<Row>| {
                for row in rows {
                    let (nf, len) = (Reverse(row.nf()), Reverse(row.len()));
                    let ranked = Ranked { nf, len, arrival, start: row.start(), freq: row.freq() };
                    arrival += 1;
                    if best.len() < n {
                        best.push(ranked);
                    } else if let Some(mut worst) = best.peek_mut().filter(|worst| ranked < **worst)
                    {
                        *worst = ranked;
                    }
                }
                if best.len() == n {
                    least_nf.store(best.peek().map_or(usize::MAX, |worst| worst.nf.0), Relaxed);
                }
                ControlFlow::Continue(())
            },
        )?;
        let mut best = best.into_vec();
        best.sort_unstable();
        Ok(best.into_iter().map(|row| Row::new(row.start, row.len.0, row.nf.0, row.freq)).collect())
    }
}
