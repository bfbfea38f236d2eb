//! The command line's grammar and help.

mod commands;
mod help;
mod read;
mod shared;
mod spans;
mod values;
mod watch;

use std::io::{self, Write};

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub use commands::*;
pub use read::ReadArgs;
pub use shared::{FormatArgs, Lists, RunArgs, SelectionArgs};
pub use spans::{CopyArgs, DedupArgs, SpansArgs};
pub use watch::WatchArgs;

/// Finds the significant repeated strings of a corpus by their net frequency
#[derive(Parser)]
#[command(name = "netfreq", version, long_about = help::ABOUT, after_help = help::EXAMPLES)]
#[command(max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the terms of a corpus, with the options chosen for you
    #[command(after_help = help::PHRASES, mut_args = read::without_chosen_default)]
    Phrases(PhrasesArgs),
    /// Show the strings with the highest net frequencies
    #[command(after_help = help::TOP)]
    Top(TopArgs),
    /// List every string with positive net frequency, in lexicographic order
    #[command(after_help = help::ALL)]
    All(AllArgs),
    /// Give the net frequency of each string asked for
    #[command(after_help = help::QUERY, override_usage = help::QUERY_USAGE)]
    Query(QueryArgs),
    /// List every net occurrence, in text order
    #[command(after_help = help::OCCURRENCES)]
    Occurrences(OccurrencesArgs),
    /// List the spans that long repeats cover, in text order
    #[command(after_help = help::SPANS)]
    Spans(SpansArgs),
    /// Write the inputs without their repeated spans
    #[command(after_help = help::DEDUP)]
    Dedup(DedupArgs),
    /// List the minimal unique substrings, or the ranges in which reads can be placed
    #[command(after_help = help::UNIQUE)]
    Unique(UniqueArgs),
    /// Show the top strings among the latest symbols of a stream, as they arrive
    #[command(after_help = help::WATCH)]
    Watch(WatchArgs),
    /// Show each occurrence of a string in context, and why it is net or not
    #[command(after_help = help::EXPLAIN)]
    Explain(ExplainArgs),
    /// Count the strings with positive net frequency and their net occurrences
    #[command(after_help = help::STATS)]
    Stats(StatsArgs),
    /// Write an index, which commands take in place of the inputs
    #[command(after_help = help::INDEX)]
    Index(IndexArgs),
    /// Check every checksum of an index
    #[command(after_help = help::VERIFY)]
    Verify(VerifyArgs),
    /// Print a shell's completion script
    #[command(after_help = help::COMPLETIONS)]
    Completions(CompletionsArgs),
    /// Print the manual page
    #[command(after_help = help::MAN)]
    Man,
}

/// The command that was asked for. Help, the version and wrong usage end the process here.
pub fn parse() -> Result<Command, netfreq::Error> {
    let matches = match Cli::command().try_get_matches() {
        Err(version) if version.kind() == ErrorKind::DisplayVersion => {
            let kernel = netfreq::kernel()?;
            // As in clap, a closed pipe is no error.
            let _ = writeln!(io::stdout(), "{version}kernel: {kernel}");
            std::process::exit(0)
        }
        outcome => outcome.unwrap_or_else(|error| error.exit()),
    };
    netfreq::kernel()?;
    let mut command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    if let (Command::Query(args), Some((_, matches))) = (&mut command, matches.subcommand()) {
        let places = |id| matches.indices_of(id).into_iter().flatten().collect();
        (args.string_places, args.file_places) = (places("strings"), places("files"));
    }
    if let (Command::Phrases(args), Some((_, matches))) = (&mut command, matches.subcommand()) {
        let is_given = |id: &&str| matches.value_source(id) == Some(ValueSource::CommandLine);
        args.given =
            ["by", "count", "min_len"].into_iter().filter(is_given).map(str::to_owned).collect();
    }
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grammar_is_consistent() {
        Cli::command().debug_assert();
    }
}
