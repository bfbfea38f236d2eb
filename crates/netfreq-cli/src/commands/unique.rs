//! `netfreq unique`: the strings that occur once.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::Request;
use netfreq::io::{Column, Format};

use crate::args::values::one_of;
use crate::args::{FormatArgs, INPUT, OUTPUT, ReadArgs, RunArgs, refuse_repeated_columns};
use crate::messages::usage;
use crate::session::Session;

const HELP: &str = "\
A minimal unique substring occurs once, while all its proper substrings repeat. --format bedgraph \
gives each position the length of the shortest unique string that starts there, or 0 if there is none.

Examples:
  netfreq unique --unit word --columns doc,start,string book.txt
  netfreq unique --both-strands --kmer 36 --format bed genome.fa -o mappable.bed
  netfreq unique --both-strands --format bedgraph genome.fa -o unique.bedgraph";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct UniqueArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    inputs: Vec<PathBuf>,
    /// List the ranges that are covered by strings of K symbols that occur only once
    #[arg(short, long, value_name = "K")]
    kmer: Option<NonZeroUsize>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order [default: doc,start,end,len]
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(value_parser = one_of(&Column::of_unique(), Column::name))]
    columns: Option<Vec<Column>>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &UniqueArgs) -> anyhow::Result<()> {
    let columns = args.columns.as_deref().unwrap_or(Column::SPAN);
    refuse_repeated_columns(columns)?;
    let session = Session::new(&args.inputs, &[], &args.read, &args.run)?;
    let output = session.output(args.format.output.as_deref())?;
    let style = args.format.choose_for_unique(output.is_terminal(), Format::Tsv, columns)?;
    if style.format == Format::Bedgraph {
        if args.kmer.is_some() {
            return Err(usage(
                "--format bedgraph has the shortest length for every --kmer; drop that, or use bed",
            ));
        } else if args.columns.is_some() {
            return Err(usage("--format bedgraph has its own columns; drop --columns"));
        }
        let netfreq = session.read_corpus(session.builder()?)?;
        return output.fill(|out| netfreq.unique()?.write_bedgraph(out));
    }
    let request = args.kmer.map_or(Request::unique(), |kmer| Request::mappable(kmer.into()));
    let job = session.read(session.builder()?.plan(session.source(), request.columns(columns))?)?;
    output.write_results(job, style).map(drop)
}
