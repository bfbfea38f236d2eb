//! `netfreq unique`: the strings that occur once.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::Request;
use netfreq::io::{Column, Format};

use crate::args::values::one_of;
use crate::args::{
    FormatArgs, INPUT, OUTPUT, ReadArgs, Reference, RunArgs, refuse_repeated_columns,
};
use crate::messages::usage;
use crate::session::Session;

const HELP: &str = "\
Without --kmer it lists the minimal unique substrings, which occur once while all their proper substrings \
repeat. --format bedgraph then gives each position the length of the shortest unique string that starts \
there, or 0 if there is none.

With --kmer K it lists where a read of K symbols can be placed. --format bedgraph then gives each position \
the share of the K reads over it that are unique, from 0 to 1.

With --kmer K and --against it lists markers: every string of K symbols inside a row occurs in none of \
those inputs.

Examples:
  netfreq unique --unit word --columns doc,start,string book.txt
  netfreq unique --both-strands --kmer 36 --format bed genome.fa -o mappable.bed
  netfreq unique --both-strands --kmer 100 --bin 1000 --format bedgraph genome.2bit -o k100.bedgraph
  netfreq unique --both-strands --kmer 31 strain.fa --against other-strains/";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct UniqueArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    inputs: Vec<PathBuf>,
    /// List the ranges that are covered by strings of K symbols that occur only once
    #[arg(short, long, value_name = "K")]
    kmer: Option<NonZeroUsize>,
    /// Give the mean mappability of each N positions, in the columns doc,start,end,mappability
    #[arg(long, value_name = "N", requires = "kmer", conflicts_with = "against")]
    bin: Option<NonZeroUsize>,
    /// List the strings of K symbols that are not in PATH, however often they occur in the inputs. It may be
    /// an index, and may be repeated
    #[arg(long, value_name = "PATH", requires = "kmer")]
    against: Vec<PathBuf>,
    /// Field to read from the --against files, or '' for plain text. May be repeated [default: same as
    /// --field]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_field: Vec<String>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order [default: doc,start,end,len]
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(value_parser = one_of(&[Column::of_unique(), vec![Column::Mappability]].concat(), Column::name))]
    columns: Option<Vec<Column>>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &UniqueArgs) -> anyhow::Result<()> {
    let columns = args.columns.as_deref().unwrap_or(Column::SPAN);
    refuse_repeated_columns(columns)?;
    let mut session = Session::new(&args.inputs, &args.against, &args.read, &args.run)?;
    let output = session.results(&args.format)?;
    let style = args.format.choose_for_unique(output.is_terminal(), Format::Tsv, columns)?;
    let is_bedgraph = style.format == Format::Bedgraph;
    if is_bedgraph && args.columns.is_some() {
        return Err(usage("--format bedgraph has its own columns; drop --columns"));
    } else if is_bedgraph && !args.against.is_empty() {
        return Err(usage(
            "the markers of --against may overlap, which a bedGraph forbids; use --format bed",
        ));
    }
    let mut request = match args.kmer {
        Some(kmer) if is_bedgraph || args.bin.is_some() => {
            Request::track(kmer.into(), args.bin.unwrap_or(NonZeroUsize::MIN))
        }
        Some(kmer) => Request::mappable(kmer.into()),
        None if is_bedgraph => {
            let netfreq = session.read_corpus(session.builder()?)?;
            return output.fill(|out| netfreq.unique()?.write_bedgraph(out));
        }
        None => Request::unique(),
    };
    if let Some(columns) = &args.columns {
        request = request.columns(columns);
    }
    let source = session.source_against(Reference {
        paths: &args.against,
        fields: &args.against_field,
        ..Reference::default()
    });
    let job = session.read(session.builder()?.plan(source, request)?)?;
    output.write_results(job, style).map(drop)
}
