//! The rows that rank highest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::Error::MemoryLimit;
use netfreq_core::{Row, Score};
use netfreq_score::Ceiling;

use super::Search;
use crate::algorithm::RankBy;
use crate::error::Error;

const FIRST_ROUND: usize = if cfg!(test) { 1 } else { 1 << 11 };

/// A row that is less than the rows that it beats. Rows arrive in lexicographic order, so their
/// arrival breaks ties without a look at the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    key: Reverse<u64>,
    len: Reverse<usize>,
    arrival: usize,
    start: usize,
    nf: usize,
    freq: usize,
}

impl Ranked {
    fn row(&self) -> Row {
        Row::new(self.start, self.len.0, self.nf, self.freq)
    }
}

/// The best `n` of the rows so far.
struct Best {
    n: usize,
    heap: BinaryHeap<Ranked>,
    arrivals: usize,
}

impl Best {
    fn new(n: usize) -> Self {
        Self { n, heap: BinaryHeap::new(), arrivals: 0 }
    }

    fn push(&mut self, key: u64, row: &Row) {
        let (key, len, arrival) = (Reverse(key), Reverse(row.len()), self.arrivals);
        self.arrivals += 1;
        self.offer(Ranked {
            key,
            len,
            arrival,
            start: row.start(),
            nf: row.nf(),
            freq: row.freq(),
        });
    }

    fn offer(&mut self, ranked: Ranked) {
        if self.heap.len() < self.n {
            self.heap.push(ranked);
        } else if let Some(mut worst) = self.heap.peek_mut().filter(|worst| ranked < **worst) {
            *worst = ranked;
        }
    }

    /// Scores are never negative, so their bits are in their order.
    fn push_scored(&mut self, rows: &[Row], scores: &[Score]) {
        rows.iter().zip(scores).for_each(|(row, score)| self.push(score.score().to_bits(), row));
    }

    /// The key that a further row needs at least.
    fn least_key(&self) -> u64 {
        if self.heap.len() < self.n {
            0
        } else {
            self.heap.peek().map_or(u64::MAX, |worst| worst.key.0)
        }
    }

    fn into_sorted(self) -> Vec<Ranked> {
        let mut all = self.heap.into_vec();
        all.sort_unstable();
        all
    }

    fn into_ranking(self) -> Vec<Row> {
        self.into_sorted().iter().map(Ranked::row).collect()
    }
}

impl Search<'_> {
    /// The `n` rows with the highest net frequency; of equals the longer first, and then in
    /// lexicographic order. It holds no other rows.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn top(self, n: usize) -> Result<Vec<Row>, Error> {
        self.top_by(RankBy::Nf, n)
    }

    /// The same by any measure. Ties fall as in [`top`](Self::top).
    ///
    /// # Errors
    /// See [`Search`].
    pub fn top_by(self, measure: RankBy, n: usize) -> Result<Vec<Row>, Error> {
        let rank = |n| match measure {
            RankBy::Nf => self.best(n, |row| row.nf() as u64),
            RankBy::Freq => self.best(n, |row| row.freq() as u64),
            RankBy::Len => self.best(n, |row| row.len() as u64),
            RankBy::Score => self.best_by_score(n, self.usual_candidates(n)),
        };
        let n = n.min(self.netfreq.corpus().len());
        let best = match rank(n) {
            // The rows that there are may fit, although `n` would not.
            Err(refusal @ Error::Engine(MemoryLimit { .. })) => match self.stats()?.strings() {
                rows if rows < n as u64 => rank(rows as usize),
                _ => Err(refusal),
            },
            best => best,
        };
        best.map(Best::into_ranking)
    }

    fn best(self, n: usize, key: impl Fn(&Row) -> u64 + Sync) -> Result<Best, Error> {
        let (mut best, least_key) = (Best::new(n), AtomicU64::new(0));
        self.reserve(n * size_of::<Ranked>()).for_each_batch(
            |batch| {
                let (least_key, keyed) =
                    (least_key.load(Relaxed), batch.rows().iter().map(|row| (key(row), *row)));
                keyed.filter(|&(key, _)| key >= least_key).collect()
            },
            |rows: Vec<(u64, Row)>| {
                rows.iter().for_each(|(key, row)| best.push(*key, row));
                least_key.store(best.least_key(), Relaxed);
                ControlFlow::Continue(())
            },
        )?;
        Ok(best)
    }

    /// As a rule, so many of the rows with the highest ceilings include the best `n`.
    fn usual_candidates(&self, n: usize) -> usize {
        let wanted = n.saturating_mul(16).max(1 << 17);
        wanted.min(self.spare() / 16 / size_of::<Ranked>()).min(self.netfreq.corpus().len()).max(n)
    }

    fn best_by_score(self, n: usize, candidates: usize) -> Result<Best, Error> {
        let corpus = self.netfreq.corpus();
        let search = self.reserve(Ceiling::size_for(corpus) + n * size_of::<Ranked>());
        let ceiling = search.within_spare(|_| Ok(Ceiling::new(corpus)))?;
        let highest = search.best(candidates, |row| ceiling.of(row).to_bits())?;
        let (has_all, others_at_most) = (highest.heap.len() < candidates, highest.least_key());
        let mut best = search.best_among(n, &highest.into_sorted())?;
        let least_score = best.least_key();
        if has_all || least_score > others_at_most {
            return Ok(best);
        }
        // Those that are known to reach `least_score` come again, in their place in the order.
        best = Best::new(n);
        search.for_each_scored_if(
            |row| ceiling.of(row).to_bits() >= least_score,
            |rows, scores| {
                best.push_scored(rows, scores);
                ControlFlow::Continue(())
            },
        )?;
        Ok(best)
    }

    /// Scores rows that are sorted by their ceilings, in growing rounds. Counting for a few is
    /// fast, and their scores rule out most of the others.
    fn best_among(self, n: usize, mut candidates: &[Ranked]) -> Result<Best, Error> {
        let (search, mut best) = (self.reserve(size_of_val(candidates)), Best::new(n));
        let mut most = n.saturating_mul(4).max(FIRST_ROUND);
        loop {
            let hopeful = candidates.partition_point(|row| row.key.0 >= best.least_key());
            let Some(round) = candidates.split_off(..hopeful.min(most)).filter(|r| !r.is_empty())
            else {
                return Ok(best);
            };
            let scores = search.scores(&Vec::from_iter(round.iter().map(Ranked::row)))?;
            for (&row, score) in round.iter().zip(scores) {
                best.offer(Ranked { key: Reverse(score.score().to_bits()), ..row });
            }
            most = most.saturating_mul(16);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_few_candidates_change_no_ranking() {
        netfreq_testkit::for_each_corpus(100, |corpus, oracle| {
            let netfreq = crate::NetFreq::builder().build(corpus.clone()).unwrap();
            let (search, rows) = (netfreq.search(), oracle.rows());
            let mut scored = Vec::from_iter(rows.iter().zip(search.scores(rows).unwrap()));
            scored.sort_by_key(|(row, score)| Reverse((score.score().to_bits(), row.len())));
            for (n, candidates) in [(0, 0), (1, 1), (3, 4), (3, 1000)] {
                let expected = Vec::from_iter(scored.iter().take(n).map(|(row, _)| **row));
                assert_eq!(search.best_by_score(n, candidates).unwrap().into_ranking(), expected);
            }
        });
    }
}
