//! `stats`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use netfreq::io::{Format, Writer};
use netfreq::{Error, NetFreq, Request, Stats, Unit};

use super::columns::refuse_repeats;
use crate::args::StatsArgs;
use crate::messages::usage;
use crate::output::{Output, is_closed_pipe};
use crate::plot;
use crate::session::Session;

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

pub fn stats(args: &StatsArgs) -> anyhow::Result<()> {
    let common = &args.corpus;
    let all_names = if args.by_length { &BY_LENGTH[..] } else { &FIGURES.map(|(name, _)| name) };
    let chosen = choose_columns(&args.columns, all_names)?;
    let (path, plot_path) = (common.format.output.as_deref(), args.plot.as_deref());
    let session = Session::new(&common.run).for_shard(args.shard);
    let inputs = common.read_files()?;
    let output = session.output(path, &inputs)?;
    let plot_output = plot_path.map(|path| session.output(Some(path), &inputs)).transpose()?;
    if plot_output.as_ref().is_some_and(|plot| plot.collides_with(&output)) {
        return Err(usage("--plot and the results need different files"));
    }
    let format = common.format.choose(output.is_terminal(), Format::Table)?;
    let Counts { unit, sizes, total, by_length } = count(args, &session)?;
    if let Some(plot_output) = plot_output {
        let svg = plot::draw(&by_length, unit, &common.inputs)?;
        match plot_output.fill(|out| out.write_all(svg.as_bytes()).map_err(Error::Write)) {
            // The figures are still wanted.
            Err(error) if is_closed_pipe(&error) => {}
            outcome => outcome?,
        }
    }
    let rows: Vec<Vec<u64>> = match args.by_length {
        true => by_length.iter().map(|(&len, &stats)| row(&[len], stats)).collect(),
        false => vec![row(&sizes, total)],
    };
    output.fill(|out| {
        if format == Format::Table && !args.by_length {
            return write_explained(out, &chosen, &rows[0]).map_err(Error::Write);
        }
        let names: Vec<&str> = chosen.iter().map(|&column| all_names[column]).collect();
        let rows = rows.iter().map(|row| Vec::from_iter(chosen.iter().map(|&column| row[column])));
        let mut writer = common.format.apply(Writer::for_numbers(out, format, &names), true);
        writer.push_numbers(rows).and_then(|()| writer.finish()).map(drop).map_err(Error::Write)
    })
}

fn choose_columns(asked: &[String], all: &[&str]) -> anyhow::Result<Vec<usize>> {
    refuse_repeats(asked)?;
    if asked.is_empty() {
        return Ok((0..all.len()).collect());
    }
    let find = |name: &String| {
        let unknown = || usage(format!("unknown column {name:?}: use {}", all.join(", ")));
        all.iter().position(|known| known == name).ok_or_else(unknown)
    };
    asked.iter().map(find).collect()
}

struct Counts {
    unit: Unit,
    /// The symbols, the distinct symbols and the documents.
    sizes: [usize; 3],
    total: Stats,
    /// It may be empty if nothing shows it.
    by_length: BTreeMap<usize, Stats>,
}

impl Counts {
    fn by_length(unit: Unit, sizes: [usize; 3], by_length: BTreeMap<usize, Stats>) -> Self {
        let mut total = Stats::default();
        by_length.values().for_each(|&stats| total += stats);
        Self { unit, sizes, total, by_length }
    }
}

fn count(args: &StatsArgs, session: &Session) -> anyhow::Result<Counts> {
    let (common, lists) =
        (&args.corpus, session.read_lists(&args.corpus.search.selection, &args.corpus.read)?);
    let in_memory = |netfreq: &NetFreq| {
        let (search, corpus) = (
            common.search.apply(netfreq, &lists).shard(args.shard.unwrap_or_default()),
            netfreq.corpus(),
        );
        let (unit, sizes) = (
            corpus.unit(),
            [corpus.given_len(), corpus.alphabet().len(), corpus.documents().len()],
        );
        Ok(match args.by_length || args.plot.is_some() {
            true => Counts::by_length(unit, sizes, search.stats_by_length()?),
            false => Counts { unit, sizes, total: search.stats()?, by_length: BTreeMap::new() },
        })
    };
    if !common.search.allows_disk() || args.shard.is_some() {
        return Ok(in_memory(&session.read(&common.inputs, &common.read)?)?);
    }
    let [stop_words, excluded] = lists.clone();
    let request = Request::rows(common.search.selection.filter()).lists(stop_words, excluded);
    let input = session.read_large(&common.inputs, &common.read, request)?;
    if let Some(counts) = input.try_in_memory(|netfreq, _| in_memory(netfreq))? {
        return Ok(counts);
    }
    let (unit, on_disk) = (input.options().chosen_unit(), input.on_disk()?);
    Ok(Counts::by_length(unit, on_disk.sizes()?, on_disk.stats_by_length()?))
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
