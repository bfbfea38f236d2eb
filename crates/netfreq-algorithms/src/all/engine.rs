//! ALL-NF from a corpus to its results.

use std::fmt;
use std::ops::{ControlFlow, Range};

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{
    Batch, Corpus, Error, Monitor, Occurrences, Phase, Position, Row, RowFilter, Stats, Symbol,
    Text, Unmonitored, parallel, with_text,
};
use netfreq_sa::Backend;
use rayon::prelude::*;

use super::footprint::{Footprint, Load};
use super::method::{AllMethod, select};
use super::ranked_row::RankedRow;
use super::ranks::pieces;
use crate::sizes::{array_size, tables_size};

/// How many batches each thread maps between two turns of the sink.
const BATCHES_A_THREAD: usize = 4;

/// A batch of rows, and the most that the project's writers make of it.
const BATCH_SIZE: usize = Batch::MAX_ROWS * size_of::<Row>() + (2 << 20);

/// Builds the augmented suffix array of a corpus and runs one [`AllMethod`] on it.
///
/// It picks the symbol and position types itself. Every task can fail with
/// [`Error::MemoryLimit`], [`Error::OutOfMemory`] or [`Error::Cancelled`]; the suffix sort cannot be interrupted.
#[derive(Clone, Copy)]
#[must_use]
pub struct AllNf<'a> {
    corpus: &'a Corpus,
    method: AllMethod,
    filter: RowFilter,
    backend: Backend,
    wide: bool,
    memory_limit: usize,
    reserved: usize,
    monitor: &'a dyn Monitor,
}

/// What to compute. An enum keeps the six instances of the algorithms out of callers' code.
enum Task<'a> {
    Stats(&'a mut Stats),
    Occurrences(&'a Occurrences),
    SortedRows(&'a mut dyn FnMut(&[Row]) -> ControlFlow<()>),
}

impl<'a> AllNf<'a> {
    /// A run of `method` on `corpus` that keeps every row.
    pub fn new(corpus: &'a Corpus, method: AllMethod) -> Self {
        let (filter, backend) = Default::default();
        Self {
            corpus,
            method,
            filter,
            backend,
            wide: false,
            memory_limit: usize::MAX,
            reserved: 0,
            monitor: &Unmonitored,
        }
    }

    /// Keeps only the rows that `filter` accepts.
    pub fn filter(self, filter: RowFilter) -> Self {
        Self { filter, ..self }
    }

    /// Sorts the suffixes with `backend`.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Uses 64-bit positions even on a text that does not need them.
    pub fn wide_positions(self, wide: bool) -> Self {
        Self { wide, ..self }
    }

    /// Keeps the corpus and the run within `bytes`, or refuses: at once if the arrays do not fit,
    /// and otherwise when they show how many rows there are.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Leaves so many `bytes` of the memory limit to the caller.
    pub fn reserved(self, bytes: usize) -> Self {
        Self { reserved: bytes, ..self }
    }

    /// Reports progress to `monitor`, which may cancel the run.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The bytes that the three arrays take, on top of the corpus. Sorted rows add five positions
    /// each, and [`AllMethod::Hash`] a table for the piece that each thread is on.
    pub fn least_memory(&self) -> usize {
        3 * if self.wide { 8 * self.corpus.text_len() } else { array_size(self.corpus) }
    }

    /// What is left of the limit besides the arrays and `more`.
    fn spare(&self, more: usize) -> Result<usize, Error> {
        let own = self.corpus.size_in_bytes() + self.least_memory() + more;
        let (needed, limit) = (own.saturating_add(self.reserved), self.memory_limit);
        limit.checked_sub(needed).ok_or(Error::MemoryLimit { needed, limit })
    }

    /// The same once `loads` have what they need.
    fn spare_with<S: Symbol, P: Position>(
        &self,
        loads: &[Load],
        task: &Task<'_>,
    ) -> Result<usize, Error> {
        let Footprint { working, rows } = Footprint::of::<S, P>(self.method, loads);
        self.spare(working + if matches!(task, Task::SortedRows(_)) { rows } else { 0 })
    }

    /// The totals over the rows, which are neither ordered nor kept.
    ///
    /// # Errors
    /// If memory runs out or the run is cancelled.
    pub fn stats(&self) -> Result<Stats, Error> {
        let mut stats = Stats::default();
        self.run(Task::Stats(&mut stats))?;
        Ok(stats)
    }

    /// The net occurrences of the rows.
    ///
    /// # Errors
    /// If memory runs out or the run is cancelled.
    pub fn occurrences(&self) -> Result<Occurrences, Error> {
        let set = Occurrences::new(self.corpus.given_text_len())?;
        self.run(Task::Occurrences(&set))?;
        Ok(set)
    }

    /// The rows in lexicographic order.
    ///
    /// # Errors
    /// If memory runs out or the run is cancelled.
    pub fn rows(&self) -> Result<Vec<Row>, Error> {
        let mut all = Vec::new();
        self.run(Task::SortedRows(&mut |rows| {
            all.extend_from_slice(rows);
            ControlFlow::Continue(())
        }))?;
        Ok(all)
    }

    /// Runs `map` on batches of rows on all threads, and hands its results to `sink` in
    /// lexicographic order. `Break` ends the run early, with `Ok`.
    ///
    /// # Errors
    /// If memory runs out or the run is cancelled.
    pub fn for_each_batch<T: Send>(
        &self,
        map: impl Fn(Batch<'_>) -> T + Sync,
        mut sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        self.run(Task::SortedRows(&mut |rows| {
            let batches: Vec<Batch<'_>> = Batch::split(rows).collect();
            batches.chunks(batches_at_once()).try_for_each(|batches| {
                let mapped: Vec<T> = parallel::map(batches, |&batch| map(batch));
                mapped.into_iter().try_for_each(&mut sink)
            })
        }))
    }

    fn run(&self, task: Task<'_>) -> Result<(), Error> {
        if self.wide || self.corpus.text_len() > u32::MAX_LEN {
            with_text!(self.corpus, |text| self.run_on::<_, u64>(text, task))
        } else {
            with_text!(self.corpus, |text| self.run_on::<_, u32>(text, task))
        }
    }

    fn run_on<S: Symbol, P: Position>(&self, _: Text<'_, S>, task: Task<'_>) -> Result<(), Error> {
        let Self { corpus, method, filter, .. } = *self;
        self.monitor.check_cancelled()?;
        self.spare(tables_size(corpus))?;
        self.monitor.begin(Phase::Sorting, None);
        let arrays = AugmentedSuffixArray::<S, P>::with_backend(self.corpus, self.backend)?;
        let pieces = pieces(&arrays);
        // Under a generous limit there is no need to count.
        let uncounted = Vec::from_iter(pieces.iter().map(Load::at_most));
        let spare = self.spare_with::<S, P>(&uncounted, &task).or_else(|_| {
            let counted = parallel::map(&pieces, |piece| Load::counted(&arrays, piece.clone()));
            self.spare_with::<S, P>(&counted, &task)
        })?;
        self.monitor.begin(Phase::Searching, Some(self.corpus.len() as u64));
        match task {
            Task::Stats(total) => {
                let totals = self.map_pieces(pieces, |piece| {
                    let mut stats = Stats::default();
                    let mut add = |row| {
                        select(corpus, filter, &row).into_iter().for_each(|row| stats += &row)
                    };
                    match filter.needs_freq() {
                        true => method.rank_piece(&arrays, piece, |ranked| add(ranked.row())),
                        false => method.report_piece(&arrays, piece, |first, nf| {
                            add(Row::new(first.start, first.len(), nf, 0))
                        }),
                    }
                    stats
                })?;
                totals.into_iter().for_each(|stats| *total += stats);
            }
            Task::Occurrences(set) => {
                self.map_pieces(pieces, |piece| method.mark_piece(&arrays, piece, filter, set))?;
            }
            Task::SortedRows(sink) => {
                let sorted = self.map_pieces(pieces, |piece| {
                    let mut rows = Vec::new();
                    method.rank_piece(&arrays, piece, |ranked| {
                        let with_nf =
                            |row: Row| RankedRow { nf: P::from_usize(row.nf()), ..ranked };
                        rows.extend(select(corpus, filter, &ranked.row()).map(with_nf));
                    });
                    rows.par_sort_unstable();
                    rows
                })?;
                drop(arrays);
                let batches = (spare / BATCH_SIZE).clamp(1, batches_at_once());
                let mut rows = sorted.into_iter().flatten().map(|ranked| ranked.row());
                self.deliver(&mut rows, batches, sink)?;
            }
        }
        Ok(())
    }

    fn map_pieces<T: Send>(
        &self,
        pieces: Vec<Range<usize>>,
        work: impl Fn(Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let monitored = |piece: Range<usize>| {
            self.monitor.check_cancelled()?;
            let result = work(piece.clone());
            self.monitor.advance(piece.len() as u64);
            Ok(result)
        };
        parallel::map(pieces, monitored).into_iter().collect()
    }

    fn deliver(
        &self,
        rows: &mut impl Iterator<Item = Row>,
        batches: usize,
        sink: &mut dyn FnMut(&[Row]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut window = Vec::new();
        loop {
            self.monitor.check_cancelled()?;
            window.clear();
            window.extend(rows.take(batches * Batch::MAX_ROWS));
            if window.is_empty() || sink(&window).is_break() {
                return Ok(());
            }
        }
    }
}

fn batches_at_once() -> usize {
    BATCHES_A_THREAD * rayon::current_num_threads()
}

impl fmt::Debug for AllNf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("AllNf").field("corpus", self.corpus).field("method", &self.method))
            .field("filter", &self.filter)
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}
