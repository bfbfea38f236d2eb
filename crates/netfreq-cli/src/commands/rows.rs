//! `all`, `top` and `occurrences`.

use netfreq::io::{Column, Format, RowFormatter, Writer};
use netfreq::{Error, Search};

use super::refuse_repeats;
use crate::args::{AllArgs, CorpusArgs, OccurrencesArgs, TopArgs};
use crate::messages::usage;
use crate::output::Output;
use crate::session::Session;

pub fn all(args: &AllArgs) -> anyhow::Result<()> {
    let shard = args.shard.unwrap_or_default();
    let format = |is_terminal| match args.corpus.format.choose(is_terminal, Format::Tsv)? {
        Format::Table if shard.count() > 1 => {
            Err(usage("shards of a table would not line up; use another --format"))
        }
        format => Ok(format),
    };
    run(&args.corpus, &args.columns, format, shard.index() == 0, |search, formatter, writer| {
        search.shard(shard).write_rows(formatter, writer)
    })
}

pub fn top(args: &TopArgs) -> anyhow::Result<()> {
    let AllArgs { corpus, columns, shard } = &args.rows;
    let format = |is_terminal| corpus.format.choose(is_terminal, Format::Table);
    run(corpus, columns, format, true, |search, formatter, writer| {
        let rows = search.shard(shard.unwrap_or_default()).top(args.count)?;
        formatter.write_rows(&rows, writer).map_err(Error::Write)
    })
}

pub fn occurrences(args: &OccurrencesArgs) -> anyhow::Result<()> {
    let format = |is_terminal| args.corpus.format.choose_for_ranges(is_terminal, &args.columns);
    run(&args.corpus, &args.columns, format, true, |search, formatter, writer| {
        search.write_occurrences(formatter, writer)
    })
}

/// `format` chooses one, given whether the output is a terminal.
fn run(
    args: &CorpusArgs,
    columns: &[Column],
    format: impl FnOnce(bool) -> anyhow::Result<Format>,
    is_first_shard: bool,
    write: impl FnOnce(Search<'_>, &RowFormatter, &mut Writer<&mut Output>) -> Result<(), Error>,
) -> anyhow::Result<()> {
    refuse_repeats(columns)?;
    let session = Session::new(args.run);
    let output = session.output(args.format.output.as_deref(), &args.read.select(&args.inputs)?)?;
    let format = format(output.is_terminal())?;
    let netfreq = session.read(&args.inputs, &args.read)?;
    let formatter = RowFormatter::new(netfreq.corpus(), format, columns);
    output.fill(|output| {
        let mut writer = args.format.apply(formatter.writer(output), is_first_shard);
        write(args.search.apply(&netfreq), &formatter, &mut writer)?;
        writer.finish().map(drop).map_err(Error::Write)
    })
}
