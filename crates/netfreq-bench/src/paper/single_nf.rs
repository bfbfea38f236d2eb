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
    let mut table = Table::new("single-nf", trial.title("SINGLE-NF, microseconds a query"))
        .columns(&["algorithm"])
        .columns(&CLASSES)
        .columns(&["build s", "bytes a symbol"])
        .published(CLASSES.map(|class| format!("{paper} {class}")));
    let mut race = |entrants: &[Entrant<'_, S>], classes: &[Exam<S>; 3], runs| -> Result<()> {
        for (entrant, times) in entrants.iter().zip(time_in_turn(trial, entrants, classes, runs)?) {
            let cost = [entrant.build_seconds, entrant.bytes as f64 / indexed.len() as f64];
            let mut cells = vec![Cell::text(entrant.name)];
            cells.extend(times.into_iter().chain(cost).map(Cell::measured));
            let published =
                trial.published_queries.times.iter().find(|(name, _)| *name == entrant.name);
            cells.extend(published.into_iter().flat_map(|(_, times)| times.map(Cell::exact)));
            table.row(cells);
        }
        Ok(())
    };

    let runs = trial.args.runs_or(3);
    race(&workload.augmented.each_ref().map(Entrant::of), &classes, runs)?;

    let sample = trial.by_scale(1000, 10_000, 100_000);
    let samples = classes.each_ref().map(|class| class.subset(0..sample.min(class.answers.len())));
    for (name, method) in [("HSA", SingleMethod::Hsa), ("CSA", SingleMethod::Csa)] {
        let (structure, seconds) = timed(|| method.build(indexed));
        race(&[Entrant::of(&Built { name, structure: structure?, seconds })], &samples, 1)?;
    }

    let (built, build_seconds) = timed(|| dictionary::build(indexed));
    let built = built?;
    let bytes = built.size_in_bytes() + indexed.section(Section::Text).len();
    let entrant = |name, answer| Entrant { name, build_seconds, bytes, answer };
    let entrants = [
        entrant("dictionary (not from the paper)", Box::new(dictionary::one_by_one(&built))),
        entrant("dictionary, batched (not from the paper)", Box::new(dictionary::batched(&built))),
    ];
    race(&entrants, &classes, runs)?;

    table.note(format!(
        "Means on one thread, in the fastest pass of {runs}, each from cold caches. HSA and CSA make one \
         pass over a sample: the first {} queries of each column.",
        grouped(sample)
    ));
    table.note("The paper suggests the hybrid, but does not measure it. Sizes include the text where it is kept.");
    Ok([mix(trial, workload, &classes), table])
}

/// A row of the table.
struct Entrant<'a, S> {
    name: &'static str,
    build_seconds: f64,
    bytes: usize,
    answer: Box<Answerer<'a, S>>,
}

impl<'a, S: Symbol> Entrant<'a, S> {
    fn of(built: &'a Built<S>) -> Self {
        let (bytes, answer) = (built.structure.size_in_bytes(), one_by_one(&*built.structure));
        Self { name: built.name, build_seconds: built.seconds, bytes, answer: Box::new(answer) }
    }
}

/// Each entrant's microseconds a query in each class. They take turns, as machines drift.
fn time_in_turn<S: Symbol>(
    trial: &Trial<'_>,
    entrants: &[Entrant<'_, S>],
    classes: &[Exam<S>; 3],
    runs: usize,
) -> Result<Vec<[f64; 3]>> {
    let names: Vec<_> = entrants.iter().map(|entrant| entrant.name).collect();
    trial.step(format_args!("SINGLE-NF by {}", names.join("; ")));
    let mut fastest = vec![[f64::NAN; 3]; entrants.len()];
    for (index, class) in classes.iter().enumerate() {
        for _ in 0..runs {
            for (entrant, fastest) in entrants.iter().zip(&mut fastest) {
                let seconds = class.time(entrant.name, &entrant.answer)?;
                fastest[index] = fastest[index].min(seconds * 1e6);
            }
        }
    }
    Ok(fastest)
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
