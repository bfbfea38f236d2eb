//! The experiment runner behind `cargo xtask bench` and `cargo xtask datasets`.
//!
//! [`data`] turns a name into a plain file. [`paper`] runs the paper's experiments on it in this
//! process, and [`suites`] time the `netfreq` binary. Both fill a
//! [`report::Journal`], which is printed and saved.

mod args;
mod data;
mod files;
mod listing;
mod paper;
mod progress;
mod report;
mod suites;
mod task;
mod text;

use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use clap::Parser;

use args::BenchArgs;
use progress::note;
use report::Journal;
use task::{Child, Task};

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench(&args),
        Task::Datasets(args) => listing::datasets(&args),
        Task::Child(Child::Measure { usage_file, timeout, program, arguments }) => {
            suites::process::measure(&usage_file, timeout, &program, &arguments)
        }
        #[cfg(feature = "suites")]
        Task::Child(Child::Tasks { partitions, input, folder, max_len }) => {
            suites::tasks::run(partitions, input, &folder, max_len)
        }
        Task::Child(Child::Yardstick { file, fasta, threads }) => {
            suites::yardstick::run(&file, fasta, threads)
        }
    };
    progress::finish();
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
    ensure!(
        cfg!(feature = "suites") || chosen_suites.is_empty(),
        "this runner was built without the feature `suites`"
    );
    let runs_paper = !data_sets.is_empty() || !args.paper.file.is_empty();
    let has_suite_options = !args.suite.on.is_empty() || !args.suite.against.is_empty();
    ensure!(!chosen_suites.is_empty() || !has_suite_options, "--on and --against need a suite");
    let has_paper_options = args.paper.full
        || !args.paper.only.is_empty()
        || args.paper.queries.is_some()
        || args.paper.budget.is_some()
        || args.paper.memory.is_some();
    ensure!(
        runs_paper || !has_paper_options,
        "--only, --full, --queries, --budget and --memory need a data set or --file"
    );
    rayon::ThreadPoolBuilder::new().num_threads(args.threads.unwrap_or(0)).build_global()?;

    let parent = args.out.clone().unwrap_or_else(|| args::repository().join("results"));
    let mut journal = Journal::new(parent, args.out.is_none(), args.data.seed)?;
    let mut outcome = if runs_paper { paper::run(args, &data_sets, &mut journal) } else { Ok(()) };
    for suite in chosen_suites {
        outcome = outcome.and_then(|()| journal.begin(suite.run(args)?));
    }
    let saved = journal.finish(outcome.is_ok());
    outcome.and(saved)
}
