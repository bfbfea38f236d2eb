//! Calls the stages: plan the buckets, then scatter and solve them a round at a time.

use std::ops::Range;

use netfreq_core::{
    Corpus, Error, Monitor, Occurrences, Pages, Phase, Row, RowFilter, Symbol, with_text,
};
use netfreq_kernel::{Chosen, Kernel, with_kernel};

use crate::budget::Budget;
use crate::cuts::Cuts;
use crate::deep::Extender;
use crate::entry::{Entry, EntryFormat};
use crate::output::{Collector, Halt, Output, Selection};
use crate::plan::{Plan, spanning_rows};
use crate::scatter::Round;
use crate::schedule::Schedule;
use crate::shard::Shard;
use crate::solve::{Solver, solve_periodic};
use crate::tuning::Tuning;
use crate::view::View;
use crate::workers::spread_tasks;

/// All that the engine is given.
pub(crate) struct Job<'a> {
    pub(crate) corpus: &'a Corpus,
    pub(crate) filter: RowFilter,
    pub(crate) is_ordered: bool,
    pub(crate) shard: Shard,
    pub(crate) kernel: Chosen,
    pub(crate) budget: Budget,
    pub(crate) tuning: Tuning,
    pub(crate) monitor: &'a dyn Monitor,
    pub(crate) output: &'a dyn Output,
    pub(crate) occurrences: Option<&'a Occurrences>,
}

pub(crate) fn execute(job: &Job<'_>) -> Result<(), Error> {
    let outcome = with_text!(job.corpus, |text| {
        with_kernel!(job.kernel, |kernel| search(job, View::new(text, kernel)))
    });
    match outcome {
        Ok(()) | Err(Halt::Stopped) => Ok(()),
        Err(Halt::Failed(error)) => Err(error),
    }
}

fn search<S: Symbol, K: Kernel>(job: &Job<'_>, view: View<'_, S, K>) -> Result<(), Halt> {
    let Job { budget, tuning, monitor, output, .. } = job;
    let format = EntryFormat::new(&view)
        .ok_or(Error::TooLarge("a position and a symbol do not fit in 64 bits"))?;
    let cuts = Cuts::new(&view, job.shard);
    let plan = Plan::new(view, cuts, tuning, budget, *monitor)?;
    let schedule = Schedule::new(&plan, budget, tuning)?;

    let extender = Extender::new(view, tuning, schedule.cover);
    let selection = Selection::new(
        &extender,
        job.corpus.strands(),
        job.filter,
        job.is_ordered,
        cuts,
        job.occurrences,
    );
    let spanning = spanning_rows(
        &plan,
        job.corpus.strands(),
        |row| selection.select_spanning(row),
        job.occurrences,
    )?;
    let tasks = Tasks { plan: &plan, selection, spanning, output: *output, monitor: *monitor };

    let mut solvers: Vec<_> =
        (0..schedule.workers).map(|_| Solver::new(&extender, format, tuning)).collect();
    let mut entries = Pages::resident(schedule.largest_round)?;
    monitor.begin(Phase::Searching, Some(plan.suffixes(plan.selected.clone()) as u64));
    let mut first_task = 0;
    for round in schedule.rounds {
        Round::new(&plan, format, round.clone()).scatter(&mut entries, *monitor)?;
        let ranges: Vec<_> = plan.divide(round.clone(), tuning.task).collect();
        spread_tasks(&mut solvers, ranges.len(), *output, &|solver, index| {
            let buckets = ranges[index].clone();
            let entries = &entries[plan.suffixes(round.start..buckets.start)..];
            tasks.solve(first_task + index, buckets, entries, solver)
        })?;
        first_task += ranges.len();
    }
    let mut rest = Collector::new(&tasks.selection, *output, first_task);
    rest.push_selected(tasks.spanning_before(plan.selected.end..usize::MAX))?;
    rest.finish()
}

/// What the tasks of all rounds share.
struct Tasks<'a, S, K> {
    plan: &'a Plan<'a, S, K>,
    selection: Selection<'a, S, K>,
    /// The spanning rows that are selected, each with the bucket that it precedes.
    spanning: Vec<(usize, Row)>,
    output: &'a dyn Output,
    monitor: &'a dyn Monitor,
}

impl<S: Symbol, K: Kernel> Tasks<'_, S, K> {
    /// Solves some buckets, with whose entries `entries` begins.
    fn solve(
        &self,
        task: usize,
        buckets: Range<usize>,
        mut entries: &[Entry],
        solver: &mut Solver<'_, S, K>,
    ) -> Result<(), Halt> {
        self.monitor.check_cancelled()?;
        let (plan, selected) = (self.plan, &self.plan.selected);
        let mut collector = Collector::new(&self.selection, self.output, task);
        for bucket in buckets.clone() {
            collector.push_selected(self.spanning_before(bucket..bucket + 1))?;
            collector.check_cuts(bucket == selected.start || bucket + 1 == selected.end);
            let (own, shape);
            ((own, entries), shape) =
                (entries.split_at(plan.suffixes(bucket..bucket + 1)), plan.shape(bucket));
            match shape.period {
                None => solver.solve(own, shape, &mut collector)?,
                Some(period) => solve_periodic(solver, own, shape.shared, period, &mut collector)?,
            }
        }
        self.monitor.advance(plan.suffixes(buckets) as u64);
        collector.finish()
    }

    fn spanning_before(&self, buckets: Range<usize>) -> impl Iterator<Item = Row> {
        let start = self.spanning.partition_point(|&(bucket, _)| bucket < buckets.start);
        let rows = self.spanning[start..].iter();
        rows.take_while(move |(bucket, _)| buckets.contains(bucket)).map(|&(_, row)| row)
    }
}
