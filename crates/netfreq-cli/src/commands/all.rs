//! `netfreq all`: every string with positive net frequency.

use clap::Args;
use netfreq::Request;
use netfreq::io::{Column, Format};

use super::strings::RowArgs;
use crate::messages::usage;

const HELP: &str = "\
Examples:
  netfreq all corpus.txt -o strings.tsv
  netfreq all --min-nf 2 --format jsonl --field body dump.jsonl.zst
  netfreq all --field review reviews.csv --format parquet -o strings.parquet
  netfreq all --both-strands --supermaximal --columns doc,start,strand,len,nf genome.fa.gz
  netfreq all --shard 3/64 corpus.nfi -o part-03.tsv";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct AllArgs {
    #[command(flatten)]
    rows: RowArgs,
}

pub fn run(AllArgs { rows }: &AllArgs) -> anyhow::Result<()> {
    let (search, session) = (&rows.search, rows.session(&[])?);
    let output = session.results(&search.format)?;
    let mut style = search.format.choose(output.is_terminal(), Format::Tsv)?;
    let shard = rows.shard.unwrap_or_default();
    if shard.count() > 1 && style.format == Format::Table {
        return Err(usage("shards of a table would not line up; use another --format"));
    } else if shard.index() > 0 {
        // The outputs of the shards are joined, so only the first has a header.
        (style.has_header, style.has_bom) = (false, false);
    }
    let request = Request::rows(search.selection.filter())
        .trim(rows.trim)
        .columns(&rows.columns_or(Column::ROW));
    let job = search.read(&session, session.builder()?, session.source(), request, rows.shard)?;
    output.write_results(job, style).map(drop)
}
