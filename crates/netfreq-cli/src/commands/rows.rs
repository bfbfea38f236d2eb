//! `all`, `top` and `occurrences`.

use netfreq::io::{Column, Format, RowFormatter, Writer};
use netfreq::{Builder, Error, LargeInput, NetFreq, PhraseChoices, RankBy, Request, Search, Shard};

use super::columns::refuse_repeats;
use crate::args::{AllArgs, CorpusArgs, FormatArgs, OccurrencesArgs, TopArgs};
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
    let request =
        args.shard.is_none().then(|| Request::rows(args.corpus.search.selection.filter()));
    let run = Run { shard: args.shard, request, ..Run::new(&args.corpus, &args.columns) };
    run.write(format, |ready| ready.search.shard(shard).write_rows(ready.formatter, ready.writer))
}

pub fn top(args: &TopArgs) -> anyhow::Result<()> {
    let AllArgs { corpus, columns, shard } = &args.rows;
    let format = |is_terminal| corpus.format.choose(is_terminal, Format::Table);
    let request = (shard.is_none() && args.by != RankBy::Score)
        .then(|| Request::rows(corpus.search.selection.filter()));
    Run { shard: *shard, request, best: Some((args.by, args.count)), ..Run::new(corpus, columns) }
        .write(format, |Ready { search, formatter, writer, .. }| {
            let rows = search.shard(shard.unwrap_or_default()).top_by(args.by, args.count)?;
            search.write(&rows, formatter, writer)
        })
}

pub fn occurrences(args: &OccurrencesArgs) -> anyhow::Result<()> {
    let format = |is_terminal| args.corpus.format.choose_for_ranges(is_terminal, &args.columns);
    let request = Some(Request::occurrences(args.corpus.search.selection.filter()));
    Run { request, ..Run::new(&args.corpus, &args.columns) }
        .write(format, |ready| ready.search.write_occurrences(ready.formatter, ready.writer))
}

/// A command that reads a corpus and writes rows.
pub struct Run<'a> {
    pub args: &'a CorpusArgs,
    pub columns: &'a [Column],
    pub choices: Option<PhraseChoices>,
    pub shard: Option<Shard>,
    /// What it asks for and how it ranks that, if it could do so on disk.
    pub request: Option<Request>,
    pub best: Option<(RankBy, usize)>,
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
        Self { args, columns, choices: None, shard: None, request: None, best: None }
    }

    /// `format` chooses one, given whether the output is a terminal.
    pub fn write(
        self,
        format: impl FnOnce(bool) -> anyhow::Result<Format>,
        write: impl FnOnce(Ready<'_, '_>) -> Result<(), Error>,
    ) -> anyhow::Result<()> {
        let Self { args, columns, choices, shard, request, best } = self;
        // The best rows of each shard are a table of their own.
        let is_first_shard = best.is_some() || shard.is_none_or(|shard| shard.index() == 0);
        refuse_repeats(columns)?;
        let session = &Session::new(&args.run).for_shard(shard);
        let output = session.output(args.format.output.as_deref(), &args.read_files()?)?;
        let (format, lists) = (
            format(output.is_terminal())?,
            session.read_lists(&args.search.selection, &args.read)?,
        );
        let write_from_memory = |netfreq: &NetFreq, output: &mut Output| {
            let formatter = &netfreq.formatter(format, columns)?;
            let mut writer = args.format.apply(formatter.writer(output), is_first_shard);
            let search = args.search.apply(netfreq, &lists);
            write(Ready { session, netfreq, search, formatter, writer: &mut writer })?;
            writer.finish().map(drop).map_err(Error::Write)
        };
        let has_scores = columns.iter().any(|column| column.is_of_score());
        let Some(request) = request.filter(|_| args.search.allows_disk() && !has_scores) else {
            let builder = choices.into_iter().fold(session.builder()?, Builder::for_phrases);
            let netfreq = session.read_with(builder, &args.inputs, &args.read)?;
            return output.fill(|output| write_from_memory(&netfreq, output));
        };
        let [stop_words, excluded] = lists.clone();
        let input =
            session.read_large(&args.inputs, &args.read, request.lists(stop_words, excluded))?;
        output.fill(|output| {
            match input.try_in_memory(|netfreq, _| write_from_memory(netfreq, output))? {
                Some(()) => Ok(()),
                None => write_from_disk(input, best, (format, columns), &args.format, output),
            }
        })
    }
}

pub fn write_from_disk(
    input: LargeInput,
    best: Option<(RankBy, usize)>,
    layout: (Format, &[Column]),
    args: &FormatArgs,
    output: &mut Output,
) -> Result<(), Error> {
    let on_disk = input.on_disk()?;
    let mut writer = args.apply(on_disk.writer(layout, output)?, true);
    on_disk.write(best, layout, &mut writer)?;
    writer.finish().map(drop).map_err(Error::Write)
}
