//! Times the ALL-NF tasks on a corpus, and checks that all find the same strings.

use anyhow::{Result, ensure};
use netfreq_algorithms::{AllMethod, AugmentedSuffixArray};
use netfreq_core::{Corpus, Symbol};

use super::costs;
use super::estimate::Estimate;
use super::strings::{Found, fingerprint, report, report_by_partition};
use super::trial::Budget;
use crate::progress::guessed;

pub const USUAL_RUNS: usize = 5;

/// All runs of one task may take so many budgets.
pub const BUDGETS_A_TASK: f64 = 10.0;

/// The task, the approach and its cost, in the order of the published figures, which lack the last.
pub const TASKS: [[&str; 3]; 6] = [
    ["build", "SA, LCP and LF", "O(n)"],
    ["extract", "Algorithm 2", "O(L)"],
    ["extract", "Algorithm 3", "O(N)"],
    ["report", "Algorithm 2", "O(L + n)"],
    ["report", "Algorithm 3", "O(n)"],
    ["report, with no build", "partition (not from the paper)", ""],
];

const BUILD: usize = 0;
const PARTITION: usize = 5;
pub const EXTRACT: [usize; 2] = [1, 2];
pub const REPORT: [usize; 2] = [3, 4];

/// The seconds of each of [`TASKS`].
pub type TaskTimes = [Estimate; TASKS.len()];

/// The times, and what the last run has left.
pub struct Timed<S> {
    pub times: TaskTimes,
    pub strings: Vec<Found>,
    pub arrays: AugmentedSuffixArray<S, u32>,
}

/// The seconds of each task's runs so far.
struct Runs {
    seconds: [Vec<f64>; TASKS.len()],
    symbols: usize,
    budget: Budget,
}

impl Runs {
    /// Two runs would give an interval too wide to use.
    fn is_due(&self, task: usize) -> bool {
        let Some(&first) = self.seconds[task].first() else { return true };
        let runs = self.budget.runs(USUAL_RUNS, first);
        self.seconds[task].len() < if runs == 2 && self.budget.runs.is_none() { 3 } else { runs }
    }

    fn time<T>(&mut self, task: usize, cost: f64, work: impl FnOnce() -> T) -> T {
        let ([name, approach, _], number) = (TASKS[task], self.seconds[task].len() + 1);
        let (result, seconds) =
            guessed(format_args!("{name}, {approach}, run {number}"), (self.symbols, cost), work);
        self.seconds[task].push(seconds);
        result
    }
}

/// A task cannot be sampled, so it runs once at least, and again within [`BUDGETS_A_TASK`].
pub fn measure<S: Symbol>(corpus: &Corpus, budget: Budget) -> Result<Timed<S>> {
    let mut runs = Runs {
        seconds: Default::default(),
        symbols: corpus.len(),
        budget: budget.times(BUDGETS_A_TASK),
    };
    let by_partition =
        |runs: &mut Runs| runs.time(PARTITION, costs::PARTITIONING, || report_by_partition(corpus));
    let build = |runs: &mut Runs| {
        runs.time(BUILD, costs::ARRAYS, || AugmentedSuffixArray::<S, u32>::new(corpus))
    };
    let strings = by_partition(&mut runs)?.concat();
    let expected = fingerprint(strings.iter().copied());
    let check = |task: usize, found: u64| {
        ensure!(found == expected, "{} disagrees with the partition engine", TASKS[task][1]);
        Ok(())
    };
    let mut arrays = build(&mut runs)?;
    // The tasks take turns, as machines drift.
    while (0..TASKS.len()).any(|task| runs.is_due(task)) {
        for (index, method) in [AllMethod::Hash, AllMethod::Stack].into_iter().enumerate() {
            let (extract, report_task) = (EXTRACT[index], REPORT[index]);
            if runs.is_due(extract) {
                let multiset = runs.time(extract, costs::TRAVERSING, || method.extract(&arrays));
                check(
                    extract,
                    fingerprint(multiset.iter().map(|(range, nf)| Found::new(range, nf))),
                )?;
            }
            if runs.is_due(report_task) {
                let pieces = runs.time(report_task, costs::TRAVERSING, || report(method, &arrays));
                check(report_task, fingerprint(pieces.into_iter().flatten()))?;
            }
        }
        if runs.is_due(PARTITION) {
            check(PARTITION, fingerprint(by_partition(&mut runs)?.into_iter().flatten()))?;
        }
        if runs.is_due(BUILD) {
            drop(arrays);
            arrays = build(&mut runs)?;
        }
    }
    Ok(Timed { times: runs.seconds.map(|runs| Estimate::of_runs(&runs)), strings, arrays })
}
