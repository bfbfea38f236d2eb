//! `netfreq occurrences`: where the net occurrences are.

use clap::Args;
use netfreq::Request;
use netfreq::io::{Column, Format};

use super::strings::SearchArgs;
use crate::args::values::one_of;
use crate::args::{OUTPUT, refuse_repeated_columns};

const HELP: &str = "\
Examples:
  netfreq occurrences --docs line sentences.txt
  netfreq occurrences --min-len 200 --format bed genome.fa -o repeats.bed";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct OccurrencesArgs {
    #[command(flatten)]
    search: SearchArgs,
    /// Columns to write, in order
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "doc,start,end,string")]
    #[arg(value_parser = one_of(&Column::of_occurrences(), Column::name))]
    columns: Vec<Column>,
}

pub fn run(OccurrencesArgs { search, columns }: &OccurrencesArgs) -> anyhow::Result<()> {
    refuse_repeated_columns(columns)?;
    let session = search.session(&[], None)?;
    let output = session.results(&search.format)?;
    let style = search.format.choose_for_ranges(output.is_terminal(), Format::Tsv, columns)?;
    let request = Request::occurrences(search.selection.filter()).columns(columns);
    let job = search.read(&session, session.builder()?, session.source(), request, None)?;
    output.write_results(job, style).map(drop)
}
