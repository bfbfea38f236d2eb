//! `query`.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use netfreq::io::{
    AnswerFormatter, Column, Format, FormattedAnswers, QueryBlock, QueryLines, Writer, unescape,
};
use netfreq::{Error, NetFreq, Query};
use rayon::prelude::*;

use super::columns::refuse_repeats;
use crate::args::QueryArgs;
use crate::messages::usage;
use crate::output::Output;
use crate::session::{Session, is_stdin, refuse_second_stdin};

/// One `-e` or `-f`.
enum Source {
    String(Vec<u8>),
    File(PathBuf, Box<dyn Read>),
}

pub fn query(args: &QueryArgs) -> anyhow::Result<()> {
    refuse_repeats(&args.columns)?;
    let has_flags = !(args.strings.is_empty() && args.files.is_empty());
    let (first, inputs) = args.positional.split_at(usize::from(!has_flags));
    let inputs: Vec<PathBuf> = inputs.iter().map(PathBuf::from).collect();
    if inputs.is_empty() {
        return Err(usage("name the corpus after the string: netfreq query STRING INPUT..."));
    }
    let read_files = [args.read.select(&inputs)?, args.files.clone()].concat();
    refuse_second_stdin(&read_files)?;
    let sources = open_sources(args, first)?;

    let session = Session::new(&args.run);
    let output = session.output(args.format.output.as_deref(), &read_files)?;
    let format = args.format.choose(output.is_terminal(), Format::Table)?;
    let builder = session.builder()?.query_algorithm(args.algorithm);
    let netfreq = session.read_with(builder, &inputs, &args.read)?;
    let formatter = AnswerFormatter::new(netfreq.corpus().unit(), format, &args.columns)?;
    let has_freq = args.columns.contains(&Column::Freq);
    let run =
        Run { session: &session, netfreq: &netfreq, formatter, escaped: args.escaped, has_freq };
    output.fill(|output| {
        let mut writer = args.format.apply(run.formatter.writer(output), true);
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
    })
}

/// The bytes of a string on the command line.
pub fn argument_bytes(argument: &OsString, escaped: bool) -> Result<Vec<u8>, Error> {
    let bytes = argument.as_encoded_bytes();
    Ok(if escaped { unescape(bytes)?.into_owned() } else { bytes.to_vec() })
}

/// The sources in the order of the command line. A missing file shows before the corpus is read.
fn open_sources(args: &QueryArgs, positional: &[OsString]) -> Result<Vec<Source>, Error> {
    let mut sources = Vec::new();
    let strings = args.strings.iter().zip(args.string_places.iter().copied());
    for (string, place) in strings.chain(positional.iter().zip([0])) {
        sources.push((place, Source::String(argument_bytes(string, args.escaped)?)));
    }
    for (path, &place) in args.files.iter().zip(&args.file_places) {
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
            self.session.progress().stop();
            self.session.say("type one string a line; Ctrl-D ends");
        }
        // A line is held as it was read, as codes, and escaped.
        let max_line = self.session.memory_limit().map_or(1 << 30, |limit| limit / 32);
        let mut lines = QueryLines::new(&name, stream, self.netfreq.corpus().unit(), max_line);
        let may_be_awaited = is_stdin(path) || !path.is_file();
        while let Some(block) = lines.next_block()? {
            self.netfreq.expect_queries(block.len())?;
            self.session.progress().clear();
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
