//! `netfreq dedup`: the inputs without their duplicate passages.

use std::path::PathBuf;

use clap::Args;
use netfreq::{CutAt, DedupOptions, Request};

use crate::args::values::{one_of, share};
use crate::args::{DuplicateArgs, OUTPUT, ReadArgs, RunArgs};
use crate::output::file_path;
use crate::session::Session;

const HELP: &str = "\
It removes the passages that `netfreq spans` lists. Plain text, JSONL, WET, Arrow and token files keep \
their format, encoding and compression, and so do Parquet, CSV, TSV and JSON arrays with --keep-format. \
Other inputs are written as JSONL with the fields doc and text.

Examples:
  netfreq dedup --tidy train.jsonl.gz -o clean.jsonl.gz
  netfreq dedup --tidy --keep-format --drop-above 0.8 parquet-shards/ -o clean/
  netfreq dedup --unit u16 --separator 50256 train.bin --against test.bin -o clean.bin";

const CUTS: &str = "Cuts";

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
    /// Write Parquet, CSV, TSV and JSON arrays in their own format, with all columns, and not as JSONL.
    /// An output that ends in .parquet implies this
    #[arg(long, help_heading = OUTPUT)]
    keep_format: bool,
    /// Remove nothing, and add the ranges of the cuts to each record as FIELD
    #[arg(long, value_name = "FIELD", help_heading = OUTPUT)]
    annotate: Option<String>,
    /// Leave clean text for training: --min-keep 20 (4 for words), --cut-at sentence and --drop-empty
    #[arg(long, help_heading = CUTS)]
    tidy: bool,
    /// Leave out each document in which more than SHARE is duplicate text, such as 0.5 or 50%
    #[arg(long, value_name = "SHARE", help_heading = CUTS, value_parser = share)]
    drop_above: Option<f64>,
    /// Also cut fewer than N symbols that are left between two duplicates, or at a document's start or end
    #[arg(long, value_name = "N", help_heading = CUTS)]
    min_keep: Option<usize>,
    /// Shrink each cut to the whole words, sentences or lines in it, and keep paragraphs apart
    #[arg(long, value_name = "BOUNDARY", help_heading = CUTS)]
    #[arg(value_parser = one_of(CutAt::ALL, CutAt::name))]
    cut_at: Option<CutAt>,
    /// Leave out each document of which only white space is left
    #[arg(long, help_heading = CUTS)]
    drop_empty: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl DedupArgs {
    fn edits(&self) -> DedupOptions<'_> {
        let mut edits = DedupOptions::default()
            .tidy(self.tidy)
            .drop_empty(self.drop_empty)
            .keep_format(self.keep_format);
        if let Some(field) = &self.annotate {
            edits = edits.annotate(field);
        }
        if let Some(share) = self.drop_above {
            edits = edits.drop_above(share);
        }
        if let Some(symbols) = self.min_keep {
            edits = edits.min_keep(symbols);
        }
        if let Some(boundary) = self.cut_at {
            edits = edits.cut_at(boundary);
        }
        edits
    }
}

pub fn run(args: &DedupArgs) -> anyhow::Result<()> {
    let mut session = Session::new(&args.inputs, &args.duplicates.against, &args.read, &args.run)?;
    session.handle_signals();
    let request =
        Request::dedup(args.duplicates.min_len(), args.duplicates.keep).edits(args.edits());
    let (source, path) =
        (session.source_against(args.duplicates.reference()), file_path(args.output.as_deref()));
    let plan = session.builder()?.plan(source, request)?;
    plan.check_output(path)?;
    let summary = match path {
        Some(path) => session.read(plan)?.save(path)?,
        None => {
            let (output, job) = (session.output(None)?, session.read(plan)?);
            output.fill(|out| job.write_deduplicated(out))?
        }
    };
    summary.notices().into_iter().for_each(|notice| session.say(notice));
    if let count @ 1.. = summary.split_words() {
        let cuts = if count == 1 { "cut splits" } else { "cuts split" };
        session.say(format_args!("{count} {cuts} a word; pass --tidy to cut only whole sentences"));
    }
    session.say(summary);
    Ok(())
}
