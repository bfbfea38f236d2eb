//! The kernels and the engines against the yardstick.

use anyhow::Result;
use netfreq_kernel::Chosen;

use super::outcome::{Outcome, check_agreement};
use super::process::Job;
use super::rig::Rig;
use super::subject::Subject;
use crate::args::Reference::{Hash, Stack};

const YARDSTICK: &str = "The yardstick is a process that reads the same bytes (of FASTA, the \
    sequence letters) and only sorts their suffixes, with libsais. On these texts the default engine is partition.";

/// The paper's engines take minutes and gigabytes on this one.
const LARGE: &str = "linux-435m";

pub fn engines(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx", "bacteria", "at-rich", "zh", LARGE])? {
        let references = rig.references(if subject.name == LARGE { &[] } else { &[Stack, Hash] });
        compare(rig, &subject, &references)?;
        let columns = ["--columns", "string,nf,freq,len,doc,start"];
        let all = |options: &[&str]| rig.netfreq(&[&["all"], options, &columns].concat(), &subject);
        let mut lists: Vec<_> = kernels().map(|kernel| vec![all(&[]).on_kernel(kernel)]).collect();
        lists.extend(references.first().map(|engine| vec![all(&["--algorithm", engine])]));
        rig.check_same_output(&subject.label, &lists)?;
    }
    rig.figures.table.note(YARDSTICK);
    let agreement = "All runs printed the same statistics. Every kernel printed the same rows, \
        and so did the first of the other engines.";
    rig.figures.table.note(agreement);
    Ok(())
}

pub fn large(rig: &mut Rig<'_>) -> Result<()> {
    let references = rig.references(&[Stack]);
    for subject in rig.subjects(&[LARGE])? {
        compare(rig, &subject, &references)?;
    }
    rig.figures.table.note(YARDSTICK);
    Ok(())
}

/// Those of this processor, the fastest first.
fn kernels() -> impl Iterator<Item = &'static str> {
    Chosen::available().map(Chosen::name)
}

fn compare(rig: &mut Rig<'_>, subject: &Subject, references: &[&str]) -> Result<()> {
    let label = &subject.label;
    let is_headline = |engine: &str| engine == "stack" && subject.name == "english";
    let mut jobs =
        vec![rig.yardstick(subject)?, rig.netfreq(&["all"], subject).discarding_output()];
    jobs.extend(kernels().map(|kernel| rig.netfreq(&["stats"], subject).on_kernel(kernel)));
    let first_reference = jobs.len();
    for engine in references {
        let job = rig.netfreq(&["stats", "--algorithm", engine], subject);
        jobs.push(Job { is_slow: !is_headline(engine), ..job });
    }
    let outcomes = rig.race(label, &jobs)?;
    check_agreement(label, &outcomes[2..])?;
    let (all, stats, totals) = (&outcomes[1], &outcomes[2], outcomes[2].totals()?);

    let ratio = |outcome: &Outcome| outcome.seconds() / outcomes[0].seconds();
    let mut add = |measure: &str, value| rig.figures.add(label, measure, value);
    for (kernel, outcome) in kernels().zip(&outcomes[2..]) {
        add(&format!("stats / yardstick, {kernel}"), ratio(outcome));
    }
    add("all / yardstick", ratio(all));
    let peak = stats.peak_mb().max(all.peak_mb());
    add("peak MB of stats and all", peak);
    for (engine, outcome) in references.iter().zip(&outcomes[first_reference..]) {
        add(&format!("{engine} / yardstick"), ratio(outcome));
        let bytes = outcome.usage.peak_bytes / totals.n;
        add(&format!("{engine}, peak bytes a symbol"), bytes);
    }
    Ok(())
}
