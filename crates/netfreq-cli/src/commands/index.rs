//! `netfreq index` and `netfreq verify`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use netfreq::{Algorithm, Error};

use crate::args::values::one_of;
use crate::args::{INPUT, RUNNING, ReadArgs, RunArgs};
use crate::messages::{advise_default_algorithm, usage};
use crate::session::Session;

const INDEX_HELP: &str = "\
Examples:
  netfreq index --unit word --lowercase speeches/ -o speeches.nfi
  netfreq index --text-only crawl/ -o crawl.nfi";

const VERIFY_HELP: &str = "\
Example:
  netfreq verify speeches.nfi";

#[derive(Args)]
#[command(after_help = INDEX_HELP)]
pub struct IndexArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    inputs: Vec<PathBuf>,
    /// Write the index to FILE, which is created only if the run succeeds
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Store only the prepared text, without the dictionary and the statistics
    #[arg(long)]
    text_only: bool,
    #[command(flatten)]
    read: ReadArgs,
    /// Force the algorithm that finds the strings
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Args)]
#[command(after_help = VERIFY_HELP)]
pub struct VerifyArgs {
    /// The index to check
    file: PathBuf,
    #[command(flatten)]
    run: RunArgs,
}

pub fn index(args: &IndexArgs) -> anyhow::Result<()> {
    let session = Session::new(&args.inputs, &[], &args.read, &args.run)?;
    let output = session.output(Some(&args.output))?;
    if output.is_terminal() {
        return Err(usage("an index is not for a terminal; name a file with -o"));
    }
    let netfreq = session.read_corpus(session.builder()?)?;
    let written = output.fill(|out| {
        if args.text_only {
            netfreq.write_text(out)
        } else {
            netfreq.search().algorithm(args.algorithm).write_index(out)
        }
    });
    written
        .map(drop)
        .map_err(|error| advise_default_algorithm(error, args.algorithm != Algorithm::Auto))
}

pub fn verify(args: &VerifyArgs) -> anyhow::Result<()> {
    let session = Session::without_inputs(&args.run);
    session.builder()?.open(&args.file)?.verify()?;
    if args.run.quiet {
        return Ok(());
    }
    let name = netfreq::io::escape_for_terminal(&args.file.to_string_lossy());
    session.output(None)?.fill(|out| writeln!(out, "{name}: ok").map_err(Error::Write))
}
