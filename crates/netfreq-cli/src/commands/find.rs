//! `netfreq find`: every occurrence of given strings, with the text around it.

use std::io::Write;

use clap::{ArgMatches, Args};
use netfreq::io::{Column, Format, QueryCleaner, QueryLines};
use netfreq::{Error, Job, Request, Unit};

use crate::args::values::one_of;
use crate::args::{
    FormatArgs, OUTPUT, ReadArgs, RunArgs, StringArgs, StringSource, refuse_repeated_columns,
    string_bytes,
};
use crate::messages::EXACT_CHARACTERS;
use crate::session::Session;

const USAGE: &str = "\
netfreq find [OPTIONS] <STRING> <INPUT>...
       netfreq find [OPTIONS] -e <STRING>... <INPUT>...
       netfreq find [OPTIONS] -f <FILE> <INPUT>...";

const HELP: &str = "\
It matches exact characters, unless flags say otherwise. With --as-phrases it matches whole words and \
ignores case, so its counts are those of `phrases`. The columns left, string and right have the text as \
it was written, or from an index the cleaned text. start and end count symbols.

Examples:
  netfreq find --as-phrases 'european parliament' speeches/
  netfreq find --count -e colour -e color corpus.txt
  netfreq find --both-strands --format bed --columns doc,start,end GAATTC genome.fa";

#[derive(Args)]
#[command(after_help = HELP, override_usage = USAGE)]
pub struct FindArgs {
    #[command(flatten)]
    strings: StringArgs,
    /// Stop after N occurrences
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<usize>,
    /// Write only the number of occurrences
    #[arg(long)]
    count: bool,
    /// Number of characters to show on each side
    #[arg(long, value_name = "N", default_value_t = 40)]
    context: usize,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order. net is 1 for a net occurrence, and otherwise 0
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "doc,start,end,left,string,right")]
    #[arg(value_parser = one_of(&Column::of_contexts(), Column::name))]
    columns: Vec<Column>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &FindArgs, matches: &ArgMatches) -> anyhow::Result<()> {
    refuse_repeated_columns(&args.columns)?;
    let inputs = args.strings.inputs("find")?;
    let session = Session::new(&inputs, &args.strings.files, &args.read, &args.run)?;
    let output = session.results(&args.format)?;
    let style =
        args.format.choose_for_ranges(output.is_terminal(), Format::Table, &args.columns)?;
    let strings = read_strings(args, matches, session.options.chosen_unit())?;
    let request =
        Request::find(&strings).context(args.context).limit(args.limit.unwrap_or(usize::MAX));
    let request = request.columns(if args.count { &[Column::Doc] } else { &args.columns });
    session.prompt_for_stdin();
    let job = session.read(session.builder()?.plan(session.source(), request)?)?;
    note_gaps(&strings, &job, &session);
    let is_prose = job.options().chosen_unit() == Unit::Char && !job.options().has_sequences();
    let found = match args.count {
        true => output.fill(|out| {
            let count = job.count()?;
            writeln!(out, "{count}").map(|()| count).map_err(Error::Write)
        }),
        false => output.write_results(job, style),
    }?;
    if found == 0 && args.limit != Some(0) && is_prose && session.asks_for_no_symbols() {
        session.say(format_args!("nothing was found; {EXACT_CHARACTERS}"));
    }
    Ok(())
}

fn read_strings(args: &FindArgs, matches: &ArgMatches, unit: Unit) -> Result<Vec<Vec<u8>>, Error> {
    let mut strings = Vec::new();
    for source in args.strings.open(matches)? {
        match source {
            StringSource::Argument(string) => strings.push(string),
            StringSource::File(path, stream) => {
                let name = path.to_string_lossy();
                let mut lines = QueryLines::new(&name, stream, unit, args.run.longest_query());
                while let Some(block) = lines.next_block()? {
                    for line in block.lines() {
                        strings.push(string_bytes(line, args.strings.escaped)?);
                    }
                }
            }
        }
    }
    Ok(strings)
}

/// Says why a string that is plainly in the text is not found.
fn note_gaps(strings: &[Vec<u8>], job: &Job, session: &Session) {
    let cleaner = QueryCleaner::new(job.options());
    let mut strings = strings.iter().filter_map(|string| str::from_utf8(string).ok());
    if let Some(string) = strings.find(|string| cleaner.clean(string).is_none()) {
        session.say(format_args!(
            "{string:?} cannot be found, because these options make a gap of a part of it, such as its punctuation"
        ));
    }
}
