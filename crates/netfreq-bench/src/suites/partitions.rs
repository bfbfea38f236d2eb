//! What the tasks of a cluster cost in all: CPU time, and the bytes that they hand on.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::outcome::{Outcome, check_agreement};
use super::process::Job;
use super::rig::Rig;
use super::subject::Subject;
use crate::files::files_under;
use crate::progress::step;

const COUNTS: [usize; 2] = [8, 64];

pub fn partitions(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["linux-435m"])? {
        let (label, input) = (&subject.label, split(rig, &subject)?);
        let bytes = subject.file_size()? as f64;
        for (name, flag) in [("spans", None), ("rows of up to 16", Some("--max-len=16"))] {
            let mut outcomes = Vec::new();
            for count in COUNTS {
                let name = format!("{name} in {count} partitions");
                let (outcome, written) = measure(rig, label, &name, (&input, count, flag))?;
                let cpu = 1e9 * outcome.usage.cpu_seconds;
                for (figure, total) in [("CPU ns", cpu), ("bytes written", written)] {
                    rig.figures.add(label, &format!("{name}, {figure} a byte"), total / bytes);
                }
                outcomes.push(outcome);
            }
            check_agreement(label, &outcomes)?;
            let ratio = outcomes[1].usage.cpu_seconds / outcomes[0].usage.cpu_seconds;
            rig.figures.add(label, &format!("{name}, CPU time in 64 / in 8"), ratio);
        }
    }
    let method = "The input is cut into 64 files. One process runs the tasks in turn, in 256 MiB.";
    rig.figures.table.note(method);
    Ok(())
}

fn split(rig: &mut Rig<'_>, subject: &Subject) -> Result<PathBuf> {
    let (folder, bytes) = (rig.scratch_folder()?, fs::read(&subject.path)?);
    for (index, part) in bytes.chunks(bytes.len().div_ceil(64).max(1)).enumerate() {
        fs::write(folder.join(format!("{index:02}")), part)?;
    }
    Ok(folder)
}

/// The best run, and the bytes that a run leaves in the shared folder.
fn measure(
    rig: &mut Rig<'_>,
    label: &str,
    name: &str,
    (input, count, flag): (&Path, usize, Option<&str>),
) -> Result<(Outcome, f64)> {
    let (mut runs, mut written) = (Vec::new(), 0);
    for _ in 0..rig.runs {
        step(format_args!("{label}: {name}"));
        let folder = rig.scratch_folder()?;
        let mut arguments = vec!["child".into(), "tasks".into(), count.to_string().into()];
        arguments.extend([input, &folder].map(Into::into).into_iter().chain(flag.map(Into::into)));
        let (name, program) = (name.to_owned(), std::env::current_exe()?);
        let job =
            Job { name, program, arguments, kernel: None, discards_output: false, is_slow: false };
        runs.push(rig.once(label, &job)?);
        let sizes = files_under(&folder)?.into_iter().map(|file| Ok(file.metadata()?.len()));
        written = sizes.sum::<Result<u64>>()?;
        fs::remove_dir_all(folder)?;
    }
    let best = Outcome::best_of(runs)?;
    rig.record(label, name, rig.runs, &best.usage);
    Ok((best, written as f64))
}
