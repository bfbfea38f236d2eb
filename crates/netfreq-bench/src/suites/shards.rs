//! What sharding costs, and how evenly it divides the work.

use anyhow::Result;

use super::outcome::Outcome;
use super::process::{Job, Usage};
use super::rig::Rig;
use super::subject::Subject;
use crate::progress::step;

const COUNTS: [usize; 3] = [1, 8, 64];

/// Past this size, checking the output of 64 shards would take minutes; that of 8 is checked.
const FULLY_CHECKED_BYTES: usize = 100_000_000;

pub fn shards(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx", "linux-435m"])? {
        let label = &subject.label;
        let (build, index) = rig.indexing(&["--text-only"], &subject);
        rig.once(label, &build)?;
        let lists = COUNTS.map(|count| shard_jobs(rig, &index, count));
        let mut runs = COUNTS.map(|count| vec![Vec::new(); count]);
        for _ in 0..rig.runs {
            for (jobs, done) in lists.iter().zip(&mut runs) {
                step(format_args!("{label}: all --shard I/{}", jobs.len()));
                for (job, done) in jobs.iter().zip(done) {
                    done.push(rig.once(label, job)?);
                }
            }
        }
        add_figures(rig, label, runs)?;

        let [_, eight, sixty_four] = lists;
        let mut checked = vec![vec![rig.netfreq(&["all"], &subject)], eight];
        checked.extend((subject.file_size()? <= FULLY_CHECKED_BYTES).then_some(sixty_four));
        rig.check_same_output(label, &checked)?;
    }
    let method = "Shards run one after another on a text-only index; balance is in wall time.";
    rig.figures.table.note(method);
    Ok(())
}

fn shard_jobs(rig: &Rig<'_>, index: &Subject, count: usize) -> Vec<Job> {
    let job = |shard| rig.netfreq(&["all", "--shard", &format!("{shard}/{count}")], index);
    (0..count).map(|shard| job(shard).discarding_output()).collect()
}

/// `runs` is by shard count, then by shard.
fn add_figures(rig: &mut Rig<'_>, label: &str, runs: [Vec<Vec<Outcome>>; 3]) -> Result<()> {
    let mut whole_cpu = 0.0;
    for (count, done) in COUNTS.into_iter().zip(runs) {
        let shards = done.into_iter().map(Outcome::best_of).collect::<Result<Vec<_>>>()?;
        let total = sum(&shards);
        rig.record(label, &format!("all --shard I/{count}, summed"), rig.runs, &total);
        if count == 1 {
            whole_cpu = total.cpu_seconds;
            continue;
        }
        let mut add = |measure, value| {
            rig.figures.add(label, &format!("{count} shards, {measure}"), value);
        };
        add("CPU time / one run", total.cpu_seconds / whole_cpu);
        let slowest = shards.iter().map(Outcome::seconds).fold(0.0, f64::max);
        add("slowest / mean", slowest / (total.wall_seconds / count as f64));
    }
    Ok(())
}

/// Total times, and the highest peak.
fn sum(shards: &[Outcome]) -> Usage {
    let mut total = Usage::default();
    for Outcome { usage, .. } in shards {
        total.wall_seconds += usage.wall_seconds;
        total.cpu_seconds += usage.cpu_seconds;
        total.peak_bytes = total.peak_bytes.max(usage.peak_bytes);
    }
    total
}
