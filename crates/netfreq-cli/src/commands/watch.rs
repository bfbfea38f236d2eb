//! `netfreq watch`: the top strings of a stream, as it arrives.

use std::io::{self, IsTerminal};
use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::anyhow;
use clap::Args;
use netfreq::io::{Column, Format};
use netfreq::{EngineError, Error, RankBy, Report, Selection, Update};

use crate::args::values::one_of;
use crate::args::{FormatArgs, OUTPUT, ReadArgs, RunArgs, SelectionArgs, refuse_repeated_columns};
use crate::screen::Screen;
use crate::session::Session;

const HELP: &str = "\
Each report is what `netfreq top` gives for the latest symbols. Its first column, at, is the number of \
symbols read so far, in which gaps do not count. On a terminal, one table is redrawn in place.

Examples:
  tail -f app.log | netfreq watch - --unit word --docs line --break-at '[0-9]+' --window 100000 --every 1000
  netfreq watch --unit word --min-len 2 --window 20000 --every 5000 --format jsonl novel.txt";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct WatchArgs {
    /// Files, pipes, directories, archives, or - for standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Keep only the last N symbols [default: all]
    #[arg(short, long, value_name = "N")]
    window: Option<NonZeroUsize>,
    /// Report after every M symbols, and at the end
    #[arg(short, long, value_name = "M", default_value = "1000")]
    every: NonZeroU64,
    /// Number of strings in each report
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// Measure to rank by. freq and score are slower, as they search the whole window for each report
    #[arg(long, value_name = "MEASURE", default_value_t, value_parser = one_of(RankBy::ALL, RankBy::name))]
    by: RankBy,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order. The column at comes first, unless it is in the list
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "string,nf,freq,len", value_parser = one_of(&Column::of_reports(), Column::name))]
    columns: Vec<Column>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &WatchArgs) -> anyhow::Result<()> {
    refuse_repeated_columns(&args.columns)?;
    let session = &Session::new(&args.inputs, &args.selection.list_files(), &args.read, &args.run)?;
    let output = session.results(&args.format)?;
    let style = args.format.choose(output.is_terminal(), Format::Table)?;
    let format = style.format;
    if !output.is_file() {
        // The reports show the progress, here or further down a pipe.
        session.progress.stop();
    }
    let selection = selection(args, session)?;
    let watch = session.builder()?.sample_files(&args.inputs)?.watch(args.window);
    let mut watch = watch.map_err(|error| with_own_remedy(error.into(), args, 0))?;
    session.prompt_for_stdin();
    let mut follow = |on_report: &mut dyn FnMut(Report) -> Result<(), Error>,
                      on_notice: &dyn Fn(String)| {
        let mut shown = Ok(());
        watch.follow(&args.inputs, args.every, &selection, |update| {
            match update {
                Update::Report(report) => shown = on_report(report),
                Update::Notice(notice) if !args.run.quiet => on_notice(notice.to_string()),
                _ => {}
            }
            if shown.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        shown
    };
    let redraws = format == Format::Table && output.is_terminal() && Screen::is_supported();
    let outcome = output.fill(|output| {
        if redraws {
            return Screen::run(style.has_header, |screen| {
                let note = |notice| {
                    if io::stderr().is_terminal() {
                        screen.note(notice)
                    } else {
                        session.say(notice)
                    }
                };
                follow(&mut |report| screen.show(report), &note)
            });
        }
        let (mut output, mut writer) = (Some(output), None);
        let write = &mut |report: Report| {
            if let Some(output) = output.take() {
                writer = Some(style.apply(report.writer(format, output)?));
            }
            let writer = writer.as_mut().expect("the first report has made it");
            report.write(format, writer)?;
            writer.flush().map_err(Error::Write)
        };
        follow(write, &|notice| session.say(notice))?;
        writer.map_or(Ok(()), |writer| writer.finish().map(drop).map_err(Error::Write))
    });
    outcome.map_err(|error| with_own_remedy(error, args, watch.at()))
}

/// Adds to a lack of memory how far the stream had come, and that a window would help.
fn with_own_remedy(error: anyhow::Error, args: &WatchArgs, at: u64) -> anyhow::Error {
    let window = if args.window.is_some() { "a smaller --window" } else { "--window" };
    match error.downcast_ref() {
        Some(Error::Engine(EngineError::MemoryLimit { .. })) if at == 0 => {
            anyhow!("{error}; raise --memory")
        }
        Some(Error::Engine(EngineError::MemoryLimit { .. } | EngineError::TooLarge(_))) => {
            anyhow!("after {at} symbols, {error}; pass {window}, or allow more --memory")
        }
        _ => error,
    }
}

fn selection(args: &WatchArgs, session: &Session) -> anyhow::Result<Selection> {
    let at = (!args.columns.contains(&Column::At)).then_some(Column::At);
    let columns = Vec::from_iter(at.into_iter().chain(args.columns.iter().copied()));
    let mut selection =
        Selection::top(args.count).by(args.by).filter(args.selection.filter()).columns(&columns);
    let lists = session.read_lists(&args.selection)?;
    if let Some(list) = lists.stop_words {
        selection = selection.stop_words(list);
    }
    if let Some(list) = lists.excluded {
        selection = selection.exclude(list);
    }
    Ok(selection)
}
