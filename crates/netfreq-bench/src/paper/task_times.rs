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

/// The task, the approach and its cost, in the order of the published figures, which lack the last.
pub const TASKS: [[&str; 3]; 6] = [
    ["build", "SA, LCP and LF", "O(n)"],
    ["extract", "Algorithm 2", "O(L)"],
    ["extract", "Algorithm 3", "O(N)"],
    ["report", "Algorithm 2", "O(L + n)"],
    ["report", "Algorithm 3", "O(n)"],
    ["report, with no build", "partition (not from the paper)", ""],
];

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

/// A task cannot be sampled, so each has the `budget` of all its usual runs, and makes one at least.
pub fn measure<S: Symbol>(corpus: &Corpus, budget: Budget) -> Result<Timed<S>> {
    let mut seconds: [Vec<f64>; TASKS.len()] = Default::default();
    loop {
        let (strings, arrays) = run(corpus, &mut seconds)?;
        let first_run = seconds.iter().map(|runs| runs[0]).sum();
        if seconds[0].len()
            >= budget.times((USUAL_RUNS * TASKS.len()) as f64).runs(USUAL_RUNS, first_run)
        {
            return Ok(Timed {
                times: seconds.map(|runs| Estimate::of_runs(&runs)),
                strings,
                arrays,
            });
        }
    }
}

fn run<S: Symbol>(
    corpus: &Corpus,
    seconds: &mut [Vec<f64>],
) -> Result<(Vec<Found>, AugmentedSuffixArray<S, u32>)> {
    let number = seconds[0].len() + 1;
    let what = |task: usize| format!("run {number}: {}, {}", TASKS[task][0], TASKS[task][1]);
    let [by_partition, of_arrays, of_pass] =
        [costs::PARTITIONING, costs::ARRAYS, costs::TRAVERSING].map(|ns| (corpus.len(), ns));

    let (pieces, time) = guessed(what(5), by_partition, || report_by_partition(corpus));
    seconds[5].push(time);
    let strings = pieces?.concat();
    let expected = fingerprint(strings.iter().copied());
    let (arrays, time) =
        guessed(what(0), of_arrays, || AugmentedSuffixArray::<S, u32>::new(corpus));
    seconds[0].push(time);
    let arrays = arrays?;
    for (index, method) in [AllMethod::Hash, AllMethod::Stack].into_iter().enumerate() {
        let (multiset, time) = guessed(what(EXTRACT[index]), of_pass, || method.extract(&arrays));
        seconds[EXTRACT[index]].push(time);
        let extracted = fingerprint(multiset.iter().map(|(range, nf)| Found::new(range, nf)));
        drop(multiset);
        let (pieces, time) = guessed(what(REPORT[index]), of_pass, || report(method, &arrays));
        seconds[REPORT[index]].push(time);
        let (reported, name) = (fingerprint(pieces.into_iter().flatten()), TASKS[REPORT[index]][1]);
        ensure!(
            [extracted, reported] == [expected; 2],
            "{name} disagrees with the partition engine"
        );
    }
    Ok((strings, arrays))
}
