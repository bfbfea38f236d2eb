//! `netfreq query`: the net frequency of given strings.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, ValueHint};
use netfreq::io::{
    AnswerFormatter, Column, Format, FormattedAnswers, QueryBlock, QueryLines, Writer, unescape,
};
use netfreq::{Error, NetFreq, Query, QueryAlgorithm};
use netfreq_files::is_stdin;
use rayon::prelude::*;

use crate::args::values::one_of;
use crate::args::{FormatArgs, OUTPUT, RUNNING, ReadArgs, RunArgs, refuse_repeated_columns};
use crate::messages::{advise_default_algorithm, usage};
use crate::output::Output;
use crate::session::Session;

const USAGE: &str = "\
netfreq query [OPTIONS] <STRING> <INPUT>...
       netfreq query [OPTIONS] -e <STRING>... <INPUT>...
       netfreq query [OPTIONS] -f <FILE> <INPUT>...";

const HELP: &str = "\
Examples:
  netfreq query 'on the other hand' --unit word speeches/
  netfreq query -e GATTACA -e TTAGGG genome.fa
  netfreq query -f candidates.txt corpus.nfi";

#[derive(Args)]
#[command(after_help = HELP, override_usage = USAGE)]
pub struct QueryArgs {
    /// The string, unless -e or -f is given; then files, directories, - for standard input, or
    /// one index
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    positional: Vec<OsString>,
    /// A string to look up; may be repeated
    #[arg(short = 'e', long = "string", value_name = "STRING", allow_hyphen_values = true)]
    strings: Vec<OsString>,
    /// A file with one string on each line, or - for standard input
    #[arg(short, long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read \\, \t, \n, \r and \xhh in the strings as escapes, as tsv writes them
    #[arg(long)]
    escaped: bool,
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

/// One `-e` or `-f`.
enum Source {
    String(Vec<u8>),
    File(PathBuf, Box<dyn Read>),
}

/// `matches` tells in which order `-e` and `-f` were given.
pub fn run(args: &QueryArgs, matches: &ArgMatches) -> anyhow::Result<()> {
    refuse_repeated_columns(&args.columns)?;
    let has_flags = !(args.strings.is_empty() && args.files.is_empty());
    let (first, inputs) = args.positional.split_at(usize::from(!has_flags));
    let inputs: Vec<PathBuf> = inputs.iter().map(PathBuf::from).collect();
    if inputs.is_empty() {
        return Err(usage("name the corpus after the string: netfreq query STRING INPUT..."));
    }
    let session = Session::new(&inputs, &args.files, &args.read, &args.run)?;
    let sources = open_sources(args, matches, first)?;
    let output = session.output(args.format.output.as_deref())?;
    let style = args.format.choose(output.is_terminal(), Format::Table)?;
    let netfreq = session.read_corpus(session.builder()?.query_algorithm(args.algorithm))?;
    let formatter = AnswerFormatter::new(netfreq.corpus().unit(), style.format, &args.columns)?;
    let has_freq = args.columns.contains(&Column::Freq);
    let run =
        Run { session: &session, netfreq: &netfreq, formatter, escaped: args.escaped, has_freq };
    let written = output.fill(|output| {
        let mut writer = style.apply(run.formatter.writer(output));
        netfreq.expect_queries(sources.len())?;
        for source in sources {
            match source {
                Source::String(query) => {
                    let answer = run.format(&[&query], &[netfreq.net_frequency(&query)?])?;
                    run.formatter.write(answer, &mut writer).map_err(Error::Write)?;
                }
                Source::File(path, stream) => run.answer_file(&path, stream, &mut writer)?,
            }
        }
        writer.finish().map(drop).map_err(Error::Write)
    });
    written.map_err(|error| advise_default_algorithm(error, args.algorithm != QueryAlgorithm::Auto))
}

/// The bytes of a string on the command line.
pub fn argument_bytes(argument: &OsString, escaped: bool) -> Result<Vec<u8>, Error> {
    let bytes = argument.as_encoded_bytes();
    Ok(if escaped { unescape(bytes)?.into_owned() } else { bytes.to_vec() })
}

/// The sources in the order of the command line. A missing file shows before the corpus is read.
fn open_sources(
    args: &QueryArgs,
    matches: &ArgMatches,
    positional: &[OsString],
) -> Result<Vec<Source>, Error> {
    let mut sources = Vec::new();
    let places = |flag| matches.indices_of(flag).into_iter().flatten();
    let strings = args.strings.iter().zip(places("strings"));
    for (string, place) in strings.chain(positional.iter().zip([0])) {
        sources.push((place, Source::String(argument_bytes(string, args.escaped)?)));
    }
    for (path, place) in args.files.iter().zip(places("files")) {
        let stream: Box<dyn Read> = match is_stdin(path) {
            true => Box::new(io::stdin()),
            false => {
                Box::new(File::open(path).map_err(|e| netfreq::io::Error::io(path.display(), e))?)
            }
        };
        sources.push((place, Source::File(path.clone(), stream)));
    }
    sources.sort_by_key(|&(place, _)| place);
    Ok(sources.into_iter().map(|(_, source)| source).collect())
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
        // A line is held as it was read, as codes, and escaped.
        let max_line = self.session.run.memory.map_or(1 << 30, |limit| limit / 32);
        let mut lines = QueryLines::new(&name, stream, self.netfreq.corpus().unit(), max_line);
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
