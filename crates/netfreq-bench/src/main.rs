//! The experiment runner behind `cargo xtask bench` and `cargo xtask datasets`.
//!
//! [`data`] turns a name into a plain file. [`paper`] runs the paper's experiments on it in this
//! process, and [`suites`] time the `netfreq` binary against the project's targets. Both fill a
//! [`report::Report`], which is printed and saved.

mod args;
mod data;
mod files;
mod listing;
mod paper;
mod progress;
mod report;
mod suites;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;

use args::{BenchArgs, Child, Task};
use progress::note;
use report::{Environment, Report, Section};

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench(&args),
        Task::Datasets(args) => listing::datasets(&args),
        Task::Child(Child::Measure { usage_file, timeout, program, arguments }) => {
            suites::process::measure(&usage_file, timeout, &program, &arguments)
        }
        Task::Child(Child::Tasks { partitions, input, folder, max_len }) => {
            suites::partitions::run_tasks(partitions, input, &folder, max_len)
        }
        Task::Child(Child::Yardstick { file, fasta, threads }) => {
            suites::yardstick::run(&file, fasta, threads)
        }
    };
    outcome.map_or_else(
        |error| {
            note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn bench(args: &BenchArgs) -> Result<()> {
    let (mut data_sets, mut chosen_suites) = (Vec::new(), Vec::new());
    for name in &args.names {
        match suites::named(name) {
            [] if name == "paper" => data_sets.extend(["nyt", "apw", "xie", "dna"]),
            [] if data::manifest::entry(name).is_ok() => data_sets.push(name),
            [] => bail!(
                "{name:?} is no data set or suite: see `cargo xtask bench --help`; a path needs --file"
            ),
            found => chosen_suites.extend(found),
        }
    }
    let runs_paper = !data_sets.is_empty() || !args.paper.file.is_empty();
    let has_suite_options = !args.suite.on.is_empty() || !args.suite.against.is_empty();
    ensure!(!chosen_suites.is_empty() || !has_suite_options, "--on and --against need a suite");
    let has_paper_options = args.paper.full || !args.paper.only.is_empty();
    ensure!(runs_paper || !has_paper_options, "--only and --full need a data set or --file");
    rayon::ThreadPoolBuilder::new().num_threads(args.threads.unwrap_or(0)).build_global()?;

    let parent = args.out.clone().unwrap_or_else(|| args::repository().join("results"));
    (std::fs::create_dir_all(&parent).and_then(|()| tempfile::tempfile_in(&parent)))
        .with_context(|| format!("cannot write in {}: choose another --out", parent.display()))?;

    let mut report = Report { environment: Environment::detect(args.data.seed), sections: vec![] };
    let mut finish = |section: Section| {
        let mut tables = section.tables.iter().filter(|table| !table.is_plotted);
        tables.try_for_each(|table| print(report::markdown(table).as_bytes()))?;
        report.sections.push(section);
        Ok(())
    };
    let mut outcome = if runs_paper { paper::run(args, &data_sets, &mut finish) } else { Ok(()) };
    for suite in chosen_suites {
        outcome = outcome.and_then(|()| finish(suite.run(args)?));
    }
    // What was finished before a failure is checked and sound, and may have taken hours.
    if !report.sections.is_empty() {
        let started = report.environment.started.replace(['-', ':'], "");
        let own_folder = format!("{started}-{}", report.slug());
        let folder = if args.out.is_some() { parent } else { parent.join(own_folder) };
        report.save(&folder)?;
        note(format_args!("report: {}", folder.join("report.html").display()));
    }
    outcome
}

/// Writes to standard output. A closed pipe is no error: the results are saved as well.
fn print(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
