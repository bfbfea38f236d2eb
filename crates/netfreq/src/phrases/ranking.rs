//! Ranks the phrases of one corpus.
//!
//! Counting a candidate takes a pass over the text, which many can share. A cheap upper bound on each
//! one's measure decides which are counted first, and which need not be counted at all.

use std::cmp::Ordering;

use netfreq_core::{Budget, Row, Score, Symbol, TopK};
use netfreq_score::Ceiling;

use super::candidates::{Candidate, for_each_part};
use super::contrast::Contrast;
use super::phrase::Phrase;
use super::trim::Trimmer;
use crate::algorithm::RankBy;
use crate::error::Error;
use crate::find::for_each_occurrence;
use crate::search::{BEST_ROWS, Search};

/// How many candidates are counted first.
const FIRST_ROUND: usize = if cfg!(test) { 1 } else { 1 << 12 };

/// For a phrase, and for the lists that it is in while it is counted.
const BYTES_PER_COUNTED: usize = 2 * size_of::<Phrase>();

/// Which phrases of a corpus are wanted, and what about them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    /// `None` for lexicographic order.
    pub(super) by: Option<RankBy>,
    pub(super) count: usize,
    pub(super) is_trimmed: bool,
    /// If one of these is false, the value may be left at 0.
    pub(super) has_cohesion: bool,
    pub(super) has_docs: bool,
}

struct Ranker<'a, S> {
    search: Search<'a>,
    budget: &'a Budget,
    symbols: &'a [S],
    wanted: Wanted,
    ceiling: &'a Ceiling,
    trimmer: Option<Trimmer<'a, S>>,
    contrast: Option<&'a Contrast<'a>>,
}

/// `symbols` is the text that `search` is for.
pub(super) fn rank<S: Symbol>(
    search: Search<'_>,
    symbols: &[S],
    wanted: Wanted,
    contrast: Option<&Contrast<'_>>,
) -> Result<Vec<Phrase>, Error> {
    let (corpus, budget) = (search.netfreq.corpus(), &search.budget());
    let search = search.within(budget);
    let mut tables = budget
        .record(BEST_ROWS, Ceiling::size_for(corpus) + contrast.map_or(0, Contrast::size_in_bytes));
    let ceiling = &search.with_room(|_| Ok(Ceiling::new(corpus)))?;
    // A row of two strands stands for two strings, which could be trimmed differently.
    let is_trimmed = wanted.is_trimmed && corpus.strands().is_none();
    let trimmer = is_trimmed
        .then(|| Trimmer::new(search.netfreq, symbols, ceiling.counts(), search.lists))
        .transpose()?;
    tables.record(
        tables.bytes()
            + trimmer.as_ref().map_or(0, |it| it.size_in_bytes() + search.lists_memory()),
    );
    Ranker { search, budget, symbols, wanted, ceiling, trimmer, contrast }.run()
}

impl<S: Symbol> Ranker<'_, S> {
    fn run(&self) -> Result<Vec<Phrase>, Error> {
        let mut best =
            TopK::with_order(self.wanted.count, |a: &Phrase, b: &Phrase| self.order(a, b));
        let (mut memory, mut held) = (self.budget.record(BEST_ROWS, 0), 0usize);
        self.for_each_part(|candidates| {
            let bounded =
                candidates.iter().enumerate().map(|(index, it)| (self.upper_bound(it), index));
            let mut uncounted = Vec::from_iter(bounded);
            let mut round_len = self.wanted.count.saturating_mul(8).max(FIRST_ROUND);
            loop {
                let least = best.cutoff().map_or(f64::NEG_INFINITY, |last| self.measure(last));
                uncounted.retain(|&(bound, _)| bound >= least);
                if uncounted.is_empty() || self.wanted.count == 0 {
                    break;
                }
                let affordable = (self.budget.room() / 8 / BYTES_PER_COUNTED).max(FIRST_ROUND);
                let first = uncounted.len().saturating_sub(round_len.min(affordable));
                uncounted.select_nth_unstable_by(first, |a, b| a.0.total_cmp(&b.0));
                let round =
                    Vec::from_iter(uncounted.drain(first..).map(|(_, index)| candidates[index]));
                let _round = self.budget.record(BEST_ROWS, round.len() * BYTES_PER_COUNTED);
                let mut phrases = self.count(&round)?;
                phrases.retain(|phrase| {
                    self.search.filter.accepts(&phrase.row) && self.measure(phrase) >= least
                });
                self.retain_whole(&mut phrases)?;
                held = (held + phrases.len()).min(self.wanted.count);
                memory.resize(TopK::<u8>::size_for(held) * size_of::<Phrase>())?;
                phrases.into_iter().for_each(|phrase| best.offer(phrase));
                best.trim();
                round_len = round_len.saturating_mul(16);
            }
            Ok(())
        })?;
        let mut phrases = best.into_sorted();
        self.complete(&mut phrases)?;
        Ok(phrases)
    }

    fn for_each_part(
        &self,
        mut sink: impl FnMut(Vec<Candidate>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self.wanted.by {
            // A plain ranking needs no other rows than the best.
            Some(by) if self.trimmer.is_none() && self.contrast.is_none() => {
                let rows = self.search.top_by(by, self.wanted.count)?;
                let _rows = self.budget.record(BEST_ROWS, 2 * rows.len() * size_of::<Candidate>());
                sink(rows.into_iter().map(Candidate::of_row).collect())
            }
            _ => for_each_part(self.search, self.symbols, self.trimmer.as_ref(), sink),
        }
    }

    fn measure(&self, phrase: &Phrase) -> f64 {
        self.wanted.by.map_or(0.0, |by| phrase.measure(by))
    }

    /// Of equals the longer comes first, and then the lexicographically smaller.
    fn order(&self, a: &Phrase, b: &Phrase) -> Ordering {
        let by_rank =
            || self.measure(b).total_cmp(&self.measure(a)).then(b.row.len().cmp(&a.row.len()));
        let by_rank = if self.wanted.by.is_some() { by_rank() } else { Ordering::Equal };
        by_rank.then_with(|| self.symbols[a.row.range()].cmp(&self.symbols[b.row.range()]))
    }

    fn upper_bound(&self, &Candidate { row, support, .. }: &Candidate) -> f64 {
        let count_of = |symbol: &S| self.ceiling.counts()[symbol.to_usize()] as usize;
        let freq = match row.freq() {
            0 => self.symbols[row.range()].iter().map(count_of).min().unwrap_or(0),
            known => known,
        };
        // Every measure of a comparison is highest if the other text lacks the string.
        let at_best = || self.contrast.map(|contrast| contrast.compare(freq, 0));
        // The margin is for rounding.
        (1.0 + 1e-12)
            * match self.wanted.by {
                None => 0.0,
                Some(RankBy::Nf) => row.nf() as f64,
                Some(RankBy::Freq) => freq as f64,
                Some(RankBy::Len) => row.len() as f64,
                Some(RankBy::Support) => support as f64,
                Some(RankBy::LogRatio) => at_best().map_or(0.0, |it| it.log_ratio.max(0.0)),
                Some(RankBy::Keyness) => at_best().map_or(0.0, |it| it.keyness),
                Some(RankBy::Score) => match at_best() {
                    Some(comparison) => comparison.score(support),
                    None => self.ceiling.of(&Row::new(row.start(), row.len(), support, freq)),
                },
            }
    }

    fn ranks_by_cohesion(&self) -> bool {
        self.wanted.by == Some(RankBy::Score) && self.contrast.is_none()
    }

    /// Finds out what the ranking needs to know about each candidate.
    fn count(&self, candidates: &[Candidate]) -> Result<Vec<Phrase>, Error> {
        let (corpus, monitor) = (self.search.netfreq.corpus(), self.search.monitor);
        let mut phrases =
            Vec::from_iter(candidates.iter().map(|&Candidate { row, support, .. }| Phrase {
                row,
                support,
                docs: 0,
                cohesion: 0.0,
                score: 0.0,
                comparison: None,
                group: None,
            }));
        if self.ranks_by_cohesion() {
            self.add_cohesions(&mut phrases)?;
            return Ok(phrases);
        }
        let unknown = Vec::from_iter(phrases.iter_mut().filter(|phrase| phrase.row.freq() == 0));
        let strings =
            Vec::from_iter(unknown.iter().map(|phrase| &self.symbols[phrase.row.range()]));
        let freqs = self
            .search
            .with_room(|memory| netfreq_score::frequencies(corpus, &strings, memory, monitor))?;
        unknown.into_iter().zip(freqs).for_each(|(phrase, freq)| set_freq(phrase, freq));
        if let Some(contrast) = self.contrast {
            let rows = rows_of(&phrases);
            let comparisons =
                self.search.with_room(|memory| contrast.compare_all(&rows, memory, monitor))?;
            for (phrase, comparison) in phrases.iter_mut().zip(comparisons) {
                (phrase.comparison, phrase.score) =
                    (Some(comparison), comparison.score(phrase.support));
            }
        }
        Ok(phrases)
    }

    /// Sets the frequency and the cohesion of each phrase, and the score if that follows from them.
    fn add_cohesions(&self, phrases: &mut [Phrase]) -> Result<(), Error> {
        let (corpus, monitor, rows) =
            (self.search.netfreq.corpus(), self.search.monitor, rows_of(phrases));
        let counted = self
            .search
            .with_room(|memory| netfreq_score::cohesions(corpus, &rows, memory, monitor))?;
        for (phrase, (freq, cohesion)) in phrases.iter_mut().zip(counted) {
            set_freq(phrase, freq);
            phrase.cohesion = cohesion;
            if self.contrast.is_none() {
                phrase.score =
                    Score::new(&Row::new(0, phrase.row.len(), phrase.support, freq), cohesion)
                        .score();
            }
        }
        Ok(())
    }

    /// Drops the strings that mostly begin or end inside a word or a grapheme cluster.
    fn retain_whole(&self, phrases: &mut Vec<Phrase>) -> Result<(), Error> {
        let Some(trimmer) = &self.trimmer else { return Ok(()) };
        let doubtful =
            Vec::from_iter(phrases.extract_if(.., |it| trimmer.may_be_partial(&it.row.range())));
        let mut whole = vec![0; doubtful.len()];
        for_each_occurrence(self.search, &rows_of(&doubtful), |index, _, range| {
            whole[index] += usize::from(trimmer.is_whole(&range));
        })?;
        let kept = doubtful
            .into_iter()
            .zip(whole)
            .filter(|(it, whole)| *whole > 1 && 2 * whole >= it.row.freq());
        phrases.extend(kept.map(|(phrase, _)| phrase));
        Ok(())
    }

    /// Adds what is wanted about the best phrases, but was not needed to rank them.
    fn complete(&self, phrases: &mut [Phrase]) -> Result<(), Error> {
        let _counting = self.budget.record(BEST_ROWS, phrases.len() * 2 * size_of::<Row>());
        if self.wanted.has_cohesion && !self.ranks_by_cohesion() {
            self.add_cohesions(phrases)?;
        }
        if self.wanted.has_docs {
            let mut latest = vec![None; phrases.len()];
            for_each_occurrence(self.search, &rows_of(phrases), |index, document, _| {
                phrases[index].docs +=
                    usize::from(latest[index].replace(document) != Some(document));
            })?;
        }
        Ok(())
    }
}

fn rows_of(phrases: &[Phrase]) -> Vec<Row> {
    phrases.iter().map(Phrase::row).collect()
}

fn set_freq(phrase: &mut Phrase, freq: usize) {
    phrase.row = Row::new(phrase.row.start(), phrase.row.len(), phrase.row.nf(), freq);
}
