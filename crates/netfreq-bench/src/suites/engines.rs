//! The engines against the yardstick.

use anyhow::Result;

use super::outcome::{Outcome, check_agreement};
use super::rig::Rig;
use super::subject::Subject;
use super::targets::Target::{self, AtMost};
use crate::args::Reference::{Hash, Stack};

const YARDSTICK: &str = "The yardstick is a process that reads the same bytes (of FASTA, the \
    sequence letters) and only sorts their suffixes, with libsais. The default engine is partition.";

pub fn engines(rig: &mut Rig<'_>) -> Result<()> {
    let references = rig.references(&[Stack, Hash]);
    for subject in rig.subjects(&["english", "chrx", "bacteria", "zh"])? {
        compare(rig, &subject, &references, AtMost(0.8), AtMost(1.1))?;
        let columns = ["--columns", "string,nf,freq,len,doc,start"];
        let all = |options: &[&str]| rig.netfreq(&[&["all"], options, &columns].concat(), &subject);
        let mut lists = vec![vec![all(&[])]];
        lists.extend(references.first().map(|engine| vec![all(&["--algorithm", engine])]));
        rig.check_same_output(&subject.label, &lists)?;
    }
    rig.targets.table.note(YARDSTICK);
    if let Some(engine) = references.first() {
        let note = format!("All engines printed the same statistics, and {engine} the same rows.");
        rig.targets.table.note(note);
    }
    Ok(())
}

pub fn large(rig: &mut Rig<'_>) -> Result<()> {
    let references = rig.references(&[Stack]);
    for subject in rig.subjects(&["linux-435m"])? {
        compare(rig, &subject, &references, AtMost(1.2), Target::None)?;
    }
    rig.targets.table.note(YARDSTICK);
    Ok(())
}

fn compare(
    rig: &mut Rig<'_>,
    subject: &Subject,
    references: &[&str],
    stats_target: Target,
    all_target: Target,
) -> Result<()> {
    let label = &subject.label;
    let has_target = |engine: &str| engine == "stack" && subject.name == "english";
    let mut jobs =
        vec![rig.yardstick(subject)?, rig.netfreq(&["all"], subject).discarding_output()];
    jobs.extend(rig.stats_by_each(references, subject));
    for (job, engine) in jobs[3..].iter_mut().zip(references) {
        job.is_slow = !has_target(engine);
    }
    let outcomes = rig.race(label, &jobs)?;
    check_agreement(label, &outcomes[2..])?;
    let (all, stats, totals) = (&outcomes[1], &outcomes[2], outcomes[2].totals()?);

    let ratio = |outcome: &Outcome| outcome.seconds() / outcomes[0].seconds();
    let mut add = |measure: &str, target, value| rig.targets.add(label, measure, target, value);
    add("stats / yardstick", stats_target, ratio(stats));
    add("all / yardstick", all_target, ratio(all));
    let peak = stats.peak_mb().max(all.peak_mb());
    add("peak MB of stats and all", Target::peak_mb(totals.n, totals.sigma), peak);
    for (engine, outcome) in references.iter().zip(&outcomes[3..]) {
        add(&format!("{engine} / yardstick"), AtMost(2.5).when(has_target(engine)), ratio(outcome));
        let bytes = outcome.usage.peak_bytes / totals.n;
        add(
            &format!("{engine}, peak bytes a symbol"),
            AtMost(14.0).when(has_target(engine)),
            bytes,
        );
    }
    Ok(())
}
