//! The arguments of `watch`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use clap::Args;
use netfreq::RankBy;
use netfreq::io::Column;

use super::read::ReadArgs;
use super::shared::{FormatArgs, OUTPUT, RunArgs, SelectionArgs};
use super::values::one_of;

#[derive(Args)]
pub struct WatchArgs {
    /// Files, pipes, directories, archives, or - for standard input
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// Keep the last N symbols [default: all]
    #[arg(short, long, value_name = "N")]
    pub window: Option<NonZeroUsize>,
    /// Report after every M symbols, and at the end
    #[arg(short, long, value_name = "M", default_value = "1000")]
    pub every: NonZeroU64,
    /// How many strings each report shows
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    pub count: usize,
    /// What to rank by; freq and score search the whole window for each report
    #[arg(long, value_name = "MEASURE", default_value_t, value_parser = one_of(RankBy::ALL, RankBy::name))]
    pub by: RankBy,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub selection: SelectionArgs,
    #[command(flatten)]
    pub format: FormatArgs,
    /// The columns, in order, after at unless that is among them
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "string,nf,freq,len", value_parser = one_of(&Column::of_reports(), Column::name))]
    pub columns: Vec<Column>,
    #[command(flatten)]
    pub run: RunArgs,
}
