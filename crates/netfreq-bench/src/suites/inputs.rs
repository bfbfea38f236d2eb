//! Kinds of input that could be slow: large alphabets, many documents, repetition, and reading.

use std::fs;

use anyhow::{Result, ensure};

use super::outcome::{Outcome, check_agreement};
use super::rig::Rig;
use super::subject::Subject;
use crate::args::Reference::Stack;
use crate::data::Kind;
use crate::text::grouped;

pub const HARD_INPUTS: [&str; 10] = [
    "one-letter",
    "abc",
    "tandem",
    "fibonacci",
    "thue-morse",
    "copies",
    "near-copies",
    "zero-padded",
    "suffixes",
    "chrx",
];

pub fn units(rig: &mut Rig<'_>) -> Result<()> {
    let (words, lines) = (rig.subjects(&["english"])?, rig.subjects(&["reuters"])?);
    let mut subjects: Vec<_> = words.iter().map(|text| text.with("--unit", "word")).collect();
    subjects.extend(lines.iter().map(|text| text.with("--docs", "line")));
    let references = rig.references(&[Stack]);
    for subject in &subjects {
        let outcomes = rig.race(&subject.label, &rig.stats_by_each(&references, subject))?;
        add_ratios(rig, &subject.label, &references, &outcomes)?;
    }
    words.iter().try_for_each(|text| many_documents(rig, text, &references))
}

fn many_documents(rig: &mut Rig<'_>, text: &Subject, references: &[&str]) -> Result<()> {
    let mut bytes = fs::read(&text.path)?;
    let spaces: Vec<_> = memchr::memchr_iter(b' ', &bytes).collect();
    let lines = 1_000_000.min(spaces.len() / 3);
    (1..lines).for_each(|line| bytes[spaces[line * spaces.len() / lines]] = b'\n');
    let whole = Subject { path: rig.scratch_file("txt"), ..text.clone() };
    fs::write(&whole.path, bytes)?;
    let label = format!("{} cut into lines", text.label);

    let mut jobs = rig.stats_by_each(references, &whole.with("--docs", "line"));
    jobs.iter_mut().for_each(|job| job.name += " --docs line");
    jobs.insert(0, rig.netfreq(&["stats"], &whole));
    let outcomes = rig.race(&label, &jobs)?;
    add_ratios(rig, &label, references, &outcomes[1..])?;
    let measure = format!("{} documents / one document", grouped(outcomes[1].totals()?.documents));
    rig.figures.add(&label, &measure, outcomes[1].seconds() / outcomes[0].seconds());
    Ok(())
}

/// `outcomes` are those of the default engine and then of the `references`.
fn add_ratios(
    rig: &mut Rig<'_>,
    label: &str,
    references: &[&str],
    outcomes: &[Outcome],
) -> Result<()> {
    check_agreement(label, outcomes)?;
    for (engine, outcome) in references.iter().zip(&outcomes[1..]) {
        let ratio = outcomes[0].seconds() / outcome.seconds();
        rig.figures.add(label, &format!("stats / {engine}"), ratio);
    }
    Ok(())
}

pub fn hard(rig: &mut Rig<'_>) -> Result<()> {
    let english = rig.subject("english")?;
    rig.store.generated_length.get_or_insert(50_000_000);
    let references = rig.references(&[Stack]);
    for mut subject in rig.subjects(&HARD_INPUTS)? {
        if subject.kind == Kind::Dna {
            subject = subject.with("--alphabet", "any");
        }
        let label = &subject.label;
        let mut jobs = vec![rig.netfreq(&["stats"], &english)];
        jobs[0].name += &format!(" on {}", english.label);
        jobs.extend(rig.stats_by_each(&references, &subject));
        jobs[2..].iter_mut().for_each(|job| job.is_slow = true);
        let outcomes = rig.race(label, &jobs)?;
        check_agreement(label, &outcomes[1..])?;

        let (usual, totals) = (outcomes[0].totals()?, outcomes[1].totals()?);
        let ratio = (outcomes[1].seconds() / totals.n) / (outcomes[0].seconds() / usual.n);
        let measure = format!("time a symbol / that of {}", english.name);
        rig.figures.add(label, &measure, ratio);
        rig.figures.add(label, "peak MB", outcomes[1].peak_mb());
    }
    Ok(())
}

pub fn reading(rig: &mut Rig<'_>) -> Result<()> {
    for text in rig.subjects(&["english", "zh", "chrx"])? {
        let as_bytes = (text.kind == Kind::Text).then(|| text.with("--unit", "byte"));
        for subject in [text].into_iter().chain(as_bytes) {
            let mut read = rig.netfreq(&["query", "--algorithm", "scan", "\u{10FFFF}"], &subject);
            read.name = "query --algorithm scan, absent symbol".to_owned();
            let outcomes = rig.race(&subject.label, &[read, rig.netfreq(&["stats"], &subject)])?;
            ensure!(outcomes[0].output.ends_with(b"\t0\n"), "{}: U+10FFFF is net", subject.label);
            let share = outcomes[0].seconds() / outcomes[1].seconds();
            rig.figures.add(&subject.label, "reading / stats", share);
        }
    }
    let method =
        "Reading is timed as a whole query for a symbol that the text lacks: an upper bound.";
    rig.figures.table.note(method);
    Ok(())
}
