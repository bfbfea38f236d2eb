//! Reads the results of a job.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use netfreq_core::{Extract, Monitor, Phase, Rank, Row, Stats, TopK};
use netfreq_files::Error;

use crate::extractor::{Extractor, Wanted};
use crate::job::{Job, Method};
use crate::rows::{self, Found, Plan};
use crate::spans::{Span, spans_starting_in};
use crate::spelling::{Speller, push_spelled};
use crate::threads::spread;

/// Some consecutive parts of the results of a [`Job`] whose stages have run.
///
/// Each method fails if a file is damaged or it is cancelled, and passes on what a sink returns.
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
    place: usize,
    nf: usize,
    freq: usize,
}

impl Ranked {
    /// With the allocator's header for the string.
    fn size_in_bytes(&self) -> usize {
        size_of::<Self>() + self.spelled.len().max(16) + 16
    }
}

/// The best rows of one part.
struct Best {
    rows: TopK<Ranked>,
    /// An upper bound on their memory.
    size: usize,
}

impl Results<'_> {
    /// Hands `sink` the results in order, some at a time. The `nf` and `freq` of a range are 0.
    ///
    /// # Errors
    /// See [`Results`].
    pub fn for_each_extract(
        &self,
        wanted: Wanted,
        mut sink: impl FnMut(Extract) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (text, mut extractor) =
            (self.job.text(), Extractor::new(self.job.text(), wanted, &mut sink)?);
        self.monitor.begin(Phase::Writing, Some(self.parts.len() as u64));
        for part in self.parts.clone() {
            let mut pieces = text.group(part, self.job.parts());
            match &self.job.method {
                Method::Rows(plan) => rows::for_each_row(
                    text,
                    plan,
                    (part, self.monitor),
                    |Found { spelled, row }| {
                        extractor.push(row, 0, |builder| Ok(push_spelled(spelled, builder)?))
                    },
                ),
                Method::Occurrences(plan) => pieces.try_for_each(|piece| {
                    let ranges = rows::occurrences_in(text, plan, piece)?.into_iter();
                    self.extract_ranges(
                        piece,
                        ranges.map(|range| Span { range, source: 0 }),
                        wanted,
                        &mut extractor,
                    )
                }),
                &Method::Spans { has_sources, .. } => pieces.try_for_each(|piece| {
                    self.extract_ranges(
                        piece,
                        spans_starting_in(text, has_sources, piece)?.into_iter(),
                        wanted,
                        &mut extractor,
                    )
                }),
            }?;
            self.monitor.advance(1);
        }
        extractor.flush()
    }

    fn extract_ranges(
        &self,
        piece: usize,
        ranges: impl ExactSizeIterator<Item = Span>,
        wanted: Wanted,
        extractor: &mut Extractor<'_>,
    ) -> Result<(), Error> {
        self.monitor.check_cancelled()?;
        let (text, piece) = (self.job.text(), &self.job.text().pieces[piece]);
        let corpus = (wanted.strings && ranges.len() > 0).then(|| text.load(piece)).transpose()?;
        let speller = corpus.as_ref().map(Speller::new);
        for Span { range: Range { start, end }, source } in ranges {
            extractor.push(
                Row::new(2 * start, end - start, 0, 0),
                source,
                |builder| match &speller {
                    Some(speller) if end <= piece.own.end => {
                        Ok(speller.copy(piece.local(start..end), builder)?)
                    }
                    _ => text.copy(start..end, builder),
                },
            )?;
        }
        Ok(())
    }

    /// Has `visit` sum up the rows of each part on the workspace's threads, and `join` take the sums.
    fn reduce<T>(
        &self,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, Found<'_>) -> Result<(), Error> + Sync,
        join: impl FnMut(T) + Send,
    ) -> Result<(), Error> {
        let (text, plan, join) = (self.job.text(), self.plan()?, Mutex::new(join));
        self.monitor.begin(Phase::Merging, Some(self.parts.len() as u64));
        spread(text.workspace.sizes.threads, self.parts.len(), &|index| {
            let (part, mut sum) = (self.parts.start + index, start());
            rows::for_each_row(text, plan, (part, self.monitor), |found| visit(&mut sum, found))?;
            join.lock().expect("a panic is passed on")(sum);
            self.monitor.advance(1);
            Ok(())
        })
    }

    fn plan(&self) -> Result<&Plan, Error> {
        match &self.job.method {
            Method::Rows(plan) => Ok(plan),
            _ => Err(Error::Options("only rows can be summed or ranked".to_owned())),
        }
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

    /// Hands `sink` the `n` rows with the highest `measure`, in the order of their [`Rank`]s.
    ///
    /// # Errors
    /// As [`stats_by_length`](Self::stats_by_length), or if so many rows do not fit in memory.
    pub fn top(
        &self,
        n: usize,
        measure: fn(&Row) -> u64,
        wanted: Wanted,
        mut sink: impl FnMut(Extract) -> Result<(), Error>,
    ) -> Result<(), Error> {
        const TOO_MANY: &str =
            "so many of the best rows do not fit in memory; ask for fewer, or allow more memory";
        let limit = self.job.text().workspace.sizes.memory.max(1 << 20) / 3;
        let total_limit = limit / 2 * 3 * self.job.text().workspace.sizes.threads;
        let offer = |best: &mut Best, Found { spelled, row }: Found<'_>| {
            let rank = Rank::new(measure(&row), row.len());
            // The rows come in lexicographic order, so an earlier one wins a tie.
            if best.rows.cutoff().is_some_and(|cutoff| rank >= cutoff.rank) {
                return Ok(());
            }
            let ranked = Ranked {
                rank,
                spelled: spelled.into(),
                place: row.start(),
                nf: row.nf(),
                freq: row.freq(),
            };
            best.size += ranked.size_in_bytes();
            best.rows.offer(ranked);
            if best.size > limit + limit / 8 {
                best.size = best.rows.trim().iter().map(Ranked::size_in_bytes).sum();
                if best.size > limit {
                    return Err(netfreq_core::Error::TooLarge(TOO_MANY).into());
                }
            }
            Ok(())
        };
        let (mut best, mut fits) = (TopK::new(n), true);
        self.reduce(
            || Best { rows: TopK::new(n), size: 0 },
            offer,
            |part| {
                if fits {
                    part.rows.into_sorted().into_iter().for_each(|row| best.offer(row));
                    fits =
                        best.trim().iter().map(Ranked::size_in_bytes).sum::<usize>() <= total_limit;
                }
            },
        )?;
        if !fits {
            return Err(netfreq_core::Error::TooLarge(TOO_MANY).into());
        }
        let mut extractor = Extractor::new(self.job.text(), wanted, &mut sink)?;
        for Ranked { rank, spelled, place, nf, freq } in best.into_sorted() {
            let row = Row::new(place, rank.string_len(), nf, freq);
            extractor.push(row, 0, |builder| Ok(push_spelled(&spelled, builder)?))?;
        }
        extractor.flush()
    }
}

impl std::fmt::Debug for Results<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Results").field("parts", &self.parts).finish_non_exhaustive()
    }
}
