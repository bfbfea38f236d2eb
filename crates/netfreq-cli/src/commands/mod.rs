//! The list of commands. Each has its flags, its help and its code in a file of its own.

mod all;
mod contamination;
mod dedup;
mod explain;
mod find;
mod index;
mod manual;
mod occurrences;
mod phrases;
mod query;
mod ranking;
mod spans;
mod stats;
mod strings;
mod top;
mod unique;
mod watch;

use std::fmt::Write as _;
use std::io::{self, Write};

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

const ABOUT: &str = "\
Finds the significant repeated strings of a corpus by their net frequency.

An occurrence of a repeated string is net when extending it by one symbol, to the left or to the \
right, gives a string that occurs only once. A string's net frequency is the number of its net \
occurrences. Unlike a plain count, it gives no credit for being part of a longer repeat.

Exit status: 0 done, 1 failed, 2 wrong usage.";

const EXAMPLES: &str = "\
Examples:
  netfreq phrases speeches/
  netfreq find --as-phrases 'civil rights' speeches/
  netfreq dedup train.jsonl.gz -o clean.jsonl.gz
  echo rstkstcastarstast | netfreq explain st -
  netfreq unique --both-strands --kmer 36 --format bed genome.fa.gz";

/// The headings of `netfreq --help`, each with its commands.
const GROUPS: [(&str, &[&str]); 5] = [
    ("Find the strings that matter", &["phrases", "top", "all", "occurrences", "stats", "watch"]),
    ("Ask about a string", &["find", "query", "explain"]),
    ("Find and remove duplicate text", &["spans", "dedup", "contamination"]),
    ("Find text that occurs once", &["unique"]),
    ("Indexes and setup", &["index", "verify", "completions", "man", "help"]),
];

/// Finds the significant repeated strings of a corpus by their net frequency
#[derive(Parser)]
#[command(name = "netfreq", version, long_about = ABOUT, after_help = EXAMPLES)]
#[command(max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show the terms of a corpus, with the options chosen for you
    Phrases(phrases::PhrasesArgs),
    /// Show the strings with the highest net frequencies
    Top(top::TopArgs),
    /// List every string with positive net frequency, in lexicographic order
    All(all::AllArgs),
    /// List every net occurrence, in text order
    Occurrences(occurrences::OccurrencesArgs),
    /// Count the strings with positive net frequency and their net occurrences
    Stats(stats::StatsArgs),
    /// Show the top strings among the latest symbols of a stream, as they arrive
    Watch(watch::WatchArgs),
    /// List every occurrence of a string, with the text around it
    Find(find::FindArgs),
    /// Give the net frequency of each string asked for
    Query(query::QueryArgs),
    /// Show each occurrence of a string in context, and why it is net or not
    Explain(explain::ExplainArgs),
    /// List the passages that duplicate other text, in text order
    Spans(spans::SpansArgs),
    /// Write the inputs again without their duplicate passages
    Dedup(dedup::DedupArgs),
    /// List the items of a benchmark that are in training data
    Contamination(contamination::ContaminationArgs),
    /// List the minimal unique substrings, or the ranges in which reads can be placed
    Unique(unique::UniqueArgs),
    /// Write an index, which commands take in place of the inputs
    Index(index::IndexArgs),
    /// Check every checksum of an index
    Verify(index::VerifyArgs),
    /// Print a shell's completion script
    Completions(manual::CompletionsArgs),
    /// Print the manual page
    Man(manual::ManArgs),
}

/// Parses the command line and runs its command. Help, the version and wrong usage end the process.
pub fn run() -> anyhow::Result<()> {
    let matches = match grammar().try_get_matches() {
        Err(version) if version.kind() == ErrorKind::DisplayVersion => {
            let kernel = netfreq::kernel()?;
            // As in clap, a closed pipe is no error.
            let _ = writeln!(io::stdout(), "{version}kernel: {kernel}");
            return Ok(());
        }
        outcome => outcome.unwrap_or_else(|error| error.exit()),
    };
    netfreq::kernel()?;
    let own_matches = matches.subcommand().map_or(&matches, |(_, own)| own);
    match Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
        Command::Phrases(args) => phrases::run(&args),
        Command::Top(args) => top::run(&args),
        Command::All(args) => all::run(&args),
        Command::Occurrences(args) => occurrences::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::Watch(args) => watch::run(&args),
        Command::Find(args) => find::run(&args, own_matches),
        Command::Query(args) => query::run(&args, own_matches),
        Command::Explain(args) => explain::run(&args),
        Command::Spans(args) => spans::run(&args),
        Command::Dedup(args) => dedup::run(&args),
        Command::Contamination(args) => contamination::run(&args),
        Command::Unique(args) => unique::run(&args),
        Command::Index(args) => index::index(&args),
        Command::Verify(args) => index::verify(&args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(_) => manual::man(Cli::command()),
    }
}

/// The grammar, with the commands in its help grouped by job. clap would give them one heading.
fn grammar() -> clap::Command {
    let cli = Cli::command();
    let (heading, literal) = (cli.get_styles().get_header(), cli.get_styles().get_literal());
    let mut template = "{about-with-newline}\n{usage-heading} {usage}\n".to_owned();
    for (title, names) in GROUPS {
        let _ = writeln!(template, "\n{heading}{title}:{heading:#}");
        for name in names {
            let about = cli.find_subcommand(name).and_then(clap::Command::get_about);
            let about = about
                .map_or("Print this help, or that of a command".to_owned(), ToString::to_string);
            let _ = writeln!(template, "  {literal}{name:<13}{literal:#}  {about}");
        }
    }
    let _ = write!(template, "\n{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    cli.help_template(template)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grammar_is_consistent_and_its_help_lists_every_command() {
        let mut cli = grammar();
        cli.build();
        let names = Vec::from_iter(cli.get_subcommands().map(clap::Command::get_name));
        assert_eq!(names, GROUPS.map(|(_, names)| names).concat());
    }
}
