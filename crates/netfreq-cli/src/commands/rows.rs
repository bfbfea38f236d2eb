//! `all`, `top` and `occurrences`.

use netfreq::io::{Column, Format, RowFormatter, Writer};
use netfreq::{Builder, Error, NetFreq, PhraseChoices, Search};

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
    let run = Run { is_first_shard: shard.index() == 0, ..Run::new(&args.corpus, &args.columns) };
    run.write(format, |ready| ready.search.shard(shard).write_rows(ready.formatter, ready.writer))
}

pub fn top(args: &TopArgs) -> anyhow::Result<()> {
    let AllArgs { corpus, columns, shard } = &args.rows;
    let format = |is_terminal| corpus.format.choose(is_terminal, Format::Table);
    Run::new(corpus, columns).write(format, |Ready { search, formatter, writer, .. }| {
        let rows = search.shard(shard.unwrap_or_default()).top_by(args.by, args.count)?;
        search.write(&rows, formatter, writer)
    })
}

pub fn occurrences(args: &OccurrencesArgs) -> anyhow::Result<()> {
    let format = |is_terminal| args.corpus.format.choose_for_ranges(is_terminal, &args.columns);
    Run::new(&args.corpus, &args.columns)
        .write(format, |ready| ready.search.write_occurrences(ready.formatter, ready.writer))
}

/// A command that reads a corpus and writes rows.
pub struct Run<'a> {
    pub args: &'a CorpusArgs,
    pub columns: &'a [Column],
    pub choices: Option<PhraseChoices>,
    pub is_first_shard: bool,
}

/// What such a command has once the corpus is read.
pub struct Ready<'a, 'out> {
    pub session: &'a Session,
    pub netfreq: &'a NetFreq,
    pub search: Search<'a>,
    pub formatter: &'a RowFormatter,
    pub writer: &'a mut Writer<&'out mut Output>,
}

impl<'a> Run<'a> {
    pub fn new(args: &'a CorpusArgs, columns: &'a [Column]) -> Self {
        Self { args, columns, choices: None, is_first_shard: true }
    }

    /// `format` chooses one, given whether the output is a terminal.
    pub fn write(
        self,
        format: impl FnOnce(bool) -> anyhow::Result<Format>,
        write: impl FnOnce(Ready<'_, '_>) -> Result<(), Error>,
    ) -> anyhow::Result<()> {
        let Self { args, columns, choices, is_first_shard } = self;
        refuse_repeats(columns)?;
        let session = &Session::new(args.run);
        let output = session.output(args.format.output.as_deref(), &args.read_files()?)?;
        let (format, lists) = (format(output.is_terminal())?, session.read_lists(args)?);
        let builder = choices.into_iter().fold(session.builder()?, Builder::for_phrases);
        let netfreq = &session.read_with(builder, &args.inputs, &args.read)?;
        let formatter = &RowFormatter::new(netfreq.corpus(), format, columns);
        output.fill(|output| {
            let mut writer = args.format.apply(formatter.writer(output), is_first_shard);
            let search = args.search.apply(netfreq, &lists);
            write(Ready { session, netfreq, search, formatter, writer: &mut writer })?;
            writer.finish().map(drop).map_err(Error::Write)
        })
    }
}
