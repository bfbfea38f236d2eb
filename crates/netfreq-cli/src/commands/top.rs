//! `netfreq top`: the strings that rank highest.

use clap::Args;
use netfreq::io::Format;
use netfreq::{RankBy, Request};

use super::strings::RowArgs;
use crate::args::values::one_of;

const HELP: &str = "\
Examples:
  netfreq top --unit word --lowercase --break-at-punctuation --min-len 4 speeches/
  netfreq top -n 100 --break-at-punctuation --min-len 4 --encoding gbk news.txt
  netfreq top --unit u16 --separator 50256 --min-len 8 train.bin";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct TopArgs {
    /// Number of strings to show
    #[arg(short = 'n', long, value_name = "N", default_value_t = 25)]
    count: usize,
    /// Measure to rank by. score is netfreq's own, and puts words and terms first
    #[arg(long, value_name = "MEASURE", default_value_t, value_parser = one_of(RankBy::ALL, RankBy::name))]
    by: RankBy,
    #[command(flatten)]
    rows: RowArgs,
}

pub fn run(args: &TopArgs) -> anyhow::Result<()> {
    let (search, session) = (&args.rows.search, args.rows.session()?);
    let output = session.output(search.format.output.as_deref())?;
    let style = search.format.choose(output.is_terminal(), Format::Table)?;
    let request = Request::top(search.selection.filter(), args.by, args.count);
    let job = args.rows.read(&session, session.builder()?, request)?;
    output.write_results(job, style).map(drop)
}
