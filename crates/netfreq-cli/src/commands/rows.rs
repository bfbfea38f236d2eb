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
    let format = args.corpus.format.choose(false)?;
    if format == Format::Table && shard.count() > 1 {
        return Err(usage("shards of a table would not line up; use another --format"));
    }
    let has_header = shard.index() == 0;
    run(
        &args.corpus,
        &args.columns,
        |_| Ok(format),
        has_header,
        |search, formatter, writer| search.shard(shard).write_rows(formatter, writer),
    )
}

pub fn top(args: &TopArgs) -> anyhow::Result<()> {
    let AllArgs { corpus, columns, shard } = &args.rows;
    let format = |output: &Output| corpus.format.choose(output.is_terminal());
    run(corpus, columns, format, true, |search, formatter, writer| {
        let rows = search.shard(shard.unwrap_or_default()).top(args.count)?;
        formatter.write_rows(&rows, writer).map_err(Error::Write)
    })
}

pub fn occurrences(args: &OccurrencesArgs) -> anyhow::Result<()> {
    let format = args.corpus.format.format.unwrap_or(Format::Tsv);
    if format == Format::Bed && !args.columns.starts_with(&Column::OCCURRENCE[..3]) {
        return Err(usage("--format bed needs --columns to begin with doc,start,end"));
    }
    run(
        &args.corpus,
        &args.columns,
        |_| Ok(format),
        true,
        |search, formatter, writer| search.write_occurrences(formatter, writer),
    )
}

fn run(
    args: &CorpusArgs,
    columns: &[Column],
    format: impl FnOnce(&Output) -> anyhow::Result<Format>,
    has_header: bool,
    write: impl FnOnce(Search<'_>, &RowFormatter, &mut Writer<&mut Output>) -> Result<(), Error>,
) -> anyhow::Result<()> {
    refuse_repeats(columns)?;
    let session = Session::new(args.run);
    let output = session.output(args.format.output.as_deref(), &args.inputs)?;
    let format = format(&output)?;
    let netfreq = session.read(&args.inputs, &args.read)?;
    let formatter = RowFormatter::new(netfreq.corpus(), format, columns);
    output.fill(|output| {
        let mut writer = formatter.writer(output).header(has_header && !args.format.no_header);
        write(args.search.apply(&netfreq), &formatter, &mut writer)?;
        writer.finish().map(drop).map_err(Error::Write)
    })
}
