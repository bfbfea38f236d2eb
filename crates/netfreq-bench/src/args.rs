//! The runner's command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::data::Store;
use crate::paper::Experiment;
use crate::suites;

const DATA_SETS: &str = "\
Data sets, for the paper's experiments:
  nyt apw xie dna  The paper's, if you have put them under datasets/; otherwise a stand-in
  paper            Those four in one report
  sotu chrx ...    Any other that `cargo xtask datasets` lists";

const EXAMPLES: &str = "\
Examples:
  cargo xtask bench nyt
  cargo xtask bench paper --quick --synthetic
  cargo xtask bench --file book.txt --only statistics,all-nf
  cargo xtask bench engines --on english,chrx --against stack --runs 5";

#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
pub enum Task {
    /// Run the paper's experiments on a data set, or a suite of speed targets
    #[command(after_help = format!("{DATA_SETS}\n\n{}\n{EXAMPLES}", suites::help()))]
    Bench(Box<BenchArgs>),
    /// List the data sets, or prepare some and print their paths
    Datasets(DatasetsArgs),
    /// The processes that the suites start
    #[command(subcommand, hide = true)]
    Child(Child),
}

#[derive(Debug, Subcommand)]
pub enum Child {
    /// Run a command and write what it used to a file
    Measure { usage_file: PathBuf, timeout: u32, program: OsString, arguments: Vec<OsString> },
    /// Run all tasks of a shared run: for spans, or for rows of a greatest length
    Tasks {
        partitions: usize,
        input: PathBuf,
        folder: PathBuf,
        #[arg(long)]
        max_len: Option<usize>,
    },
    /// Read a file and sort its suffixes
    Yardstick {
        file: PathBuf,
        #[arg(long)]
        fasta: bool,
        #[arg(long)]
        threads: u16,
    },
}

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
    /// Runs of each timing [default: 5 for ALL-NF, 3 for queries, 1 to 5 in suites; 1 with --quick]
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
    /// The paper's query counts: 2 million for text and 3 million for DNA
    #[arg(long)]
    pub full: bool,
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

fn parse_length(text: &str) -> Result<usize, &'static str> {
    if text == "all" {
        return Ok(usize::MAX);
    }
    let scaled = |(suffix, scale)| Some((text.strip_suffix(suffix)?, scale));
    let (number, scale) =
        [('k', 1e3), ('M', 1e6), ('G', 1e9)].into_iter().find_map(scaled).unwrap_or((text, 1.0));
    match number.parse::<f64>().map(|number| (number * scale).round()) {
        Ok(length) if (1.0..=1e12).contains(&length) => Ok(length as usize),
        _ => Err("expected a length from 1 to 1000G, such as 500k or 4.5G, or `all`"),
    }
}
