//! `netfreq stats`: the size of the corpus, and sums over its strings.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use netfreq::io::{Format, ResultBatch, Writer};
use netfreq::{Error, Request, Shard, Stats};
use netfreq_write::{Field, Formatter};

use super::strings::SearchArgs;
use crate::args::{OUTPUT, RUNNING, refuse_repeated_columns};
use crate::messages::usage;
use crate::output::{Output, is_closed_pipe};
use crate::plot;

const HELP: &str = "\
Columns:
  n            symbols, gaps not counted
  sigma        distinct symbols
  documents    documents
  strings      strings with positive net frequency
  occurrences  net occurrences
  N            total length of the strings
  L            total length of the net occurrences

Examples:
  netfreq stats corpus.txt
  netfreq stats --max-len 35 --format jsonl corpus.txt
  netfreq stats --plot lengths.svg genome.fa";

/// The name and the meaning of each figure.
const FIGURES: [(&str, &str); 7] = [
    ("n", "symbols"),
    ("sigma", "distinct symbols"),
    ("documents", "documents"),
    ("strings", "strings with positive net frequency"),
    ("occurrences", "net occurrences"),
    ("N", "total length of the strings"),
    ("L", "total length of the net occurrences"),
];

const BY_LENGTH: [&str; 5] = ["len", "strings", "occurrences", "N", "L"];

#[derive(Args)]
#[command(after_help = HELP)]
pub struct StatsArgs {
    #[command(flatten)]
    search: SearchArgs,
    /// Columns to write, in order [default: all that are listed below]
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    columns: Vec<String>,
    /// Write one row for each length, with the columns len, strings, occurrences, N and L
    #[arg(long, help_heading = OUTPUT)]
    by_length: bool,
    /// Also draw the distribution of net frequency by length
    #[arg(long, value_name = "FILE.svg", help_heading = OUTPUT)]
    plot: Option<PathBuf>,
    /// Count only part I of N of the strings, counted from 0
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    shard: Option<Shard>,
}

pub fn run(args: &StatsArgs) -> anyhow::Result<()> {
    let search = &args.search;
    let names = if args.by_length { &BY_LENGTH[..] } else { &FIGURES.map(|(name, _)| name) };
    let chosen = choose_columns(&args.columns, names)?;
    let session = search.session(&[], args.shard)?;
    let output = session.results(&search.format)?;
    let plot_output = args.plot.as_deref().map(|path| session.output(Some(path))).transpose()?;
    if plot_output.as_ref().is_some_and(|plot| plot.collides_with(&output)) {
        return Err(usage("--plot and the results need different files"));
    }
    let style = search.format.choose(output.is_terminal(), Format::Table)?;
    let request = Request::rows(search.selection.filter());
    let job = search.read(&session, session.builder()?, session.source(), request, args.shard)?;
    let unit = job.options().chosen_unit();
    let totals =
        if args.by_length || args.plot.is_some() { job.totals_by_length()? } else { job.totals()? };

    if let Some(plot_output) = plot_output {
        let svg = plot::draw(totals.by_length(), unit, &search.inputs)?;
        match plot_output.fill(|out| out.write_all(svg.as_bytes()).map_err(Error::Write)) {
            // The figures are still wanted.
            Err(error) if is_closed_pipe(&error) => {}
            outcome => outcome?,
        }
    }
    let rows = if args.by_length {
        totals.by_length().iter().map(|(&len, &stats)| row(&[len], stats)).collect()
    } else {
        vec![row(
            &[totals.symbols(), totals.distinct_symbols(), totals.documents()],
            totals.stats(),
        )]
    };
    output.fill(|out| {
        if style.format == Format::Table && !args.by_length {
            return write_explained(out, &chosen, &rows[0]).map_err(Error::Write);
        }
        let fields = chosen.iter().map(|&column| Field::integer(names[column])).collect();
        let select = |row: &Vec<u64>| Vec::from_iter(chosen.iter().map(|&column| row[column]));
        let batch =
            ResultBatch::of_integers(&Vec::from_iter(rows.iter().map(select)), chosen.len());
        let mut writer = style.apply(Writer::new(out, Formatter::new(style.format, fields)));
        writer.push(batch).and_then(|()| writer.finish()).map(drop).map_err(Error::Write)
    })
}

/// The index in `all` of each column that was asked for.
fn choose_columns(asked: &[String], all: &[&str]) -> anyhow::Result<Vec<usize>> {
    refuse_repeated_columns(asked)?;
    if asked.is_empty() {
        return Ok((0..all.len()).collect());
    }
    let find = |name: &String| {
        let unknown = || usage(format!("unknown column {name:?}: use {}", all.join(", ")));
        all.iter().position(|known| known == name).ok_or_else(unknown)
    };
    asked.iter().map(find).collect()
}

fn row(first: &[usize], stats: Stats) -> Vec<u64> {
    let totals = [stats.strings(), stats.occurrences(), stats.total_len(), stats.weighted_len()];
    first.iter().map(|&number| number as u64).chain(totals).collect()
}

/// One line for each figure, with what it means.
fn write_explained(out: &mut Output, chosen: &[usize], row: &[u64]) -> io::Result<()> {
    let width = chosen.iter().map(|&column| row[column].to_string().len()).max().unwrap_or(0);
    chosen.iter().try_for_each(|&column| {
        let (name, meaning) = FIGURES[column];
        writeln!(out, "{name:<11}  {:>width$}  {meaning}", row[column])
    })
}
