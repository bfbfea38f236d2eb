//! Repeated spans, against the yardstick.

use anyhow::Result;

use super::inputs::HARD_INPUTS;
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
