//! The paper's table of ALL-NF times, and its comparison with asking for each string.

use std::sync::Arc;

use anyhow::{Result, ensure};
use netfreq_algorithms::{AllMethod, AugmentedSuffixArray, Crl, SingleNf};
use netfreq_core::{Symbol, Text};
use rayon::prelude::*;

use super::Trial;
use super::published::NYT_QUERYING_EACH_STRING;
use super::queries::Queries;
use super::strings::{Found, fingerprint, report, report_by_partition};
use super::timing::timed;
use super::workload::Exam;
use crate::report::{Cell, Table, grouped};

/// In the order of the published figures, which lack the last.
const TASKS: [[&str; 3]; 6] = [
    ["build", "SA, LCP and LF", "O(n)"],
    ["extract", "Algorithm 2", "O(L)"],
    ["extract", "Algorithm 3", "O(N)"],
    ["report", "Algorithm 2", "O(L + n)"],
    ["report", "Algorithm 3", "O(n)"],
    ["report, with no build", "partition (not from the paper)", ""],
];

pub fn tables<S: Symbol>(
    trial: &Trial<'_>,
    text: Text<'_, S>,
    strings: &[Found],
) -> Result<[Table; 2]> {
    let (runs, expected) = (trial.args.runs_or(5), fingerprint(strings.iter().copied()));
    let (mut totals, mut arrays) = ([0.0; TASKS.len()], None);
    for run in 1..=runs {
        trial.step(format_args!("ALL-NF, run {run} of {runs}"));
        drop(arrays.take());
        let (built, seconds) = timed(|| AugmentedSuffixArray::<S, u32>::new(trial.corpus));
        let built = &*arrays.insert(built?);
        totals[0] += seconds;
        for (index, method) in [AllMethod::Hash, AllMethod::Stack].into_iter().enumerate() {
            let name = TASKS[1 + index][1];
            let (multiset, seconds) = timed(|| method.extract(built));
            let extracted = fingerprint(multiset.iter().map(|(range, nf)| Found::new(range, nf)));
            ensure!(extracted == expected, "{name} extracts other strings than both report");
            totals[1 + index] += seconds;
            drop(multiset);

            let (pieces, seconds) = timed(|| report(method, built));
            ensure!(
                fingerprint(pieces.into_iter().flatten()) == expected,
                "runs of {name} disagree"
            );
            totals[3 + index] += seconds;
        }
        let (pieces, seconds) = timed(|| report_by_partition(trial.corpus));
        ensure!(fingerprint(pieces?.into_iter().flatten()) == expected, "partition disagrees");
        totals[5] += seconds;
    }
    let means = totals.map(|total| total / runs as f64);
    let crl = Crl::new(Arc::new(arrays.expect("there is at least one run")))?;
    Ok([times(trial, &means, runs), querying_each(trial, &crl, text, strings, &means)?])
}

fn times(trial: &Trial<'_>, means: &[f64], runs: usize) -> Table {
    let (published, first) = (&trial.published, trial.published[0]);
    let mut table = Table::new("all-nf", trial.title("ALL-NF"))
        .columns(&["task", "approach", "cost", "seconds", "ns a symbol"])
        .published(published.iter().map(|paper| format!("{} s", paper.name)))
        .published([format!("{} ns a symbol", first.name)]);
    for (index, (names, &seconds)) in TASKS.iter().zip(means).enumerate() {
        let mut cells = names.map(Cell::text).to_vec();
        cells.extend([seconds, seconds * 1e9 / trial.corpus.len() as f64].map(Cell::measured));
        if let Some(theirs) = first.all_nf.get(index) {
            cells.extend(published.iter().map(|paper| Cell::exact(paper.all_nf[index])));
            cells.push(Cell::measured(theirs * 1e9 / first.symbols as f64));
        }
        table.row(cells);
    }
    table.note(format!(
        "The whole text; mean of {runs} run(s) on {} thread(s). Extract fills a \
         hash table; report fills a list of (start, length, nf).",
        rayon::current_num_threads()
    ));
    table
}

fn querying_each<S: Symbol>(
    trial: &Trial<'_>,
    crl: &Crl<S, u32>,
    text: Text<'_, S>,
    strings: &[Found],
    means: &[f64],
) -> Result<Table> {
    trial.step("asking CRL for the strings that ALL-NF found");
    let exam = Exam::sample(
        text,
        strings,
        trial.by_scale(20_000, 500_000, usize::MAX),
        trial.args.data.seed,
    );
    let on_all_threads = |queries: &Queries<S>, answers: &mut Vec<usize>| {
        let answer = |index| crl.net_frequency(queries.get(index));
        (0..queries.len()).into_par_iter().map(answer).collect_into_vec(answers);
    };
    let querying = exam.time("CRL", &on_all_threads)? * strings.len() as f64;

    let nyt = trial.published.iter().find(|paper| paper.name == "NYT");
    let mut table =
        Table::new("each-string", trial.title("ALL-NF against querying each of its strings"))
            .columns(&["method", "seconds", "querying takes this many times as long"])
            .published(nyt.map(|_| "NYT s".to_owned()));
    let cells = [Cell::text("CRL, given the strings"), Cell::measured(querying), Cell::Empty];
    table.row(cells.into_iter().chain(nyt.map(|_| Cell::exact(NYT_QUERYING_EACH_STRING))));
    for index in 1..5 {
        let [task, approach, _] = TASKS[index];
        let figures = [means[index], querying / means[index]].map(Cell::measured);
        let cells = [Cell::text(format!("{task} by {approach}"))].into_iter().chain(figures);
        table.row(cells.chain(nyt.map(|paper| Cell::exact(paper.all_nf[index]))));
    }
    table.note(format!(
        "CRL answered {} of the {} strings, in random order and on the same threads; its time is \
         scaled to all of them. No row includes building.",
        grouped(exam.answers.len()),
        grouped(strings.len())
    ));
    Ok(table)
}
