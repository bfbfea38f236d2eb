//! `watch`: its cost beside one search, on periodic text, and on a stream of ever new words.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::disk::generated;
use super::rig::Rig;
use super::subject::Subject;

const LEN: usize = 6_000_000;
const WINDOW: usize = 1_000_000;
const WATCH: [&str; 7] = ["watch", "--window", "1000000", "--every", "10000", "--threads", "1"];

pub fn streams(rig: &mut Rig<'_>) -> Result<()> {
    rig.store.generated_length.get_or_insert(LEN);
    let english = beginning(rig, "english")?;
    let jobs =
        [&["stats", "--threads", "1"][..], &WATCH].map(|command| rig.netfreq(command, &english));
    let outcomes = rig.race(&english.label, &jobs)?;
    check_last_report(rig, &english, &outcomes[1].output)?;
    let (label, seconds) = (&english.label, outcomes[1].seconds());
    rig.figures.add(label, "watch / stats", seconds / outcomes[0].seconds());
    rig.figures.add(label, "watch, peak MB", outcomes[1].peak_mb());
    let per_symbol = seconds / outcomes[0].totals()?.n;
    rig.figures.add(label, "watch, ns a symbol", 1e9 * per_symbol);

    for name in ["one-letter", "fibonacci", "tandem"] {
        let subject = beginning(rig, name)?;
        let job = rig.netfreq(&WATCH, &subject).discarding_output();
        let seconds = rig.race(&subject.label, &[job])?[0].seconds();
        let ratio = seconds / subject.file_size()? as f64 / per_symbol;
        rig.figures.add(&subject.label, "watch, time a symbol / english", ratio);
    }

    let lines = rig.args.length().filter(|&len| len < usize::MAX).unwrap_or(LEN) / 12;
    let [short, long] = [lines, 10 * lines].map(|lines| peak_on_new_words(rig, lines));
    rig.figures.add("ever new words", "peak on ten times the stream / on one", long? / short?);
    Ok(())
}

fn beginning(rig: &mut Rig<'_>, name: &str) -> Result<Subject> {
    let (subject, path) = (rig.subject(name)?, rig.scratch_file("txt"));
    subject.prefix_at(LEN, path)
}

fn check_last_report(rig: &mut Rig<'_>, subject: &Subject, reports: &[u8]) -> Result<()> {
    let text = fs::read_to_string(&subject.path)?.replace("\r\n", "\n");
    let text = text.trim_end_matches('\n');
    let start = text.char_indices().nth_back(WINDOW - 1).map_or(0, |(at, _)| at);
    let window = generated(rig, "the last window", |out| out.write_all(&text.as_bytes()[start..]))?;
    let top = rig.netfreq(&["top", "-n", "10", "--no-header", "--input-format", "text"], &window);
    let expected = String::from_utf8(rig.once(&window.label, &top)?.output)?;
    let at = format!("{}\t", text.chars().count());
    let reports = str::from_utf8(reports).context("the reports are no text")?;
    let last = reports.lines().filter_map(|line| line.strip_prefix(&at));
    ensure!(
        last.eq(expected.lines()),
        "{}: the last report is not `top` of its window",
        subject.label
    );
    Ok(())
}

/// On a log of four words a line, of which two never come again.
fn peak_on_new_words(rig: &mut Rig<'_>, lines: usize) -> Result<f64> {
    let log = generated(rig, &format!("{lines} lines of new words"), |out| {
        (0..lines).try_for_each(|line| writeln!(out, "request r{line} from u{line}"))
    })?;
    let job = rig.netfreq(&WATCH, &log.with("--unit", "word").with("--docs", "line"));
    let outcome = rig.once(&log.label, &job.clone().discarding_output())?;
    rig.record(&log.label, &job.name, 1, &outcome.usage);
    Ok(outcome.peak_mb())
}
