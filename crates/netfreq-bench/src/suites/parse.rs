//! The engine on a prefix-free parse, against the yardstick and the partition engine.

use anyhow::{Context, Result};

use super::outcome::check_agreement;
use super::process::Job;
use super::rig::Rig;
use super::subject::Subject;

const LIMIT: usize = 512 << 20;

/// Repetitive texts, on which the default should choose the parse.
pub fn parse(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["sars-cov-2", "near-copies", "tandem"])? {
        compare(rig, &subject)?;
    }
    Ok(())
}

/// Ordinary texts, on which the default tries the parse and gives it up.
pub fn choice(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx", "bacteria"])? {
        let outcomes = rig.race(&subject.label, &rig.stats_by_each(&["partition"], &subject))?;
        check_agreement(&subject.label, &outcomes)?;
        let ratio = outcomes[0].seconds() / outcomes[1].seconds();
        rig.figures.add(&subject.label, "stats / stats --algorithm partition", ratio);
    }
    Ok(())
}

fn compare(rig: &mut Rig<'_>, subject: &Subject) -> Result<()> {
    let label = &subject.label;
    let tenth =
        subject.prefix_at(subject.file_size()? / 10, rig.scratch_file(subject.kind.extension()))?;
    let mut limited = rig.netfreq(&["stats", "--memory", &LIMIT.to_string()], subject);
    limited.arguments.extend(["--temp-dir".into(), rig.scratch_folder()?.into()]);
    // On the genomes, these two take minutes.
    let is_slow = subject.file_size()? > LIMIT;
    let jobs = [
        rig.netfreq(&["stats"], subject),
        limited,
        Job { is_slow, ..rig.netfreq(&["stats", "--algorithm", "partition"], subject) },
        Job { is_slow, ..rig.yardstick(subject)? },
        Job { name: "stats of the first tenth".to_owned(), ..rig.netfreq(&["stats"], &tenth) },
        rig.netfreq(&["all"], subject).discarding_output(),
    ];
    let outcomes = rig.race(label, &jobs)?;
    check_agreement(label, &outcomes[..3])?;
    let [stats, limited, partition, yardstick, tenth, all] = &outcomes[..] else {
        unreachable!("there is an outcome for each job")
    };
    for (measure, value) in [
        ("stats / yardstick", stats.seconds() / yardstick.seconds()),
        ("all / yardstick", all.seconds() / yardstick.seconds()),
        ("stats in 512 MiB / yardstick", limited.seconds() / yardstick.seconds()),
        ("partition / yardstick", partition.seconds() / yardstick.seconds()),
        ("time for ten times the symbols", stats.seconds() / tenth.seconds()),
    ] {
        rig.figures.add(label, measure, value);
    }
    limited.usage.check_within(LIMIT as f64).context(label.clone())
}
