//! Each algorithm on ever longer prefixes, with the published points.

use anyhow::Result;
use netfreq_core::{Corpus, Symbol, Text, with_text};

use super::estimate::Estimate;
use super::query_times::{CLASSES, DICTIONARY, QueryTimes};
use super::task_times::{self, TASKS, TaskTimes};
use super::trial::{Budget, Trial};
use super::workload::Workload;
use crate::data::corpus::prefix;
use crate::report::{Axis, Cell, Plot, Series, Shape, Table};

const STRUCTURES: [&str; 6] = ["CRL", "ASA", "hybrid", "HSA", "CSA", DICTIONARY];
const TASK_NAMES: [&str; TASKS.len()] =
    ["build", "extract 2", "extract 3", "report 2", "report 3", "partition"];

/// Each prefix is so many times as long as the one before, so all cost a third of the whole.
pub const GROWTH: usize = 4;

/// The experiments on one prefix.
pub struct Point {
    pub symbols: usize,
    pub queries: QueryTimes,
    pub tasks: TaskTimes,
}

/// From a million symbols, or for a short text from a sixteenth, to before the whole.
pub fn prefix_lengths(whole: usize) -> Vec<usize> {
    let first = if whole >= 2_000_000 { 1_000_000 } else { (whole / (GROWTH * GROWTH)).max(1000) };
    let shorter = std::iter::successors(Some(whole / GROWTH), |len| Some(len / GROWTH));
    let mut lengths = Vec::from_iter(shorter.take_while(|&len| len >= 2 * first));
    lengths.extend((first < whole).then_some(first));
    lengths.reverse();
    lengths
}

pub fn query_count(trial: &Trial<'_>) -> usize {
    trial.query_count() / 3
}

/// The times of all queries.
pub fn time_queries(trial: &Trial<'_>, corpus: &Corpus) -> Result<QueryTimes> {
    fn on<S: Symbol>(
        trial: &Trial<'_>,
        [whole, half]: [&Corpus; 2],
        _: Text<'_, S>,
    ) -> Result<QueryTimes> {
        let (seed, budget) = (trial.args.data.seed, trial.budget(whole.len()).times(0.5));
        let workload = Workload::<S>::new(whole, half, query_count(trial), seed)?;
        QueryTimes::measure(&workload, &CLASSES[..1], budget, seed)
    }
    let half = prefix(corpus, corpus.len() / 2)?;
    with_text!(half, |text| on(trial, [corpus, &half], text))
}

/// One run, unless the user asked for more, and the number of strings.
pub fn time_tasks(trial: &Trial<'_>, corpus: &Corpus) -> Result<(TaskTimes, usize)> {
    fn on<S: Symbol>(
        corpus: &Corpus,
        _: Text<'_, S>,
        budget: Budget,
    ) -> Result<(TaskTimes, usize)> {
        task_times::measure::<S>(corpus, budget).map(|timed| (timed.times, timed.strings.len()))
    }
    with_text!(corpus, |text| on(corpus, text, trial.budget(corpus.len()).times(0.0)))
}

pub fn present(trial: &Trial<'_>, points: &[Point]) -> ([Table; 2], [Plot; 2]) {
    let query_time =
        |point: &Point, index: usize| point.queries.line(STRUCTURES[index]).times[0].times(1e6);
    let task_time = |point: &Point, index: usize| point.tasks[index];

    let names = STRUCTURES.map(|name| name.split(' ').next().unwrap_or(name));
    let mut queries =
        Table::new("scale-single-nf", trial.title("SINGLE-NF by length, microseconds a query"))
            .columns(&["n", "mean frequency"])
            .columns(&names)
            .columns(&["HSA / CRL"]);
    let mut tasks = Table::new("scale-all-nf", trial.title("ALL-NF by length, seconds"))
        .columns(&["n"])
        .columns(&TASK_NAMES);
    for point in points {
        let times = (0..STRUCTURES.len())
            .map(|index| query_time(point, index).cell_among(point.queries.counts[0]));
        let ratio = Cell::measured(query_time(point, 3).mean / query_time(point, 0).mean);
        queries.row(
            [Cell::count(point.symbols), Cell::measured(point.queries.mean_frequency)]
                .into_iter()
                .chain(times)
                .chain([ratio]),
        );
        tasks.row(
            [Cell::count(point.symbols)].into_iter().chain(point.tasks.map(|time| time.cell(""))),
        );
    }
    queries.note("Each row is the whole experiment on the first n symbols, over all queries. Brackets give the size of a sample.");
    tasks.note("2 and 3 are the paper's algorithms. The dictionary and the partition engine are not from the paper.");

    let series = |names: &[&str],
                  time: &dyn Fn(&Point, usize) -> Estimate,
                  published: &dyn Fn(usize) -> Vec<(f64, f64)>| {
        let one = |(index, name): (usize, &&str)| Series {
            published: published(index),
            ..Series::new(
                name,
                points
                    .iter()
                    .map(|point| (point.symbols as f64, time(point, index).mean))
                    .collect(),
            )
        };
        names.iter().enumerate().map(one).collect()
    };
    let paper = trial.published_queries;
    let published_query = |index: usize| {
        Vec::from_iter(paper.times_of(names[index]).map(|times| (paper.symbols() as f64, times[0])))
    };
    let published_task = |index: usize| {
        paper
            .data_sets()
            .filter_map(|data| Some((data.symbols as f64, *data.all_nf.get(index)?)))
            .collect()
    };
    let plot = |table: &Table, title: &str, y: &str, series| Plot {
        id: table.id.clone(),
        title: format!("{title} by the length of the text"),
        subtitle: trial.label.to_owned(),
        x: Axis::logarithmic("symbols (log scale)"),
        y: Axis::logarithmic(y),
        shape: Shape::Lines,
        series,
    };
    let plots = [
        plot(
            &queries,
            "SINGLE-NF",
            "mean query time (µs, log scale)",
            series(&names, &query_time, &published_query),
        ),
        plot(
            &tasks,
            "ALL-NF",
            "seconds (log scale)",
            series(&TASK_NAMES, &task_time, &published_task),
        ),
    ];
    ([queries, tasks], plots)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_grow_from_a_million() {
        assert_eq!(prefix_lengths(448_000_000), [1_000_000, 7_000_000, 28_000_000, 112_000_000]);
        assert_eq!(prefix_lengths(160_000), [10_000, 40_000]);
        assert!(prefix_lengths(1000).is_empty());
    }
}
