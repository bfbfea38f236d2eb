//! `watch`.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use anyhow::anyhow;
use netfreq::io::{Column, Format};
use netfreq::{EngineError, Error, Report, Selection, Update};

use super::columns::refuse_repeats;
use crate::args::WatchArgs;
use crate::screen::Screen;
use crate::session::Session;

pub fn watch(args: &WatchArgs) -> anyhow::Result<()> {
    refuse_repeats(&args.columns)?;
    let session = &Session::new(&args.run);
    let mut read_files = args.read.select(&args.inputs)?;
    read_files.extend(args.selection.list_files().cloned());
    let output = session.output(args.format.output.as_deref(), &read_files)?;
    let format = args.format.choose(output.is_terminal(), Format::Table)?;
    if !output.is_file() {
        // The reports show the progress, here or further down a pipe.
        session.progress().stop();
    }
    let selection = selection(args, session)?;
    let watch = session.builder()?.options(args.read.to_options()?).watch(args.window);
    let mut watch = watch.map_err(|error| with_own_remedy(error.into(), args, 0))?;
    session.announce(&args.inputs, &args.read)?;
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
            return Screen::run(args.format.has_header(), |screen| {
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
                writer = Some(args.format.apply(report.writer(format, output)?, true));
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

/// The ways past the memory limit that other commands have are none here.
fn with_own_remedy(error: anyhow::Error, args: &WatchArgs, at: u64) -> anyhow::Error {
    let window = if args.window.is_some() { "a smaller --window" } else { "--window" };
    match error.downcast_ref() {
        Some(Error::Engine(EngineError::MemoryLimit { .. })) if at == 0 => {
            anyhow!("{error}; raise --memory")
        }
        Some(Error::Engine(EngineError::MemoryLimit { .. } | EngineError::TooLarge(_))) => {
            anyhow!("after {at} symbols, {error}; pass {window}, or allow more --memory")
        }
        Some(Error::File(netfreq::io::Error::TooLarge { .. })) => anyhow!("{error}"),
        _ => error,
    }
}

fn selection(args: &WatchArgs, session: &Session) -> anyhow::Result<Selection> {
    let at = (!args.columns.contains(&Column::At)).then_some(Column::At);
    let columns = Vec::from_iter(at.into_iter().chain(args.columns.iter().copied()));
    let selection =
        Selection::top(args.count).by(args.by).filter(args.selection.filter()).columns(&columns);
    let [stop_words, excluded] = session.read_lists(&args.selection, &args.read)?;
    Ok(excluded
        .into_iter()
        .fold(stop_words.into_iter().fold(selection, Selection::stop_words), Selection::exclude))
}
