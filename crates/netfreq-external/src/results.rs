//! Reads the results of a job.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;
use std::sync::Mutex;

use netfreq_core::{Monitor, Phase, Row, Stats};
use netfreq_io::{Error, Extract};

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

/// A row that is less than those that it beats: by its key, its length, and its place in the order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    rank: (Reverse<u64>, Reverse<usize>, usize, usize),
    figures: [usize; 3],
    spelled: Box<[u8]>,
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
    fn reduce<T: Default>(
        &self,
        visit: impl Fn(&mut T, usize, Found<'_>) -> Result<(), Error> + Sync,
        join: impl FnMut(T) + Send,
    ) -> Result<(), Error> {
        let (text, plan, join) = (self.job.text(), self.plan()?, Mutex::new(join));
        self.monitor.begin(Phase::Merging, Some(self.parts.len() as u64));
        spread(text.workspace.sizes.threads, self.parts.len(), &|index| {
            let (part, mut sum) = (self.parts.start + index, T::default());
            rows::for_each_row(text, plan, (part, self.monitor), |found| {
                visit(&mut sum, part, found)
            })?;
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
        let add = |sums: &mut Vec<Stats>, _, Found { row, .. }: Found<'_>| {
            sums.resize(sums.len().max(row.len() + 1), Stats::default());
            sums[row.len()] += &row;
            Ok(())
        };
        self.reduce(add, |sums| {
            let sums = sums.into_iter().enumerate().filter(|(_, sum)| sum.strings() > 0);
            sums.for_each(|(len, sum)| *totals.entry(len).or_default() += sum);
        })?;
        Ok(totals)
    }

    /// Hands `sink` the `n` rows with the highest `key`; of equals the longer first, and then in order.
    ///
    /// # Errors
    /// As [`stats_by_length`](Self::stats_by_length), or if so many rows do not fit in memory.
    pub fn top(
        &self,
        (n, key): (usize, fn(&Row) -> u64),
        wanted: Wanted,
        mut sink: impl FnMut(Extract) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut best, limit) =
            (Vec::<Ranked>::new(), self.job.text().workspace.sizes.memory.max(1 << 20) / 4);
        let offer = |(heap, seen, size): &mut (BinaryHeap<Ranked>, usize, usize),
                     part,
                     Found { spelled, row }: Found<'_>| {
            let rank = (Reverse(key(&row)), Reverse(row.len()), part, *seen);
            *seen += 1;
            if heap.len() < n || heap.peek().is_some_and(|worst| rank < worst.rank) {
                let size_of = |spelled: &[u8]| size_of::<Ranked>() + spelled.len();
                *size += size_of(spelled);
                heap.push(Ranked {
                    rank,
                    figures: [row.start(), row.nf(), row.freq()],
                    spelled: spelled.into(),
                });
                *size -= (heap.len() > n)
                    .then(|| heap.pop())
                    .flatten()
                    .map_or(0, |worst| size_of(&worst.spelled));
            }
            match *size > limit {
                true => Err(netfreq_core::Error::TooLarge(
                    "so many of the best rows do not fit in memory; ask for fewer, or allow more",
                )
                .into()),
                false => Ok(()),
            }
        };
        self.reduce(offer, |(heap, ..)| {
            best.extend(heap);
            best.sort_unstable();
            best.truncate(n);
        })?;
        let mut extractor = Extractor::new(self.job.text(), wanted, &mut sink)?;
        for Ranked { rank: (_, Reverse(len), ..), figures: [place, nf, freq], spelled } in best {
            extractor.push(Row::new(place, len, nf, freq), 0, |builder| {
                Ok(push_spelled(&spelled, builder)?)
            })?;
        }
        extractor.flush()
    }
}

impl std::fmt::Debug for Results<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Results").field("parts", &self.parts).finish_non_exhaustive()
    }
}
