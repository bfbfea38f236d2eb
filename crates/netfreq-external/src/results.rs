//! Reads the results of a job.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use netfreq_core::Error::TooLarge;
use netfreq_core::{Extract, Monitor, Phase, Rank, Row, Stats, TopK};
use netfreq_files::Error;

use crate::extractor::{Extractor, Wanted};
use crate::job::{Job, Method};
use crate::place::Place;
use crate::rows::Found;
use crate::spans::{Span, spans_starting_in};
use crate::threads::run_tasks;
use crate::workspace::Workspace;

/// Some consecutive parts of the results of a [`Job`] whose stages have run.
///
/// Each method fails if a file is damaged, the job is cancelled, or a sink fails.
#[derive(Clone)]
pub struct Results<'a> {
    job: &'a Job,
    parts: Range<usize>,
    monitor: &'a dyn Monitor,
}

impl Job {
    /// Some parts of the results, once all stages have run.
    pub fn results<'a>(&'a self, parts: Range<usize>, monitor: &'a dyn Monitor) -> Results<'a> {
        Results { job: self, parts, monitor }
    }
}

/// A row with its string. Better rows come first in this type's order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    rank: Rank,
    /// Spelled strings sort as their symbols do.
    spelled: Box<[u8]>,
    place: Place,
    nf: usize,
    freq: usize,
}

impl Ranked {
    /// Its memory, including the allocator's header for the string.
    fn size_in_bytes(&self) -> usize {
        Self::size_for(self.spelled.len())
    }

    fn size_for(spelled_len: usize) -> usize {
        size_of::<Self>() + spelled_len.max(16) + 16
    }
}

impl Workspace {
    /// The most rows that [`Results::top`] can hold, if their strings are short.
    pub fn most_best_rows(&self) -> usize {
        self.best_rows_in_all() / Ranked::size_for(0)
    }

    /// The memory for the best rows of one part.
    fn best_rows_of_part(&self) -> usize {
        self.sizes.memory.max(1 << 20) / 3
    }

    fn best_rows_in_all(&self) -> usize {
        self.best_rows_of_part() / 2 * 3 * self.sizes.threads
    }
}

/// The best rows of one part.
struct Best {
    rows: TopK<Ranked>,
    /// An upper bound on their memory.
    size: usize,
}

impl Results<'_> {
    /// Passes the results to `sink` in order, in batches. Only rows have an `nf` and a `freq`.
    ///
    /// # Errors
    /// See [`Results`].
    pub fn for_each_extract(
        &self,
        wanted: Wanted,
        mut sink: impl FnMut(Extract) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let text = self.job.text();
        let mut extractor = Extractor::new(text, wanted, &mut sink)?;
        self.monitor.begin(Phase::Writing, Some(self.parts.len() as u64));
        for part in self.parts.clone() {
            let mut pieces = text.group(part, self.job.parts());
            match &self.job.method {
                Method::Rows(search) => {
                    search.for_each_row(text, part, self.monitor, |found| extractor.push_row(found))
                }
                Method::Occurrences(search) => pieces.try_for_each(|piece| {
                    let ranges = search.occurrences_in(text, piece)?.into_iter();
                    let spans = ranges.map(|range| Span { range, source: Place::default() });
                    self.monitor.check_cancelled()?;
                    extractor.push_spans(&text.pieces[piece], spans)
                }),
                &Method::Spans { has_sources, .. } => pieces.try_for_each(|piece| {
                    let spans = spans_starting_in(text, has_sources, piece)?;
                    self.monitor.check_cancelled()?;
                    extractor.push_spans(&text.pieces[piece], spans.into_iter())
                }),
            }?;
            self.monitor.advance(1);
        }
        extractor.flush()
    }

    /// Folds the rows of each part with `visit`, in parallel, and passes each part's total to `join`.
    fn reduce<T>(
        &self,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, Found<'_>) -> Result<(), Error> + Sync,
        join: impl FnMut(T) + Send,
    ) -> Result<(), Error> {
        let Method::Rows(search) = &self.job.method else {
            return Err(Error::Options("only rows can be summed or ranked".to_owned()));
        };
        let (text, join) = (self.job.text(), Mutex::new(join));
        self.monitor.begin(Phase::Merging, Some(self.parts.len() as u64));
        run_tasks(text.workspace.sizes.threads, self.parts.len(), &|index| {
            let (part, mut sum) = (self.parts.start + index, start());
            search.for_each_row(text, part, self.monitor, |found| visit(&mut sum, found))?;
            join.lock().expect("a panic is passed on")(sum);
            self.monitor.advance(1);
            Ok(())
        })
    }

    /// The totals over the rows of each length that has any.
    ///
    /// # Errors
    /// See [`Results`]. [`Error::Options`] unless the question is for rows.
    pub fn stats_by_length(&self) -> Result<BTreeMap<usize, Stats>, Error> {
        let mut totals = BTreeMap::<usize, Stats>::new();
        let add = |sums: &mut Vec<Stats>, Found { row, .. }: Found<'_>| {
            sums.resize(sums.len().max(row.len() + 1), Stats::default());
            sums[row.len()] += &row;
            Ok(())
        };
        self.reduce(Vec::new, add, |sums| {
            let sums = sums.into_iter().enumerate().filter(|(_, sum)| sum.strings() > 0);
            sums.for_each(|(len, sum)| *totals.entry(len).or_default() += sum);
        })?;
        Ok(totals)
    }

    /// Passes `sink` the `n` rows with the highest `measure`, in the order of their [`Rank`]s.
    ///
    /// # Errors
    /// As [`stats_by_length`](Self::stats_by_length), or if `n` rows do not fit in memory.
    pub fn top(
        &self,
        n: usize,
        measure: fn(&Row) -> u64,
        wanted: Wanted,
        mut sink: impl FnMut(Extract) -> Result<(), Error>,
    ) -> Result<(), Error> {
        const TOO_MANY: &str =
            "so many of the best rows do not fit in memory; ask for fewer, or allow more memory";
        let workspace = &self.job.text().workspace;
        let (limit, total_limit) = (workspace.best_rows_of_part(), workspace.best_rows_in_all());
        let size_of_best =
            |rows: &mut TopK<Ranked>| rows.trim().iter().map(Ranked::size_in_bytes).sum::<usize>();
        let offer = |best: &mut Best, Found { spelled, place, row }: Found<'_>| {
            let rank = Rank::new(measure(&row), row.len());
            // The rows come in lexicographic order, so an earlier one wins a tie.
            if best.rows.cutoff().is_some_and(|cutoff| rank >= cutoff.rank) {
                return Ok(());
            }
            let ranked =
                Ranked { rank, spelled: spelled.into(), place, nf: row.nf(), freq: row.freq() };
            best.size += ranked.size_in_bytes();
            best.rows.offer(ranked);
            if best.size > limit + limit / 8 {
                best.size = size_of_best(&mut best.rows);
                if best.size > limit {
                    return Err(TooLarge(TOO_MANY).into());
                }
            }
            Ok(())
        };
        let (mut best, mut fits) = (TopK::new(n), true);
        let join = |part: Best| {
            if fits {
                part.rows.into_sorted().into_iter().for_each(|row| best.offer(row));
                fits = size_of_best(&mut best) <= total_limit;
            }
        };
        self.reduce(|| Best { rows: TopK::new(n), size: 0 }, offer, join)?;
        if !fits {
            return Err(TooLarge(TOO_MANY).into());
        }
        let mut extractor = Extractor::new(self.job.text(), wanted, &mut sink)?;
        for Ranked { rank, spelled, place, nf, freq } in best.into_sorted() {
            let row = Row::new(0, rank.string_len(), nf, freq);
            extractor.push_row(Found { spelled: &spelled, place, row })?;
        }
        extractor.flush()
    }
}

impl std::fmt::Debug for Results<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Results").field("parts", &self.parts).finish_non_exhaustive()
    }
}
