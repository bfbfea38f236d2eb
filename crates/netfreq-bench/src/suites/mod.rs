//! Suites that measure speed and memory, on whole processes of `netfreq`.
//!
//! Outputs that disagree fail the run, and so does a memory limit that is exceeded.

mod contamination;
mod dedup;
mod disk;
mod engines;
mod figures;
mod formats;
mod genomes;
mod huge;
mod index;
mod inputs;
mod limits;
mod memory;
mod outcome;
mod parse;
mod partitions;
mod planted;
pub mod process;
mod queries;
mod ranking;
mod rig;
mod scaling;
mod shards;
mod spans;
mod spot_check;
mod streams;
mod subject;
#[cfg(feature = "suites")]
pub mod tasks;
mod terms;
pub mod yardstick;

use anyhow::{Context, Result};

use crate::args::BenchArgs;
use crate::report::Section;
use rig::Rig;

#[derive(Debug)]
pub struct Suite {
    name: &'static str,
    about: &'static str,
    /// The default of `--runs`.
    runs: usize,
    measure: fn(&mut Rig<'_>) -> Result<()>,
}

/// The last three are left out of `suites`: they need a large machine and a long wait.
const SUITES: &[Suite] = &[
    suite("engines", 3, engines::engines, "Each kernel and engine against sorting with libsais"),
    suite("large", 2, engines::large, "Only the 435 MB of source code, with `stack` too"),
    suite("units", 3, inputs::units, "Words, lines and a million documents, against `stack`"),
    suite("hard", 2, inputs::hard, "Periodic and repetitive inputs of 50 M symbols"),
    suite("parse", 3, parse::parse, "Near-copies: the parse against partition and against libsais"),
    suite("choice", 9, parse::choice, "What trying the parse costs on ordinary text"),
    suite("reading", 5, inputs::reading, "The share of a run that goes into reading"),
    suite("formats", 5, formats::formats, "The same paragraphs as lines, JSONL, CSV and Parquet"),
    suite("spans", 3, spans::spans, "Repeated spans against sorting with libsais"),
    suite("copies", 2, spans::hard_spans, "The same on periodic and repetitive inputs"),
    suite(
        "dedup",
        5,
        dedup::dedup,
        "Long rows from an excerpt, and cutting JSONL and Parquet shards",
    ),
    suite(
        "contamination",
        5,
        contamination::contamination,
        "Planted questions: which are found, and how fast",
    ),
    suite(
        "ranking",
        5,
        ranking::ranking,
        "The best phrases against reference lists, and their cost",
    ),
    suite("genomes", 7, genomes::genomes, "Both strands against one, and unique strings"),
    suite("streams", 3, streams::streams, "A sliding window against one search, and its memory"),
    suite("threads", 3, scaling::threads, "Two threads against one"),
    suite("growth", 3, scaling::growth, "Ten times the input"),
    suite("memory", 2, memory::memory, "Peak memory and time under --memory"),
    suite("limits", 1, limits::limits, "Every command fits each --memory, or refuses with reason"),
    suite("index", 3, index::index, "Building an index, its size, and one query as a process"),
    suite("queries", 3, queries::queries, "The dictionary against ASA, CRL and the hybrid"),
    suite("shards", 1, shards::shards, "CPU time and balance of 1, 8 and 64 shards"),
    suite("disk", 3, disk::disk, "A corpus that does not fit --memory, against one that does"),
    suite("any-length", 1, disk::any_length, "The same for rows without --max-len"),
    suite("skew", 1, disk::skew, "The same on one line, one letter and one frequent word"),
    suite("tight", 1, disk::least_memory, "Skewed and random letters under the least limit"),
    suite("partitions", 2, partitions::partitions, "CPU time and bytes of a cluster's tasks"),
    suite("planted", 1, planted::planted, "`dedup` on 10 GB in 1 GiB; needs 40 GB of disk"),
    suite("huge", 1, huge::huge, "More than 2^32 symbols; needs 5 GB of disk and 24 GiB of memory"),
    suite("human", 1, genomes::human_size, "Both strands of 3.1 G bases; needs the same"),
];

const fn suite(
    name: &'static str,
    runs: usize,
    measure: fn(&mut Rig<'_>) -> Result<()>,
    about: &'static str,
) -> Suite {
    Suite { name, about, runs, measure }
}

impl Suite {
    pub fn run(&self, args: &BenchArgs) -> Result<Section> {
        let mut rig = Rig::new(self.name, self.runs, args)?;
        (self.measure)(&mut rig).with_context(|| format!("suite {}", self.name))?;
        Ok(rig.finish())
    }
}

/// The suites that `name` stands for, if any.
pub fn named(name: &str) -> &'static [Suite] {
    match SUITES.iter().find(|suite| suite.name == name) {
        Some(suite) => std::slice::from_ref(suite),
        // `targets` is its other name, which scripts may use.
        None if matches!(name, "suites" | "targets") => &SUITES[..SUITES.len() - 3],
        None => &[],
    }
}

pub fn help() -> String {
    let lines: String = SUITES.iter().map(|s| format!("  {:13} {}\n", s.name, s.about)).collect();
    format!(
        "Suites, for speed and memory:\n{lines}  suites        All of them but the last three\n"
    )
}
