//! One module for each command, or for a few that are alike.

mod columns;
mod explain;
mod index;
mod manual;
mod phrases;
mod query;
mod rows;
mod spans;
mod stats;
mod unique;
mod watch;

use crate::args::Command;

pub fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Phrases(args) => phrases::phrases(&args),
        Command::Top(args) => rows::top(&args),
        Command::All(args) => rows::all(&args),
        Command::Query(args) => query::query(&args),
        Command::Occurrences(args) => rows::occurrences(&args),
        Command::Spans(args) => spans::spans(&args),
        Command::Dedup(args) => spans::dedup(&args),
        Command::Unique(args) => unique::unique(&args),
        Command::Watch(args) => watch::watch(&args),
        Command::Explain(args) => explain::explain(&args),
        Command::Stats(args) => stats::stats(&args),
        Command::Index(args) => index::index(&args),
        Command::Verify(args) => index::verify(&args),
        Command::Completions(args) => manual::completions(args.shell),
        Command::Man => manual::man(),
    }
}
