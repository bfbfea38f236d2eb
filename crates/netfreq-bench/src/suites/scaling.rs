//! More threads, and more input.

use anyhow::Result;

use super::outcome::check_agreement;
use super::rig::Rig;

pub fn threads(rig: &mut Rig<'_>) -> Result<()> {
    let mut counts = vec![1, 2];
    counts.extend(Some(rayon::current_num_threads()).filter(|&all| all > 2));
    for subject in rig.subjects(&["english", "chrx", "bacteria", "zh"])? {
        let label = &subject.label;
        for command in ["stats", "all"] {
            let job =
                |count: &usize| rig.netfreq(&[command, "--threads", &count.to_string()], &subject);
            let mut jobs: Vec<_> = counts.iter().map(job).collect();
            if command == "all" {
                let lists: Vec<_> = jobs.iter().map(|job| vec![job.clone()]).collect();
                rig.check_same_output(label, &lists)?;
                jobs.iter_mut().for_each(|job| job.discards_output = true);
            }
            let outcomes = rig.race(label, &jobs)?;
            check_agreement(label, &outcomes)?;
            for (&count, outcome) in counts.iter().zip(&outcomes).skip(1) {
                let measure = format!("{command}, speed-up on {count} threads");
                let speed_up = outcomes[0].seconds() / outcome.seconds();
                rig.figures.add(label, &measure, speed_up);
            }
        }
    }
    Ok(())
}

pub fn growth(rig: &mut Rig<'_>) -> Result<()> {
    for whole in rig.subjects(&["english", "chrx", "linux-435m"])? {
        let path = rig.scratch_file(whole.kind.extension());
        let tenth = whole.prefix_at(whole.file_size()? / 10, path)?;
        let mut jobs = [rig.netfreq(&["stats"], &tenth), rig.netfreq(&["stats"], &whole)];
        jobs[0].name += " on the first tenth";
        let outcomes = rig.race(&whole.label, &jobs)?;
        let growth = outcomes[1].totals()?.n / outcomes[0].totals()?.n;
        let ratio = outcomes[1].seconds() / outcomes[0].seconds() * 10.0 / growth;
        rig.figures.add(&whole.label, "time for ten times the symbols", ratio);
    }
    rig.figures.table.note(
        "A tenth of a file need not hold a tenth of its symbols: the ratio is scaled to ten.",
    );
    Ok(())
}
