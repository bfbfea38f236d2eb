//! `spans` and `dedup`.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use netfreq::io::{CorpusReader, Originals};
use netfreq::{DedupOptions, Error, LargeInput, ReadOptions};

use super::columns::refuse_repeats;
use super::rows::write_from_disk;
use crate::args::{CopyArgs, DedupArgs, ReadArgs, SpansArgs};
use crate::output::file_path;
use crate::session::{Session, is_stdin, refuse_second_stdin};

const FIELD_OF_TEXT: &str = " (plain text takes --against-field '')";

pub fn spans(args: &SpansArgs) -> anyhow::Result<()> {
    refuse_repeats(&args.columns)?;
    let session = Session::new(&args.run);
    let inputs = all_inputs(&args.inputs, &args.copies)?;
    let output = session.output(args.format.output.as_deref(), &args.read.select(&inputs)?)?;
    let format = args.format.choose_for_ranges(output.is_terminal(), &args.columns)?;
    note_overlap(&session, &args.inputs, &args.copies.against, &args.read.to_options()?);
    let input =
        session.read_large(&args.inputs, &args.read, args.copies.for_spans(&args.columns))?;
    let input = read_reference(&session, input, &args.copies, &args.read)?;
    output.fill(|output| {
        let in_memory = input.try_in_memory(|netfreq, reference| {
            let spans = netfreq.spans(args.copies.to_options(reference))?;
            let formatter = netfreq.formatter(format, &args.columns)?;
            let mut writer = args.format.apply(formatter.writer(&mut *output), true);
            spans.write(&formatter, &mut writer)?;
            writer.finish().map(drop).map_err(Error::Write)
        })?;
        in_memory.map_or_else(
            || write_from_disk(input, None, (format, &args.columns), &args.format, output),
            Ok,
        )
    })
}

pub fn dedup(args: &DedupArgs) -> anyhow::Result<()> {
    let (session, path) = (Session::new(&args.run), file_path(args.output.as_deref()));
    let inputs = all_inputs(&args.inputs, &args.copies)?;
    let read_options = args.read.to_options()?;
    session.handle_signals();
    Originals::check_output((&args.inputs, &args.copies.against), &read_options, path)
        .map_err(Error::from)?;
    note_overlap(&session, &args.inputs, &args.copies.against, &read_options);
    let input = session.read_large(&args.inputs, &args.read, args.copies.for_dedup())?;
    let input = read_reference(&session, input, &args.copies, &args.read)?;

    let options = DedupOptions::default();
    let options = args.annotate.iter().fold(options, |options, field| options.annotate(field));
    let options = args.drop_above.into_iter().fold(options, DedupOptions::drop_above);
    let summary = match path {
        Some(path) => input.save(options, path)?,
        None => session.output(None, &inputs)?.fill(|out| input.write(options, out.as_text()))?,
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
    input: LargeInput,
    copies: &CopyArgs,
    read: &ReadArgs,
) -> anyhow::Result<LargeInput> {
    if copies.against.is_empty() {
        return Ok(input);
    }
    let read = copies.against_field.as_deref().map_or(read.clone(), |field| read.with_field(field));
    let reported = input.notices().count();
    session.announce(&copies.against, &read)?;
    let input = input.against(&copies.against, read.to_options()?).map_err(anyhow::Error::from);
    input.inspect(|input| session.report(input.notices().skip(reported))).map_err(|error| {
        match error.to_string() {
            message if message.contains("--field") => {
                error.context(message.replace("--field", "--against-field") + FIELD_OF_TEXT)
            }
            _ => error,
        }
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
