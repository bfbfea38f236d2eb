//! `netfreq query`: the net frequency of given strings.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use clap::{ArgMatches, Args};
use netfreq::io::{
    AnswerFormatter, Column, Format, FormattedAnswers, QueryBlock, QueryLines, Writer, unescape,
};
use netfreq::{Error, NetFreq, Query, QueryAlgorithm};
use netfreq_files::is_stdin;
use rayon::prelude::*;

use crate::args::values::one_of;
use crate::args::{
    FormatArgs, OUTPUT, RUNNING, ReadArgs, RunArgs, StringArgs, StringSource,
    refuse_repeated_columns,
};
use crate::messages::{EXACT_CHARACTERS, advise_default_algorithm};
use crate::output::Output;
use crate::session::Session;

const USAGE: &str = "\
netfreq query [OPTIONS] <STRING> <INPUT>...
       netfreq query [OPTIONS] -e <STRING>... <INPUT>...
       netfreq query [OPTIONS] -f <FILE> <INPUT>...";

const HELP: &str = "\
The net frequency is no count: it is 0 for a string that is always a part of a longer repeat. For how \
often and where a string occurs, use `netfreq find`. To ask about a row of `phrases`, pass --as-phrases.

Examples:
  netfreq query 'on the other hand' --unit word speeches/
  netfreq query -e GATTACA -e TTAGGG genome.fa
  netfreq query -f candidates.txt corpus.nfi";

#[derive(Args)]
#[command(after_help = HELP, override_usage = USAGE)]
pub struct QueryArgs {
    #[command(flatten)]
    strings: StringArgs,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "string,nf", value_parser = one_of(&Column::of_answers(), Column::name))]
    columns: Vec<Column>,
    /// Force an algorithm. asa, crl, hsa, csa and hybrid are the paper's
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(QueryAlgorithm::ALL, QueryAlgorithm::name))]
    algorithm: QueryAlgorithm,
    #[command(flatten)]
    run: RunArgs,
}

/// `matches` tells in which order `-e` and `-f` were given.
pub fn run(args: &QueryArgs, matches: &ArgMatches) -> anyhow::Result<()> {
    refuse_repeated_columns(&args.columns)?;
    let session =
        Session::new(&args.strings.inputs("query")?, &args.strings.files, &args.read, &args.run)?;
    let sources = args.strings.open(matches)?;
    let output = session.results(&args.format)?;
    let style = args.format.choose(output.is_terminal(), Format::Table)?;
    let netfreq = session.read_corpus(session.builder()?.query_algorithm(args.algorithm))?;
    let formatter = AnswerFormatter::new(netfreq.corpus().unit(), style.format, &args.columns)?;
    let has_freq = args.columns.contains(&Column::Freq);
    let run = Run {
        session: &session,
        netfreq: &netfreq,
        formatter,
        escaped: args.strings.escaped,
        has_freq,
    };
    let mut first_with_zero = None;
    let written = output.fill(|output| {
        let mut writer = style.apply(run.formatter.writer(output));
        netfreq.expect_queries(sources.len())?;
        for source in sources {
            match source {
                StringSource::Argument(query) => {
                    let nf = netfreq.net_frequency(&query)?;
                    let answer = run.format(&[&query], &[nf])?;
                    if nf == 0 && !has_freq {
                        first_with_zero.get_or_insert(query);
                    }
                    run.formatter.write(answer, &mut writer).map_err(Error::Write)?;
                }
                StringSource::File(path, stream) => run.answer_file(&path, stream, &mut writer)?,
            }
        }
        writer.finish().map(drop).map_err(Error::Write)
    });
    written
        .map_err(|error| advise_default_algorithm(error, args.algorithm != QueryAlgorithm::Auto))?;
    if let Some(query) = first_with_zero.filter(|_| !args.run.quiet) {
        explain_zero(&query, &netfreq, &session);
    }
    Ok(())
}

/// A net frequency of 0 is easily taken for a count.
fn explain_zero(query: &[u8], netfreq: &NetFreq, session: &Session) {
    if netfreq.is_index() {
        // Counting would take a pass over the text, where the answer took a lookup.
        if io::stderr().is_terminal() {
            session.say("a string with a net frequency of 0 may still occur; `netfreq find` lists its occurrences");
        }
    } else if let Ok(freq @ 2..) = netfreq.frequency(query) {
        let string = String::from_utf8_lossy(query);
        session.say(format_args!(
            "{string:?} occurs {freq} times, but always inside a longer repeat; `netfreq find` lists the occurrences"
        ));
        if session.reads_words_as_characters(netfreq) {
            session.say(EXACT_CHARACTERS);
        }
    }
}

struct Run<'a> {
    session: &'a Session,
    netfreq: &'a NetFreq,
    formatter: AnswerFormatter,
    escaped: bool,
    has_freq: bool,
}

impl Run<'_> {
    fn answer_file(
        &self,
        path: &Path,
        stream: Box<dyn Read>,
        writer: &mut Writer<&mut Output>,
    ) -> Result<(), Error> {
        let name = path.to_string_lossy();
        if is_stdin(path) && io::stdin().is_terminal() {
            self.session.progress.stop();
            self.session.say("type one string a line; Ctrl-D ends");
        }
        let mut lines = QueryLines::new(
            &name,
            stream,
            self.netfreq.corpus().unit(),
            self.session.run.longest_query(),
        );
        let may_be_awaited = is_stdin(path) || !path.is_file();
        while let Some(block) = lines.next_block()? {
            self.netfreq.expect_queries(block.len())?;
            self.session.progress.clear();
            // Frequencies take a pass over the text for each part.
            let parts = if self.has_freq { vec![block] } else { block.split().collect() };
            let answer = |&part: &QueryBlock<'_>| self.answer_part(&name, part);
            let answered: Vec<_> = match &parts[..] {
                [only] => vec![answer(only)],
                _ => self.netfreq.install(|| parts.par_iter().map(answer).collect()),
            };
            for answered in answered {
                let (answers, failure) = answered?;
                self.formatter.write(answers, writer).map_err(Error::Write)?;
                failure?;
            }
            if may_be_awaited {
                writer.flush().map_err(Error::Write)?;
            }
        }
        Ok(())
    }

    /// The answers up to the first line that fails, and its error.
    fn answer_part(
        &self,
        name: &str,
        part: QueryBlock<'_>,
    ) -> Result<(FormattedAnswers, Result<(), Error>), Error> {
        let (mut queries, mut answers) = (Vec::<Cow<'_, [u8]>>::new(), Vec::new());
        let read = part.lines().try_for_each(|line| {
            queries.push(if self.escaped { unescape(line)? } else { line.into() });
            Ok(())
        });
        let result = self.netfreq.net_frequencies(&queries, &mut answers).and(read);
        let line = part.first_line() + answers.len() as u64;
        let result = result.map_err(|error| match error {
            Error::Query(problem) | Error::Options(problem) => {
                netfreq::io::Error::malformed(name, Some(line), problem).into()
            }
            other => other,
        });
        Ok((self.format(&queries[..answers.len()], &answers)?, result))
    }

    fn format<Q: Query + AsRef<[u8]>>(
        &self,
        queries: &[Q],
        answers: &[usize],
    ) -> Result<FormattedAnswers, Error> {
        let freqs = if self.has_freq { self.netfreq.frequencies(queries)? } else { Vec::new() };
        Ok(self.formatter.format_with_freqs(queries, answers, &freqs))
    }
}
