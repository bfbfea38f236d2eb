//! The options of the runner's commands.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};

use crate::data::Store;

#[derive(Debug, Args)]
pub struct DatasetsArgs {
    /// Data sets to prepare; `all` is every one that comes in a package
    pub names: Vec<String>,
    #[command(flatten)]
    pub data: DataArgs,
}

#[derive(Debug, Args)]
pub struct DataArgs {
    /// The seed of generated text and of the queries
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// The length of generated text; `bench` also cuts other data to it. Takes k, M, G, or `all`
    #[arg(long, value_name = "SYMBOLS", value_parser = parse_length)]
    pub length: Option<usize>,
    /// Where data sets are kept [default: datasets/ in the repository]
    #[arg(long, value_name = "DIR")]
    pub data_dir: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct BenchArgs {
    /// Data sets and suites, listed below
    #[arg(required_unless_present = "file")]
    pub names: Vec<String>,
    /// Small inputs, few queries and one run: a check that everything works
    #[arg(long, conflicts_with = "full")]
    pub quick: bool,
    /// Use generated text in place of all other data, and so no network
    #[arg(long)]
    pub synthetic: bool,
    /// Runs of each timing [default: up to 5 for ALL-NF and 3 for queries, 1 to 5 in suites; 1 with --quick]
    #[arg(long, value_parser = positive())]
    pub runs: Option<usize>,
    /// Threads for whatever runs on several [default: all cores]
    #[arg(long, value_parser = positive().range(1..=1024))]
    pub threads: Option<usize>,
    /// Where to save the results [default: a new folder under results/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub data: DataArgs,
    #[command(flatten, next_help_heading = "The paper's experiments")]
    pub paper: PaperArgs,
    #[command(flatten, next_help_heading = "Suites")]
    pub suite: SuiteArgs,
}

#[derive(Debug, Args)]
pub struct PaperArgs {
    /// Run the experiments on a file or folder of your own (repeatable)
    #[arg(long, value_name = "PATH")]
    pub file: Vec<PathBuf>,
    /// What one symbol of a --file is
    #[arg(long, requires = "file", value_parser = ["char", "byte"])]
    pub unit: Option<String>,
    /// The encoding of a --file, if not UTF-8
    #[arg(long, requires = "file", value_name = "NAME")]
    pub encoding: Option<String>,
    /// The paper's query counts and runs, with no samples; it first says how long that takes
    #[arg(long)]
    pub full: bool,
    /// The number of queries [default: 300,000; 20,000 with --quick; the paper's with --full]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(100..))]
    pub queries: Option<u32>,
    /// The time for one figure; what would take longer runs on a sample [default: 1 for each 100 M
    /// symbols, and 1 at least]
    #[arg(long, value_name = "SECONDS", conflicts_with = "full", value_parser = parse_seconds)]
    pub budget: Option<f64>,
    /// Refuse a text that needs more than this, such as 16G [default: what is available]
    #[arg(long, value_name = "BYTES", value_parser = parse_length)]
    pub memory: Option<usize>,
    /// Run only these experiments
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    pub only: Vec<Experiment>,
}

#[derive(Debug, Args)]
pub struct SuiteArgs {
    /// Data sets to use in place of a suite's own
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    pub on: Vec<String>,
    /// The engines that the default one is timed and checked against
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    pub against: Vec<Reference>,
    /// The binary to measure [default: this checkout's release build]
    #[arg(long, value_name = "PATH")]
    pub netfreq: Option<PathBuf>,
    /// Fail if one process takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 3600)]
    pub timeout: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Experiment {
    /// The number and total length of the strings with positive net frequency
    Statistics,
    /// Net frequency by length, at two text sizes
    Distribution,
    /// Query times and sizes of the structures
    SingleNf,
    /// ASA against CRL by frequency and by length
    Crossover,
    /// Algorithms 2 and 3, and asking for each of their strings
    AllNf,
    /// Each algorithm on prefixes from a million symbols to the whole
    Scale,
    /// The statistics of generated collections of DNA; by default only with `dna`
    NearCopies,
    /// The net occurrences of Fibonacci and Thue-Morse words
    Words,
}

/// An engine from the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Reference {
    Stack,
    Hash,
    None,
}

impl DataArgs {
    /// `default_length` is for generated text, unless the user chose a length.
    pub fn store(&self, default_length: Option<usize>) -> Store {
        Store {
            folder: self.data_dir.clone().unwrap_or_else(|| repository().join("datasets")),
            seed: self.seed,
            generated_length: self.length.or(default_length).filter(|&len| len != usize::MAX),
        }
    }
}

impl BenchArgs {
    const QUICK_LENGTH: usize = 1_000_000;

    /// The length that the options cut all data to, if any.
    pub fn length(&self) -> Option<usize> {
        self.data.length.or(self.quick.then_some(Self::QUICK_LENGTH))
    }

    pub fn runs_experiment(&self, experiment: Experiment) -> bool {
        self.paper.only.is_empty() || self.paper.only.contains(&experiment)
    }

    pub fn runs_or(&self, default: usize) -> usize {
        self.runs.unwrap_or(if self.quick { 1 } else { default })
    }
}

pub fn repository() -> PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .unwrap_or(".".as_ref())
        .into()
}

fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| seconds > 0.0).ok_or("expected seconds, such as 10 or 0.5")
}

fn parse_length(text: &str) -> Result<usize, &'static str> {
    if text == "all" {
        return Ok(usize::MAX);
    }
    let scaled = |(suffix, scale)| Some((text.strip_suffix(suffix)?, scale));
    let (number, scale) =
        [('k', 1e3), ('M', 1e6), ('G', 1e9)].into_iter().find_map(scaled).unwrap_or((text, 1.0));
    match number.parse::<f64>().map(|number| (number * scale).round()) {
        Ok(length) if (1.0..=1e12).contains(&length) => Ok(length as usize),
        _ => Err("expected a number from 1 to 1000G, such as 500k or 4.5G, or `all`"),
    }
}
