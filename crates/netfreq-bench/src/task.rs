//! The runner's commands, and their help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, Subcommand};

use crate::args::{BenchArgs, DatasetsArgs};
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
    /// Run the paper's experiments on a data set, or a suite of benchmarks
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
    #[cfg(feature = "suites")]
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
