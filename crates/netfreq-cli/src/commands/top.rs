//! `netfreq top`: the strings that rank highest.

use clap::Args;
use netfreq::{RankBy, Request};

use super::ranking::RankingArgs;
use crate::args::values::one_of;
use crate::args::with_html;

const HELP: &str = "\
Examples:
  netfreq top --unit word --lowercase --break-at-punctuation --min-len 4 speeches/
  netfreq top -n 100 --break-at-punctuation --min-len 4 --encoding gbk news.txt
  netfreq top --unit u16 --separator 50256 --min-len 8 train.bin";

#[derive(Args)]
#[command(after_help = HELP, mut_arg("format", with_html))]
pub struct TopArgs {
    /// Number of strings to show
    #[arg(short = 'n', long, value_name = "N", default_value_t = 25)]
    count: usize,
    /// Measure to rank by. score is netfreq's own, and puts words and terms first. log_ratio and keyness need
    /// --against or --group-by
    #[arg(long, value_name = "MEASURE", default_value_t, value_parser = one_of(RankBy::KNOWN, RankBy::name))]
    by: RankBy,
    #[command(flatten)]
    ranking: RankingArgs,
}

pub fn run(args: &TopArgs) -> anyhow::Result<()> {
    let (rows, mut ranking) = (&args.ranking.rows, args.ranking.open()?);
    let request = Request::top(rows.search.selection.filter(), args.by, args.count).trim(rows.trim);
    let job = ranking.read(ranking.session.builder()?, request)?;
    ranking.write(job).map(drop)
}
