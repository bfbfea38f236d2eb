//! The paper's table of SINGLE-NF query times, with the size of each structure.

use netfreq_core::Symbol;

use super::query_times::{CLASSES, QueryTimes, USUAL_PASSES};
use super::trial::Trial;
use super::workload::Workload;
use crate::report::{Cell, Table};
use crate::text::grouped;

pub fn tables<S: Symbol>(
    trial: &Trial<'_>,
    workload: &Workload<S>,
    times: &QueryTimes,
) -> [Table; 3] {
    [mix(trial, workload, &times.counts), means(trial, times), intervals(trial, times)]
}

fn means(trial: &Trial<'_>, QueryTimes { lines, counts, .. }: &QueryTimes) -> Table {
    let (paper, classes) = (trial.published_queries, CLASSES.map(|(name, _)| name));
    let mut table = Table::new("single-nf", trial.title("SINGLE-NF, microseconds a query"))
        .columns(&["algorithm"])
        .columns(&classes)
        .columns(&["build s", "bytes a symbol"])
        .published(classes.map(|class| format!("{} {class}", paper.name)));
    for line in lines {
        let times =
            line.times.iter().zip(counts).map(|(time, &all)| time.times(1e6).cell_among(all));
        let costs = [line.build_seconds, line.bytes_a_symbol].map(Cell::measured);
        let published = paper.times_of(line.name).into_iter().flatten().map(Cell::exact);
        table.row([Cell::text(line.name)].into_iter().chain(times).chain(costs).chain(published));
    }
    let (budget, counts) =
        (trial.budget(trial.corpus.len()), Vec::from_iter(counts.iter().map(grouped)));
    table.note(format!(
        "Means on one thread with 95% confidence intervals, over {} queries: the fastest of up to {} \
         passes, each from cold caches. The intervals allow for the choice of queries, and not for a \
         machine that drifts.",
        counts.join("; "),
        budget.runs.unwrap_or(USUAL_PASSES)
    ));
    if budget.allows_samples {
        table.note(format!(
            "Where a pass would take over {:.2} s, brackets give the size of a seeded sample that is \
             stratified by frequency.",
            budget.seconds
        ));
    }
    table.note("The paper suggests the hybrid, but does not measure it. Sizes include the text where it is kept.");
    table
}

fn intervals(trial: &Trial<'_>, QueryTimes { lines, counts, .. }: &QueryTimes) -> Table {
    let mut table =
        Table::new("single-nf-intervals", trial.title("SINGLE-NF, samples and intervals"))
            .columns(&["algorithm", "class", "queries", "sample", "mean µs", "95% from", "95% to"]);
    table.is_plotted = true;
    for line in lines {
        for ((time, &count), (class, _)) in
            line.times.iter().map(|time| time.times(1e6)).zip(counts).zip(CLASSES)
        {
            let names = [
                Cell::text(line.name),
                Cell::text(class),
                Cell::count(count),
                Cell::count(time.sample),
            ];
            table.row(
                names.into_iter().chain([time.mean, time.low(), time.high()].map(Cell::measured)),
            );
        }
    }
    table
}

fn mix<S: Symbol>(trial: &Trial<'_>, workload: &Workload<S>, counts: &[usize]) -> Table {
    let paper = trial.published_queries;
    let mut table = Table::new("queries", trial.title("Queries"))
        .columns(&["quantity", "value"])
        .published([paper.name.to_owned()]);
    let percent = |class: usize| Cell::measured(100.0 * counts[class] as f64 / counts[0] as f64);
    table.row([Cell::text("symbols indexed"), Cell::count(workload.indexed.len())]);
    table.row([Cell::text("queries"), Cell::count(counts[0]), Cell::count(paper.count)]);
    table.row([Cell::text("% with f ≥ 2"), percent(1), Cell::exact(paper.percent_repeated)]);
    table.row([Cell::text("% with nf > 0"), percent(2), Cell::exact(paper.percent_positive)]);
    table.row([Cell::text("mean frequency f"), Cell::measured(workload.mean_frequency())]);
    table.note(format!(
        "The first half of the text is indexed. Queries are {} of 5 to 35 symbols from the second.",
        workload.description
    ));
    table
}
