//! Peak memory and time under `--memory`.

use anyhow::{Result, ensure};

use super::figures::MB;
use super::outcome::check_agreement;
use super::rig::Rig;
use super::subject::Subject;

pub fn memory(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx"])? {
        let encoded = subject.encoded_size()?;
        let lowest = (2.0 * encoded + 256.0 * MB).ceil();
        for command in ["stats", "all"] {
            sweep(rig, &subject, command, &[lowest, (1.25 * lowest).ceil(), 2.0 * lowest])?;
        }
        index_within(rig, &subject, lowest)?;
        index_within(rig, &subject, 2.0 * lowest)?;

        let too_little = (encoded / 2.0).ceil().to_string();
        let job = rig.netfreq(&["stats", "--memory", &too_little], &subject).discarding_output();
        let usage = rig.launch(&job, &mut |_| Ok(()))?;
        ensure!(usage.is_refusal(), "`{}` was not refused: {}", job.name, usage.messages);
        let measure = "seconds to refuse a limit of half the corpus";
        rig.figures.add(&subject.label, measure, usage.wall_seconds);
    }
    rig.figures.table.note("The lowest limit is twice the encoded corpus plus 256 MB.");
    Ok(())
}

fn sweep(rig: &mut Rig<'_>, subject: &Subject, command: &str, limits: &[f64]) -> Result<()> {
    let label = &subject.label;
    let limited = |limit: &f64| rig.netfreq(&[command, "--memory", &limit.to_string()], subject);
    let mut jobs = vec![rig.netfreq(&[command], subject)];
    jobs.extend(limits.iter().map(limited));
    if command == "all" {
        rig.check_same_output(label, &[vec![jobs[0].clone()], vec![jobs[1].clone()]])?;
        jobs.iter_mut().for_each(|job| job.discards_output = true);
    }
    let outcomes = rig.race(label, &jobs)?;
    check_agreement(label, &outcomes)?;
    for (limit, outcome) in limits.iter().zip(&outcomes[1..]) {
        let name = format!("{command} in {:.0} MB", limit / MB);
        rig.figures.add(label, &format!("{name}, peak MB"), outcome.peak_mb());
        outcome.usage.check_within(*limit)?;
        let slowdown = outcome.seconds() / outcomes[0].seconds();
        rig.figures.add(label, &format!("{name}, time / default"), slowdown);
    }
    Ok(())
}

/// `netfreq index` may refuse a limit, but not break it.
fn index_within(rig: &mut Rig<'_>, subject: &Subject, limit: f64) -> Result<()> {
    let job = rig.indexing(&["--memory", &limit.to_string()], subject).0.discarding_output();
    let usage = rig.launch(&job, &mut |_| Ok(()))?;
    let (usage, remark) =
        if usage.is_refusal() { (usage, " (refused)") } else { (usage.succeeded(&job)?, "") };
    rig.record(&subject.label, &format!("{}{remark}", job.name), 1, &usage);
    let measure = format!("index in {:.0} MB{remark}, peak MB", limit / MB);
    rig.figures.add(&subject.label, &measure, usage.peak_bytes / MB);
    usage.check_within(limit)
}
