//! The rows that rank highest.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::Error::MemoryLimit;
use netfreq_core::{Rank, Row, TopK};
use netfreq_score::Ceiling;

use super::{BEST_ROWS, Search};
use crate::algorithm::RankBy;
use crate::error::Error;

/// How many candidates are scored first.
const FIRST_ROUND: usize = if cfg!(test) { 1 } else { 1 << 11 };

/// A row with its rank. Better rows come first in this type's order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    rank: Rank,
    /// Rows arrive in lexicographic order, so this breaks ties without a look at the text.
    arrival: usize,
    start: usize,
    nf: usize,
    freq: usize,
}

impl Ranked {
    fn row(self) -> Row {
        Row::new(self.start, self.rank.string_len(), self.nf, self.freq)
    }
}

/// The best of the rows so far.
struct Best {
    rows: TopK<Ranked>,
    arrivals: usize,
}

impl Best {
    fn new(n: usize) -> Self {
        Self { rows: TopK::new(n), arrivals: 0 }
    }

    /// A score is passed as its bits, which have the same order, as no score is negative.
    fn push(&mut self, measure: u64, row: &Row) {
        let rank = Rank::new(measure, row.len());
        self.rows.offer(Ranked {
            rank,
            arrival: self.arrivals,
            start: row.start(),
            nf: row.nf(),
            freq: row.freq(),
        });
        self.arrivals += 1;
    }

    /// A measure that any further row must reach. After `trim`, it is the highest such.
    fn least_measure(&self) -> u64 {
        self.rows.cutoff().map_or(0, |last| last.rank.measure())
    }

    fn into_rows(self) -> Vec<Row> {
        // Consuming the vector lets the rows take over its memory.
        let mut rows: Vec<Row> = self.rows.into_sorted().into_iter().map(Ranked::row).collect();
        rows.shrink_to_fit();
        rows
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
            RankBy::LogRatio | RankBy::Keyness => Err(measure.refuse_without_reference()),
            RankBy::Nf | RankBy::Support => self.best(n, |row| row.nf() as u64),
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
        best.map(Best::into_rows)
    }

    fn best(self, n: usize, measure: impl Fn(&Row) -> u64 + Sync) -> Result<Best, Error> {
        let budget = &self.budget();
        let _best = budget.record(BEST_ROWS, TopK::<Ranked>::size_for(n));
        let (mut best, least_measure) = (Best::new(n), AtomicU64::new(0));
        self.within(budget).for_each_batch(
            |batch| {
                let least = least_measure.load(Relaxed);
                let measured = batch.rows().iter().map(|row| (measure(row), *row));
                measured.filter(|&(measure, _)| measure >= least).collect()
            },
            |rows: Vec<(u64, Row)>| {
                rows.iter().for_each(|(measure, row)| best.push(*measure, row));
                least_measure.store(best.least_measure(), Relaxed);
                ControlFlow::Continue(())
            },
        )?;
        Ok(best)
    }

    /// As a rule, this many of the rows with the highest ceilings include the best `n`.
    fn usual_candidates(&self, n: usize) -> usize {
        let wanted = n.saturating_mul(16).max(1 << 17);
        let affordable = self.budget().room() / 16 / size_of::<Ranked>();
        wanted.min(affordable).min(self.netfreq.corpus().len()).max(n)
    }

    /// A score is costly, but its *ceiling*, an upper bound, is cheap. So this scores the `candidates`
    /// with the highest ceilings, and other rows only if one of them could still be better.
    fn best_by_score(self, n: usize, candidates: usize) -> Result<Best, Error> {
        let (corpus, budget) = (self.netfreq.corpus(), &self.budget());
        let _best =
            budget.record(BEST_ROWS, Ceiling::size_for(corpus) + TopK::<Ranked>::size_for(n));
        let search = self.within(budget);
        let ceiling = search.with_room(|_| Ok(Ceiling::new(corpus)))?;
        let highest = search.best(candidates, |row| ceiling.of(row).to_bits())?.rows.into_sorted();
        let has_all = highest.len() < candidates;
        let others_at_most = highest.last().map_or(0, |last| last.rank.measure());
        let mut best = search.best_among(n, highest)?;
        let least_score = best.least_measure();
        if n == 0 || has_all || least_score > others_at_most {
            return Ok(best);
        }
        // The rows found so far come again, so that all arrive in lexicographic order.
        best = Best::new(n);
        search.for_each_scored_if(
            |row| ceiling.of(row).to_bits() >= least_score,
            |rows, scores| {
                rows.iter()
                    .zip(scores)
                    .for_each(|(row, score)| best.push(score.score().to_bits(), row));
                ControlFlow::Continue(())
            },
        )?;
        Ok(best)
    }

    /// Scores candidates that are sorted by their ceilings, in growing rounds. Scoring a few is fast,
    /// and their scores rule out most of the others.
    fn best_among(self, n: usize, candidates: Vec<Ranked>) -> Result<Best, Error> {
        let _candidates = self.budget().record(BEST_ROWS, size_of_val(&candidates[..]));
        let (mut best, mut unscored) = (Best::new(n), &candidates[..]);
        let mut round_len = n.saturating_mul(4).max(FIRST_ROUND);
        loop {
            let hopeful =
                unscored.partition_point(|row| row.rank.measure() >= best.least_measure());
            if n == 0 || hopeful == 0 {
                return Ok(best);
            }
            let round;
            (round, unscored) = unscored.split_at(hopeful.min(round_len));
            let scores = self.scores(&Vec::from_iter(round.iter().copied().map(Ranked::row)))?;
            for (&row, score) in round.iter().zip(scores) {
                let rank = Rank::new(score.score().to_bits(), row.rank.string_len());
                best.rows.offer(Ranked { rank, ..row });
            }
            best.rows.trim();
            round_len = round_len.saturating_mul(16);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    #[test]
    fn too_few_candidates_change_no_ranking() {
        netfreq_testkit::for_each_corpus(100, |corpus, oracle| {
            let netfreq = crate::NetFreq::builder().build(corpus.clone()).unwrap();
            let (search, rows) = (netfreq.search(), oracle.rows());
            let mut scored = Vec::from_iter(rows.iter().zip(search.scores(rows).unwrap()));
            scored.sort_by_key(|(row, score)| Reverse((score.score().to_bits(), row.len())));
            for (n, candidates) in [(0, 0), (1, 1), (3, 4), (3, 1000)] {
                let expected = Vec::from_iter(scored.iter().take(n).map(|(row, _)| **row));
                assert_eq!(search.best_by_score(n, candidates).unwrap().into_rows(), expected);
            }
        });
    }
}
