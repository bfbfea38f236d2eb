//! The paper's table of SINGLE-NF query times, with the size of each structure.

use anyhow::Result;
use netfreq_algorithms::SingleMethod;
use netfreq_core::{Section, Symbol};

use super::timing::timed;
use super::workload::{Answerer, Built, Exam, Workload, one_by_one};
use super::{Trial, dictionary};
use crate::report::{Cell, Table, grouped};

const CLASSES: [&str; 3] = ["all", "f ≥ 2", "nf > 0"];

pub fn tables<S: Symbol>(trial: &Trial<'_>, workload: &Workload<S>) -> Result<[Table; 2]> {
    let Workload { exam, frequencies, indexed, .. } = workload;
    let all = || 0..exam.answers.len();
    let classes = [
        exam.subset(all()),
        exam.subset(all().filter(|&at| frequencies[at] >= 2)),
        exam.subset(all().filter(|&at| exam.answers[at] > 0)),
    ];
    let paper = trial.published_queries.name;
    let table = Table::new("single-nf", trial.title("SINGLE-NF, microseconds a query"))
        .columns(&["algorithm"])
        .columns(&CLASSES)
        .columns(&["build s", "bytes a symbol"])
        .published(CLASSES.map(|class| format!("{paper} {class}")));
    let mut rows = Rows { trial, table, symbols: indexed.len() };

    let runs = trial.args.runs_or(3);
    let [crl, asa, hybrid] = &workload.augmented;
    rows.add_structure(crl, &classes, runs)?;
    rows.add_structure(asa, &classes, runs)?;
    let sample = trial.by_scale(1000, 10_000, 100_000);
    let samples = classes.each_ref().map(|class| class.subset(0..sample.min(class.answers.len())));
    for (name, method) in [("HSA", SingleMethod::Hsa), ("CSA", SingleMethod::Csa)] {
        let (structure, seconds) = timed(|| method.build(indexed));
        rows.add_structure(&Built { name, structure: structure?, seconds }, &samples, 1)?;
    }
    rows.add_structure(hybrid, &classes, runs)?;

    let (built, seconds) = timed(|| dictionary::build(indexed));
    let built = built?;
    let cost = (seconds, built.size_in_bytes() + indexed.section(Section::Text).len());
    let name = "dictionary (not from the paper)";
    rows.add(name, cost, &classes, runs, &dictionary::one_by_one(&built))?;
    let name = "dictionary, batched (not from the paper)";
    rows.add(name, cost, &classes, runs, &dictionary::batched(&built))?;

    let mut table = rows.table;
    table.note(format!(
        "Means on one thread, in the fastest pass of {runs}, each from cold caches. HSA and CSA make one \
         pass over a sample: the first {} queries of each column.",
        grouped(sample)
    ));
    table.note("The paper suggests the hybrid, but does not measure it. Sizes include the text where it is kept.");
    Ok([mix(trial, workload, &classes), table])
}

struct Rows<'a> {
    trial: &'a Trial<'a>,
    table: Table,
    symbols: usize,
}

impl Rows<'_> {
    fn add_structure<S: Symbol>(
        &mut self,
        built: &Built<S>,
        classes: &[Exam<S>; 3],
        runs: usize,
    ) -> Result<()> {
        let cost = (built.seconds, built.structure.size_in_bytes());
        self.add(built.name, cost, classes, runs, &one_by_one(&*built.structure))
    }

    fn add<S: Symbol>(
        &mut self,
        name: &str,
        (build_seconds, bytes): (f64, usize),
        classes: &[Exam<S>; 3],
        runs: usize,
        answer: &Answerer<'_, S>,
    ) -> Result<()> {
        self.trial.step(format_args!("SINGLE-NF by {name}"));
        let mut cells = vec![Cell::text(name)];
        for class in classes {
            cells.push(Cell::measured(class.time(name, runs, answer)? * 1e6));
        }
        cells.extend([build_seconds, bytes as f64 / self.symbols as f64].map(Cell::measured));
        let published =
            self.trial.published_queries.times.iter().filter(|(theirs, _)| *theirs == name);
        cells.extend(published.flat_map(|(_, times)| times.map(Cell::exact)));
        self.table.row(cells);
        Ok(())
    }
}

fn mix<S: Symbol>(trial: &Trial<'_>, workload: &Workload<S>, classes: &[Exam<S>; 3]) -> Table {
    let paper = trial.published_queries;
    let mut table = Table::new("queries", trial.title("Queries"))
        .columns(&["quantity", "value"])
        .published([paper.name.to_owned()]);
    let [all, repeated, positive] = classes.each_ref().map(|class| class.answers.len());
    let percent = |count: usize| Cell::measured(100.0 * count as f64 / all as f64);
    let mean_frequency = workload.frequencies.iter().sum::<usize>() as f64 / all as f64;
    table.row([Cell::text("symbols indexed"), Cell::count(workload.indexed.len())]);
    table.row([Cell::text("queries"), Cell::count(all), Cell::count(paper.count)]);
    table.row([Cell::text("% with f ≥ 2"), percent(repeated), Cell::exact(paper.percent_repeated)]);
    table.row([
        Cell::text("% with nf > 0"),
        percent(positive),
        Cell::exact(paper.percent_positive),
    ]);
    table.row([Cell::text("mean frequency f"), Cell::measured(mean_frequency)]);
    table.note(format!(
        "The first half of the text is indexed. Queries are {} of 5 to 35 symbols from the second.",
        workload.description
    ));
    table
}
