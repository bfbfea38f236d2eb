//! Repeated spans and their removal, against the yardstick.

use anyhow::Result;
use netfreq_io::Format;

use super::formats::Paragraphs;
use super::inputs::HARD_INPUTS;
use super::outcome::check_agreement;
use super::rig::Rig;
use super::subject::Subject;
use super::targets::MB;
use super::targets::Target::AtMost;
use crate::data::Kind;

pub fn spans(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx", "at-rich", "linux-435m"])? {
        let most = match &*subject.name {
            "at-rich" => 0.2,
            "linux-435m" => 0.25,
            _ => 0.15,
        };
        measure(rig, &subject, most)?;
    }
    Ok(())
}

pub fn hard_spans(rig: &mut Rig<'_>) -> Result<()> {
    rig.store.generated_length.get_or_insert(50_000_000);
    for subject in rig.subjects(&[&HARD_INPUTS[..], &["boilerplate"]].concat())? {
        let is_dna = subject.kind == Kind::Dna;
        measure(rig, &if is_dna { subject.with("--alphabet", "any") } else { subject }, 0.5)?;
    }
    Ok(())
}

fn measure(rig: &mut Rig<'_>, subject: &Subject, most: f64) -> Result<()> {
    let (label, bytes) = (&subject.label, subject.with("--unit", "byte"));
    let spans = |keep| rig.netfreq(&["spans", "--keep", keep], &bytes);
    let outcomes = rig.race(label, &[rig.yardstick(subject)?, spans("first"), spans("none")])?;
    for (keep, outcome) in ["first", "none"].iter().zip(&outcomes[1..]) {
        let ratio = outcome.seconds() / outcomes[0].seconds();
        rig.targets.add(label, &format!("spans --keep {keep} / yardstick"), AtMost(most), ratio);
    }
    let peak = outcomes[1].peak_mb().max(outcomes[2].peak_mb());
    rig.targets.add(label, "peak MB", AtMost(2.0 * subject.file_size()? as f64 / MB + 64.0), peak);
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
        rig.targets.add(&text.label, "all --min-len 100 / yardstick", AtMost(0.25), ratio);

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
            rig.targets.add(&text.label, &measure, AtMost(2.0), ratio);
        }
    }
    rig.targets.table.note("Writing to a file includes syncing it to the disk.");
    Ok(())
}
