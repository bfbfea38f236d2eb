//! What the tasks of a cluster cost in all: CPU time, and the bytes that they hand on.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use netfreq::io::{Column, Format};
use netfreq::{NetFreq, Request, RowFilter, Unit};

use super::outcome::{Outcome, check_agreement};
use super::process::Job;
use super::rig::Rig;
use super::subject::Subject;
use super::targets::Target::{self, AtMost};
use crate::files::{StreamHash, files_under};
use crate::progress::step;

const COUNTS: [usize; 2] = [8, 64];
const MEMORY: usize = 256 << 20;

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
                    rig.targets.add(
                        label,
                        &format!("{name}, {figure} a byte"),
                        Target::None,
                        total / bytes,
                    );
                }
                outcomes.push(outcome);
            }
            check_agreement(label, &outcomes)?;
            let ratio = outcomes[1].usage.cpu_seconds / outcomes[0].usage.cpu_seconds;
            rig.targets.add(label, &format!("{name}, CPU time in 64 / in 8"), AtMost(1.3), ratio);
        }
    }
    let method = "The input is cut into 64 files. One process runs the tasks in turn, in 256 MiB.";
    rig.targets.table.note(method);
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

/// The measured process. It prints a hash of the spans, or of the rows.
pub fn run_tasks(
    count: usize,
    input: PathBuf,
    folder: &Path,
    max_len: Option<usize>,
) -> Result<()> {
    let request = match max_len {
        Some(max_len) => Request::rows(RowFilter::default().max_len(max_len)),
        None => Request::spans(None, None, Column::SPAN),
    };
    let options = netfreq::ReadOptions::new().unit(Unit::Byte).set("compression", "none")?;
    let builder = NetFreq::builder().options(options).threads(1).memory_limit(MEMORY);
    let run = builder.shared_run((vec![input], count), request, folder, count)?;
    for stage in 0.. {
        let Some(tasks) = run.open_tasks(stage)? else { break };
        tasks.into_iter().try_for_each(|task| run.run_task(stage, task))?;
    }
    let (mut hash, layout) = (
        StreamHash::default(),
        (Format::Jsonl, if max_len.is_some() { Column::ROW } else { Column::SPAN }),
    );
    for index in 0..count {
        let part = run.part(index)?;
        let mut writer = part.writer(layout, Vec::new())?;
        part.write(None, layout, &mut writer)?;
        hash.add(&mut &writer.finish()?[..])?;
    }
    println!("{}", hash.finish());
    Ok(())
}
