//! Repeated spans and their removal, against the yardstick.

use anyhow::Result;
use netfreq_io::Format;

use super::formats::Paragraphs;
use super::inputs::HARD_INPUTS;
use super::outcome::check_agreement;
use super::rig::Rig;
use super::subject::Subject;
use crate::data::Kind;

pub fn spans(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx", "at-rich", "linux-435m"])? {
        measure(rig, &subject)?;
    }
    Ok(())
}

pub fn hard_spans(rig: &mut Rig<'_>) -> Result<()> {
    rig.store.generated_length.get_or_insert(50_000_000);
    for subject in rig.subjects(&[&HARD_INPUTS[..], &["boilerplate"]].concat())? {
        let is_dna = subject.kind == Kind::Dna;
        measure(rig, &if is_dna { subject.with("--alphabet", "any") } else { subject })?;
    }
    Ok(())
}

fn measure(rig: &mut Rig<'_>, subject: &Subject) -> Result<()> {
    let (label, bytes) = (&subject.label, subject.with("--unit", "byte"));
    let spans = |keep| rig.netfreq(&["spans", "--keep", keep], &bytes);
    let outcomes = rig.race(label, &[rig.yardstick(subject)?, spans("first"), spans("none")])?;
    for (keep, outcome) in ["first", "none"].iter().zip(&outcomes[1..]) {
        let ratio = outcome.seconds() / outcomes[0].seconds();
        rig.figures.add(label, &format!("spans --keep {keep} / yardstick"), ratio);
    }
    let peak = outcomes[1].peak_mb().max(outcomes[2].peak_mb());
    rig.figures.add(label, "peak MB", peak);
    Ok(())
}

pub fn dedup(rig: &mut Rig<'_>) -> Result<()> {
    for text in rig.subjects(&["english"])? {
        let all =
            |algorithm| rig.netfreq(&["all", "--min-len", "100", "--algorithm", algorithm], &text);
        let outcomes =
            rig.race(&text.label, &[rig.yardstick(&text)?, all("auto"), all("partition")])?;
        check_agreement(&text.label, &outcomes[1..])?;
        let ratio = outcomes[1].seconds() / outcomes[0].seconds();
        rig.figures.add(&text.label, "all --min-len 100 / yardstick", ratio);

        let jsonl = Paragraphs::of(&text)?.as_table(Format::Jsonl, rig)?;
        let mut to_file = rig.netfreq(&["dedup"], &jsonl);
        to_file.name += " -o FILE";
        to_file.arguments.extend(["-o".into(), rig.scratch_file("jsonl").into()]);
        let [spans, dedup] =
            ["spans", "dedup"].map(|c| rig.netfreq(&[c], &jsonl).discarding_output());
        let jobs = [spans, dedup, to_file];
        let outcomes = rig.race(&text.label, &jobs)?;
        for (job, outcome) in jobs.iter().zip(&outcomes).skip(1) {
            let (measure, ratio) =
                (format!("JSONL: {} / spans", job.name), outcome.seconds() / outcomes[0].seconds());
            rig.figures.add(&text.label, &measure, ratio);
        }
    }
    rig.figures.table.note("Writing to a file includes syncing it to the disk.");
    Ok(())
}
