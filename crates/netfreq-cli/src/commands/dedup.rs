//! `netfreq dedup`: the inputs without their duplicate passages.

use std::path::PathBuf;

use clap::Args;
use netfreq::Request;

use crate::args::values::share;
use crate::args::{DuplicateArgs, OUTPUT, ReadArgs, RunArgs};
use crate::output::file_path;
use crate::session::Session;

const HELP: &str = "\
It removes the passages that `netfreq spans` lists. Plain text, JSONL and token files keep their format, \
encoding and compression, and every byte outside the cuts. Other formats are written as JSONL with the \
fields doc and text.

Examples:
  netfreq dedup train.jsonl.gz -o clean.jsonl.gz
  netfreq dedup --unit word --lowercase --drop-above 0.5 crawl/ -o clean/
  netfreq dedup --unit u16 --separator 50256 train.bin --against test.bin -o clean.bin";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct DedupArgs {
    /// Files, directories, archives, or - for standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    duplicates: DuplicateArgs,
    /// Write one input to the file OUT, or several to the folder OUT. No file is left half written
    #[arg(short, long, value_name = "OUT", help_heading = OUTPUT)]
    output: Option<PathBuf>,
    /// Remove nothing, and add the ranges of the duplicates to each JSONL record as FIELD
    #[arg(long, value_name = "FIELD", help_heading = OUTPUT)]
    annotate: Option<String>,
    /// Leave out each document in which more than SHARE is duplicate text, such as 0.5 or 50%
    #[arg(long, value_name = "SHARE", help_heading = OUTPUT, value_parser = share)]
    drop_above: Option<f64>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &DedupArgs) -> anyhow::Result<()> {
    let mut session = Session::new(&args.inputs, &args.duplicates.against, &args.read, &args.run)?;
    session.handle_signals();
    let mut request = Request::dedup(args.duplicates.min_len(), args.duplicates.keep);
    if let Some(field) = &args.annotate {
        request = request.annotate(field);
    }
    if let Some(share) = args.drop_above {
        request = request.drop_above(share);
    }
    let (source, path) =
        (session.source_against(&args.duplicates), file_path(args.output.as_deref()));
    let plan = session.builder()?.plan(source, request)?;
    plan.check_output(path)?;
    let summary = match path {
        Some(path) => session.read(plan)?.save(path)?,
        None => {
            let (output, job) = (session.output(None)?, session.read(plan)?);
            output.fill(|out| job.write_deduplicated(out.as_text()))?
        }
    };
    if let Some(remark) = summary.remark() {
        session.say(remark);
    }
    session.say(summary);
    Ok(())
}
