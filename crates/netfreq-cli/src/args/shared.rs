//! The options that several commands have.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::io::{Column, Format, Writer};
use netfreq::{Algorithm, NetFreq, ReadOptions, RowFilter, Search, WordList};

use super::values::{one_of, size};
use crate::messages::usage;

#[derive(Args)]
#[command(next_help_heading = "Selection")]
pub struct SelectionArgs {
    /// Keep strings of at least N symbols
    #[arg(long, value_name = "N")]
    pub min_len: Option<usize>,
    /// Keep strings of at most N symbols
    #[arg(long, value_name = "N")]
    pub max_len: Option<usize>,
    /// Keep strings with a net frequency of at least N
    #[arg(long, value_name = "N")]
    min_nf: Option<usize>,
    /// Keep strings whose occurrences are all net: the supermaximal repeats
    #[arg(long)]
    supermaximal: bool,
    /// Drop strings that begin or end with a word in FILE, one a line; may be repeated
    #[arg(long, value_name = "FILE")]
    stop_words: Vec<PathBuf>,
    /// Drop the strings in FILE, such as known words; may be repeated
    #[arg(long, value_name = "FILE")]
    exclude: Vec<PathBuf>,
}

#[derive(Args)]
pub struct SearchArgs {
    #[command(flatten)]
    pub selection: SelectionArgs,
    /// Force a method; hash and stack are the paper's Algorithms 2 and 3
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
}

/// The stop words and the excluded strings, if there are any files of them.
pub type Lists = [Option<WordList>; 2];

impl SelectionArgs {
    pub fn list_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.stop_words.iter().chain(&self.exclude)
    }

    pub fn read_lists(&self, options: &ReadOptions) -> Result<Lists, netfreq::Error> {
        let read = |paths: &[PathBuf]| {
            let mut list = WordList::default();
            paths.iter().try_for_each(|path| list.read(path, options))?;
            Ok::<_, netfreq::Error>((!paths.is_empty()).then_some(list))
        };
        Ok([read(&self.stop_words)?, read(&self.exclude)?])
    }

    pub fn filter(&self) -> RowFilter {
        (RowFilter::default().min_len(self.min_len.unwrap_or(0)))
            .max_len(self.max_len.unwrap_or(usize::MAX))
            .min_nf(self.min_nf.unwrap_or(0))
            .supermaximal(self.supermaximal)
    }
}

impl SearchArgs {
    /// Whether they leave the way open to work on disk.
    pub fn allows_disk(&self) -> bool {
        self.selection.max_len.is_some() && self.algorithm == Algorithm::Auto
    }

    pub fn apply<'a>(&self, netfreq: &'a NetFreq, [stop_words, excluded]: &'a Lists) -> Search<'a> {
        let search = netfreq.search().filter(self.selection.filter()).algorithm(self.algorithm);
        excluded.iter().fold(stop_words.iter().fold(search, Search::stop_words), Search::exclude)
    }
}

pub const OUTPUT: &str = "Output";

const NO_BEDGRAPH: &str = "--format bedgraph is for `netfreq unique`";

#[derive(Args)]
#[command(next_help_heading = OUTPUT)]
pub struct FormatArgs {
    /// How to write the results; bed is for ranges, bedgraph for unique, and parquet for a file
    /// [default: tsv, but table for phrases, top, watch, query and stats on a terminal]
    #[arg(long, value_parser = one_of(Format::KNOWN, Format::name))]
    format: Option<Format>,
    /// Leave out the header line
    #[arg(long)]
    no_header: bool,
    /// Begin csv with the byte-order mark that Excel needs
    #[arg(long)]
    bom: bool,
    /// Write to FILE, which appears whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl FormatArgs {
    /// The format for anything but ranges. `on_terminal` is the default there.
    pub fn choose(&self, is_terminal: bool, on_terminal: Format) -> anyhow::Result<Format> {
        match self.choose_any(is_terminal, on_terminal)? {
            Format::Bed => {
                Err(usage("--format bed is for `netfreq occurrences`, `spans` and `unique`"))
            }
            Format::Bedgraph => Err(usage(NO_BEDGRAPH)),
            format => Ok(format),
        }
    }

    /// The format for occurrences or spans with these columns.
    pub fn choose_for_ranges(
        &self,
        is_terminal: bool,
        columns: &[Column],
    ) -> anyhow::Result<Format> {
        match self.choose_for_unique(is_terminal, columns)? {
            Format::Bedgraph => Err(usage(NO_BEDGRAPH)),
            format => Ok(format),
        }
    }

    /// The same, or bedGraph.
    pub fn choose_for_unique(
        &self,
        is_terminal: bool,
        columns: &[Column],
    ) -> anyhow::Result<Format> {
        match self.choose_any(is_terminal, Format::Tsv)? {
            Format::Bed if !columns.starts_with(&Column::OCCURRENCE[..3]) => {
                Err(usage("--format bed needs --columns to begin with doc,start,end"))
            }
            format => Ok(format),
        }
    }

    fn choose_any(&self, is_terminal: bool, on_terminal: Format) -> anyhow::Result<Format> {
        match self.format.unwrap_or(if is_terminal { on_terminal } else { Format::Tsv }) {
            Format::Parquet if is_terminal => {
                Err(usage("--format parquet is not for a terminal; name a file with -o"))
            }
            format if self.bom && format != Format::Csv => Err(usage("--bom needs --format csv")),
            format => Ok(format),
        }
    }

    pub fn has_header(&self) -> bool {
        !self.no_header
    }

    /// Sets what stands before the rows. A shard that is not the first has nothing there.
    pub fn apply<W: Write>(&self, writer: Writer<W>, is_first: bool) -> Writer<W> {
        writer.header(is_first && !self.no_header).bom(is_first && self.bom)
    }
}

pub const RUNNING: &str = "Running";

#[derive(Args, Clone, Default)]
#[command(next_help_heading = RUNNING)]
pub struct RunArgs {
    /// The number of threads [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Stay within this much memory, such as 512M or 4G. Spans and most searches with --max-len
    /// go through temporary files if they must [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Where temporary files go, as when the corpus does not fit in memory [default: the system's]
    #[arg(long, value_name = "DIR")]
    pub temp_dir: Option<PathBuf>,
    /// Print no progress and no messages but errors
    #[arg(short, long)]
    pub quiet: bool,
}
