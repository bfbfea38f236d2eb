//! `netfreq spans`: the passages that duplicate other text.

use std::path::PathBuf;

use clap::Args;
use netfreq::Request;
use netfreq::io::{Column, Format};

use crate::args::values::one_of;
use crate::args::{
    DuplicateArgs, FormatArgs, INPUT, OUTPUT, ReadArgs, Reference, RunArgs, refuse_repeated_columns,
};
use crate::session::Session;

const HELP: &str = "\
Any --min-len consecutive symbols are a duplicate if they also occur earlier in the inputs (--keep \
first), anywhere else in them (--keep none), or in the --against files. Duplicates that overlap or touch \
are merged, and each merged range is listed as one span.

Examples:
  netfreq spans --columns doc,start,end,source_doc,source_start train.jsonl
  netfreq spans --unit word --min-len 13 train/ --against test.jsonl --against-field question
  netfreq spans --both-strands --keep none --min-len 1000 --format bed genome.fa
  netfreq spans --both-strands --min-len 31 --in-every a.fa --against b.fa --against c.fa";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct SpansArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    duplicates: DuplicateArgs,
    /// List only what occurs in every --against input. Each --min-len symbols inside a row do, so rows may
    /// overlap
    #[arg(long, requires = "against", conflicts_with = "keep", help_heading = "Duplicates")]
    in_every: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order. The source columns give the first other place at which the span's
    /// first --min-len symbols occur
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "doc,start,end,len")]
    #[arg(value_parser = one_of(&Column::of_spans(), Column::name))]
    columns: Vec<Column>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &SpansArgs) -> anyhow::Result<()> {
    refuse_repeated_columns(&args.columns)?;
    let mut session = Session::new(&args.inputs, &args.duplicates.against, &args.read, &args.run)?;
    let output = session.results(&args.format)?;
    let style = args.format.choose_for_ranges(output.is_terminal(), Format::Tsv, &args.columns)?;
    let request = Request::spans(args.duplicates.min_len(), args.duplicates.keep, &args.columns)
        .in_every(args.in_every);
    let source = session
        .source_against(Reference { are_separate: args.in_every, ..args.duplicates.reference() });
    let job = session.read(session.builder()?.plan(source, request)?)?;
    output.write_results(job, style).map(drop)
}
