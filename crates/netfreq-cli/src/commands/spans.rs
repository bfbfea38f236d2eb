//! `spans` and `dedup`.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use netfreq::io::{CorpusReader, Originals, RowFormatter};
use netfreq::{DedupOptions, Error, NetFreq, ReadOptions};

use super::refuse_repeats;
use crate::args::{CopyArgs, DedupArgs, ReadArgs, SpansArgs};
use crate::output::file_path;
use crate::session::{Session, is_stdin, refuse_second_stdin};

const FIELD_OF_TEXT: &str = " (plain text takes --against-field '')";

pub fn spans(args: &SpansArgs) -> anyhow::Result<()> {
    refuse_repeats(&args.columns)?;
    let session = Session::new(args.run);
    let inputs = all_inputs(&args.inputs, &args.copies)?;
    let output = session.output(args.format.output.as_deref(), &args.read.select(&inputs)?)?;
    let format = args.format.choose_for_ranges(output.is_terminal(), &args.columns)?;
    note_overlap(&session, &args.inputs, &args.copies.against, &args.read.to_options()?);
    let netfreq = session.read(&args.inputs, &args.read)?;
    let reference = read_reference(&session, &netfreq, &args.copies, &args.read)?;
    let spans = netfreq.spans(args.copies.to_options(reference.as_ref()))?;
    let formatter = RowFormatter::new(netfreq.corpus(), format, &args.columns);
    output.fill(|output| {
        let mut writer = args.format.apply(formatter.writer(output), true);
        spans.write(&formatter, &mut writer)?;
        writer.finish().map(drop).map_err(Error::Write)
    })
}

pub fn dedup(args: &DedupArgs) -> anyhow::Result<()> {
    let (session, path) = (Session::new(args.run), file_path(args.output.as_deref()));
    all_inputs(&args.inputs, &args.copies)?;
    let read_options = args.read.to_options()?;
    session.handle_signals();
    Originals::check_output(&args.inputs, &read_options, path).map_err(Error::from)?;
    note_overlap(&session, &args.inputs, &args.copies.against, &read_options);
    session.announce(&args.inputs)?;
    let dedup = session.builder()?.options(read_options).dedup(&args.inputs)?;
    session.report(dedup.netfreq());
    let reference = read_reference(&session, dedup.netfreq(), &args.copies, &args.read)?;

    let options = DedupOptions::from(args.copies.to_options(reference.as_ref()));
    let options = args.annotate.iter().fold(options, |options, field| options.annotate(field));
    let options = args.drop_above.into_iter().fold(options, DedupOptions::drop_above);
    let summary = match path {
        Some(path) => dedup.save(options, path)?,
        None => session.output(None, &[])?.fill(|out| dedup.write(options, out.as_text()))?,
    };
    summary.remark().iter().for_each(|remark| session.say(remark));
    session.say(summary);
    Ok(())
}

/// The inputs, and those of `--against`. These are read last, so a wrong path is refused here.
fn all_inputs(inputs: &[PathBuf], copies: &CopyArgs) -> anyhow::Result<Vec<PathBuf>> {
    let all = [inputs, &copies.against].concat();
    refuse_second_stdin(&all)?;
    for path in copies.against.iter().filter(|path| !is_stdin(path)) {
        path.metadata()
            .map_err(|cause| Error::from(netfreq::io::Error::io(path.display(), cause)))?;
    }
    Ok(all)
}

fn read_reference(
    session: &Session,
    netfreq: &NetFreq,
    copies: &CopyArgs,
    read: &ReadArgs,
) -> anyhow::Result<Option<NetFreq>> {
    if copies.against.is_empty() {
        return Ok(None);
    }
    let read = copies.against_field.as_deref().map_or(read.clone(), |field| read.with_field(field));
    let reference = session.read_with(session.builder()?.beside(netfreq), &copies.against, &read);
    reference.map(Some).map_err(|error| match error.to_string() {
        message if message.contains("--field") => {
            error.context(message.replace("--field", "--against-field") + FIELD_OF_TEXT)
        }
        _ => error,
    })
}

/// Says if an input is a copy of itself.
fn note_overlap(session: &Session, inputs: &[PathBuf], against: &[PathBuf], read: &ReadOptions) {
    let files = |paths: &[PathBuf]| {
        let paths = paths.iter().filter(|path| !is_stdin(path));
        Vec::from_iter(paths.flat_map(|path| CorpusReader::selected_files(path, read)))
    };
    let others: HashSet<_> = files(against).iter().flat_map(fs::canonicalize).collect();
    let is_among_others =
        |file: &PathBuf| fs::canonicalize(file).is_ok_and(|f| others.contains(&f));
    let inputs = if others.is_empty() { Vec::new() } else { files(inputs) };
    if let Some(file) = inputs.into_iter().find(is_among_others) {
        let file = file.display();
        session.say(format_args!("{file} is also read by --against, so it is a copy of itself"));
    }
}
