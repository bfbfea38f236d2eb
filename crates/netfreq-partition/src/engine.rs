//! Runs the stages: plan the buckets, then scatter and solve them a round at a time.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::{Error, Monitor, Occurrences, Pages, Phase, Row, Symbol, Text, with_text};

use crate::Partition;
use crate::budget::Budget;
use crate::entry::Entry;
use crate::kernel::{Kernel, Portable};
use crate::ordered::{Output, WAITING_WEIGHT};
use crate::plan::{Plan, Round};
use crate::solve::{Collector, Extender, Halt, Matches, Selection, Solver};
use crate::tuning::Tuning;
use crate::view::{View, bits_for};

/// What a thread needs whatever its buckets: its stack, its rows, its mapped batches, and
/// its cache of matches.
const THREAD_BYTES: usize = (2 << 20) + 4 * WAITING_WEIGHT + Matches::PEAK_BYTES;

pub(crate) fn run(
    options: &Partition<'_>,
    output: &dyn Output,
    occurrences: Option<&Occurrences>,
) -> Result<(), Error> {
    let budget = Budget::new(options.corpus, options.memory_limit, options.reserved)?;
    let (text_len, threads) = (options.corpus.text_len(), rayon::current_num_threads());
    let tuning = (options.tuning.clone())
        .unwrap_or_else(|| Tuning::new(text_len, threads, options.shard.count(), &budget));
    let engine = Engine { options, budget, tuning, output, occurrences };
    match with_text!(options.corpus, |text| engine.choose_kernel(text)) {
        Ok(()) | Err(Halt::Stopped) => Ok(()),
        Err(Halt::Failed(error)) => Err(error),
    }
}

pub(crate) fn check_cancelled(monitor: &dyn Monitor) -> Result<(), Error> {
    if monitor.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}

struct Engine<'a> {
    options: &'a Partition<'a>,
    budget: Budget,
    tuning: Tuning,
    output: &'a dyn Output,
    occurrences: Option<&'a Occurrences>,
}

/// What the threads of all rounds share.
struct Search<'a, S, K> {
    plan: &'a Plan<'a, S, K>,
    selection: Selection<'a, S, K>,
    /// The spanning rows that are selected, each with the bucket that it precedes.
    spanning: Vec<(usize, Row)>,
    output: &'a dyn Output,
    monitor: &'a dyn Monitor,
}

impl Engine<'_> {
    fn choose_kernel<S: Symbol>(&self, text: Text<'_, S>) -> Result<(), Halt> {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = crate::kernel::Avx512::detect().filter(|_| !self.tuning.portable) {
            return self.run(View::new(text, kernel));
        }
        self.run(View::new(text, Portable))
    }

    fn run<S: Symbol, K: Kernel>(&self, view: View<'_, S, K>) -> Result<(), Halt> {
        let Partition { filter, shard, monitor, .. } = *self.options;
        if bits_for(view.len) + view.bits > u64::BITS {
            return Err(Error::TooLarge("a position and a symbol do not fit in 64 bits").into());
        }
        let cuts = shard.cuts(&view);
        let plan = Plan::new(view, cuts, &self.tuning, &self.budget, monitor)?;
        let extender = Extender::new(view, &self.tuning, self.budget.cover());
        let selection = Selection::new(&extender, filter, cuts, self.occurrences);
        let spanning = plan.spanning_rows(|row| selection.admits(row), self.occurrences)?;
        let search = Search { plan: &plan, selection, spanning, output: self.output, monitor };

        let (workers, round_len) = self.divide_memory(&plan, extender.peak_bytes())?;
        let mut solvers: Vec<_> =
            (0..workers).map(|_| Solver::new(&extender, &self.tuning)).collect();
        let mut buffer = Pages::zeroed(round_len)?;
        monitor.begin(Phase::Searching, Some(plan.suffixes(plan.selected()) as u64));
        let mut next_task = 0;
        for buckets in plan.divide(plan.selected(), round_len) {
            let round = Round::scatter(&plan, buckets.clone(), &mut buffer, monitor)?;
            let tasks: Vec<_> = plan.divide(buckets, self.tuning.task).collect();
            search.solve_round(&round, &tasks, next_task, &mut solvers)?;
            next_task += tasks.len();
        }
        let mut rest = Collector::new(&search.selection, self.output, next_task);
        rest.extend(search.spanning_before(plan.selected().end..usize::MAX))?;
        rest.finish()
    }

    /// The number of threads that solve buckets, and the most suffixes in a round.
    fn divide_memory<S: Symbol, K: Kernel>(
        &self,
        plan: &Plan<'_, S, K>,
        cover_bytes: usize,
    ) -> Result<(usize, usize), Error> {
        let (largest, total) = (plan.largest_bucket(), plan.suffixes(plan.selected()));
        let worker_bytes = THREAD_BYTES + largest * Solver::<S, K>::BYTES_PER_SUFFIX;
        let shared_bytes = plan.size_in_bytes() + cover_bytes;
        let least_round = largest.max(total / 256);
        self.budget.require(shared_bytes + worker_bytes + least_round * size_of::<Entry>())?;

        let free = self.budget.after(shared_bytes);
        let useful = rayon::current_num_threads().min(total.div_ceil(self.tuning.task));
        let workers = (free / 4 * 3 / worker_bytes).min(useful).max(1);
        let room =
            (free.saturating_sub(workers * worker_bytes) / size_of::<Entry>()).max(least_round);
        let room = room.min(self.tuning.round.max(largest));
        // Rounds of equal size touch fewer pages than full ones and a short one.
        let rounds = total.div_ceil(room.max(1)).max(1);
        Ok((workers, room.min(total.div_ceil(rounds) + largest)))
    }
}

/// Releases the other threads if this one fails or panics.
struct StopOnDrop<'a>(&'a dyn Output);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

impl<'a, S: Symbol, K: Kernel> Search<'a, S, K> {
    fn solve_round(
        &self,
        round: &Round<'_>,
        tasks: &[Range<usize>],
        first_task: usize,
        solvers: &mut [Solver<'_, S, K>],
    ) -> Result<(), Halt> {
        let taken = AtomicUsize::new(0);
        let work = |solver: &mut Solver<'_, S, K>| {
            let guard = StopOnDrop(self.output);
            loop {
                let index = taken.fetch_add(1, Relaxed);
                let Some(buckets) = tasks.get(index) else { break };
                self.solve_task(round, buckets.clone(), first_task + index, solver)?;
            }
            std::mem::forget(guard);
            Ok(())
        };
        // Plain threads, because they block on one another, which the jobs of a pool must not.
        std::thread::scope(|scope| {
            let (own, others) = solvers.split_first_mut().expect("there is a worker");
            // A thread that the system refuses only costs time.
            let spawn =
                |solver| std::thread::Builder::new().spawn_scoped(scope, || work(solver)).ok();
            let threads: Vec<_> = others.iter_mut().filter_map(spawn).collect();
            threads.into_iter().fold(work(own), |outcome, thread| {
                match thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                    failure @ Err(Halt::Failed(_)) => failure,
                    other => outcome.and(other),
                }
            })
        })
    }

    fn solve_task(
        &self,
        round: &Round<'_>,
        buckets: Range<usize>,
        task: usize,
        solver: &mut Solver<'_, S, K>,
    ) -> Result<(), Halt> {
        check_cancelled(self.monitor)?;
        let selected = self.plan.selected();
        let mut collector = Collector::new(&self.selection, self.output, task);
        let mut bucket = Vec::new();
        for index in buckets.clone() {
            collector.extend(self.spanning_before(index..index + 1))?;
            collector.check_cuts(index == selected.start || index + 1 == selected.end);
            bucket.clear();
            bucket.extend(round.entries(index));
            solver.solve(&bucket, self.plan.shape(index), &mut collector)?;
        }
        self.monitor.advance(self.plan.suffixes(buckets) as u64);
        collector.finish()
    }

    fn spanning_before(&self, buckets: Range<usize>) -> impl Iterator<Item = Row> {
        let start = self.spanning.partition_point(|&(bucket, _)| bucket < buckets.start);
        let rows = self.spanning[start..].iter();
        rows.take_while(move |(bucket, _)| buckets.contains(bucket)).map(|&(_, row)| row)
    }
}
