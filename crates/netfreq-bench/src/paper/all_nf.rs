//! The paper's table of ALL-NF times, and its comparison with asking for each string.

use std::sync::Arc;

use anyhow::Result;
use netfreq_algorithms::{AugmentedSuffixArray, Crl, SingleNf};
use netfreq_core::Symbol;
use rayon::prelude::*;

use super::costs;
use super::estimate::Estimate;
use super::published::NYT_QUERYING_EACH_STRING;
use super::queries::Queries;
use super::strings::{Found, shuffled_sample};
use super::task_times::{TASKS, TaskTimes};
use super::trial::Trial;
use super::workload::Exam;
use crate::progress::{expect, guessed};
use crate::report::{Cell, Table};
use crate::text::grouped;

/// The parts in which the strings are asked for, whose spread gives the interval.
const PARTS: usize = 50;

pub fn times(trial: &Trial<'_>, times: &TaskTimes) -> Table {
    let (published, first) = (&trial.published, trial.published[0]);
    let mut table = Table::new("all-nf", trial.title("ALL-NF"))
        .columns(&["task", "approach", "cost", "seconds", "ns a symbol"])
        .published(published.iter().map(|paper| format!("{} s", paper.name)))
        .published([format!("{} ns a symbol", first.name)]);
    for (index, (names, time)) in TASKS.iter().zip(times).enumerate() {
        let mut cells = names.map(Cell::text).to_vec();
        cells.extend([
            time.cell(&format!(" ({})", time.sample)),
            Cell::measured(time.mean * 1e9 / trial.corpus.len() as f64),
        ]);
        if let Some(theirs) = first.all_nf.get(index) {
            cells.extend(published.iter().map(|paper| Cell::exact(paper.all_nf[index])));
            cells.push(Cell::measured(theirs * 1e9 / first.symbols as f64));
        }
        table.row(cells);
    }
    table.note(format!(
        "The whole text on {} thread(s): means with 95% confidence intervals, over the runs in brackets. \
         Extract fills a hash table; report fills a list of (start, length, nf).",
        rayon::current_num_threads()
    ));
    table
}

/// The seconds that CRL would take for all `strings`, from as many as fit the budget.
pub fn time_querying<S: Symbol>(
    trial: &Trial<'_>,
    arrays: AugmentedSuffixArray<S, u32>,
    strings: &[Found],
) -> Result<Estimate> {
    trial.step("asking CRL for the strings that ALL-NF found");
    let (arrays, n) = (Arc::new(arrays), trial.corpus.len());
    let crl = guessed("building CRL", (n, costs::LISTING), || Crl::new(arrays.clone())).0?;
    let on_all_threads = |queries: &Queries<S>, answers: &mut Vec<usize>| {
        let answer = |index| crl.net_frequency(queries.get(index));
        (0..queries.len()).into_par_iter().map(answer).collect_into_vec(answers);
    };
    let chosen =
        shuffled_sample(strings, trial.by_scale(20_000, 500_000, usize::MAX), trial.args.data.seed);
    let (budget, mut means, mut asked, mut seconds) = (trial.budget(n), Vec::new(), 0, 0.0);
    for part in chosen.chunks(chosen.len().div_ceil(PARTS).max(10_000)) {
        let left = means.last().map_or(1e-6, |mean| *mean) * (chosen.len() - asked) as f64;
        expect("asking CRL", if budget.allows_samples { left.min(budget.seconds) } else { left });
        let mean = Exam::of_strings(arrays.text(), part).time("CRL", &on_all_threads)?;
        means.push(mean);
        (asked, seconds) = (asked + part.len(), seconds + mean * part.len() as f64);
        if budget.allows_samples && seconds > budget.seconds {
            break;
        }
    }
    Ok(Estimate { mean: seconds / asked as f64, sample: asked, ..Estimate::of_runs(&means) }
        .times(strings.len() as f64))
}

pub fn against_querying(
    trial: &Trial<'_>,
    times: &TaskTimes,
    querying: Estimate,
    strings: usize,
) -> Table {
    let nyt = trial.published.iter().find(|paper| paper.name == "NYT");
    let mut table =
        Table::new("each-string", trial.title("ALL-NF against querying each of its strings"))
            .columns(&["method", "seconds", "querying takes this many times as long"])
            .published(nyt.map(|_| "NYT s".to_owned()));
    let cells = [Cell::text("CRL, given the strings"), querying.cell(""), Cell::Empty];
    table.row(cells.into_iter().chain(nyt.map(|_| Cell::exact(NYT_QUERYING_EACH_STRING))));
    for index in 1..5 {
        let [task, approach, _] = TASKS[index];
        let figures = [times[index].mean, querying.mean / times[index].mean].map(Cell::measured);
        let cells = [Cell::text(format!("{task} by {approach}"))].into_iter().chain(figures);
        table.row(cells.chain(nyt.map(|paper| Cell::exact(paper.all_nf[index]))));
    }
    table.note(format!(
        "CRL answered {} of the {} strings, in random order and on the same threads; its time is \
         scaled to all of them. No row includes building.",
        grouped(querying.sample),
        grouped(strings)
    ));
    table
}
