//! Removing repeated spans from files, against finding them.

use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use anyhow::Result;
use netfreq_io::Format;

use super::formats::Paragraphs;
use super::outcome::check_agreement;
use super::process::Job;
use super::rig::Rig;
use super::subject::Subject;

const SHARDS: usize = 8;

/// Reads each Parquet file of a folder and writes it again. It prints how long that took, because
/// starting Python is no part of the copy.
const PYARROW_COPY: &str = "
import os, sys, time, pyarrow.parquet as parquet
start = time.perf_counter()
for name in os.listdir(sys.argv[1]):
    table = parquet.ParquetFile(os.path.join(sys.argv[1], name)).read()
    parquet.write_table(table, os.path.join(sys.argv[2], name))
print(time.perf_counter() - start)";

pub fn dedup(rig: &mut Rig<'_>) -> Result<()> {
    for text in rig.subjects(&["english"])? {
        long_rows(rig, &text)?;
        let paragraphs = Paragraphs::of(&text)?;
        one_file(rig, &text, &paragraphs)?;
        for extension in ["jsonl.zst", "jsonl.gz", "parquet"] {
            let folder = write_shards(rig, &text, &paragraphs, extension)?;
            shards(rig, &text, &folder, extension)?;
        }
    }
    rig.figures
        .table
        .note(format!("Writing includes syncing to the disk. A folder has {SHARDS} shards."));
    Ok(())
}

fn long_rows(rig: &mut Rig<'_>, text: &Subject) -> Result<()> {
    let all = |algorithm| rig.netfreq(&["all", "--min-len", "100", "--algorithm", algorithm], text);
    let outcomes = rig.race(&text.label, &[rig.yardstick(text)?, all("auto"), all("partition")])?;
    check_agreement(&text.label, &outcomes[1..])?;
    let ratio = outcomes[1].seconds() / outcomes[0].seconds();
    rig.figures.add(&text.label, "all --min-len 100 / yardstick", ratio);
    Ok(())
}

/// `netfreq dedup OPTIONS... INPUT -o OUT`, for a new `OUT`.
fn saving(rig: &mut Rig<'_>, options: &[&str], input: &Subject) -> Job {
    let mut job = rig.netfreq(&[&["dedup"], options].concat(), input);
    job.name += " -o OUT";
    job.arguments.extend(["-o".into(), rig.scratch_file("jsonl").into()]);
    job
}

fn one_file(rig: &mut Rig<'_>, text: &Subject, paragraphs: &Paragraphs<'_>) -> Result<()> {
    let jsonl = paragraphs.as_table(Format::Jsonl, rig)?;
    let [spans, dedup, tidy] = [&["spans"][..], &["dedup"], &["dedup", "--tidy"]]
        .map(|c| rig.netfreq(c, &jsonl).discarding_output());
    let jobs = [spans, dedup, saving(rig, &[], &jsonl), tidy];
    let outcomes = rig.race(&text.label, &jobs)?;
    for (slower, faster) in [(1, 0), (2, 0), (3, 1)] {
        let measure = format!("JSONL: {} / {}", jobs[slower].name, jobs[faster].name);
        rig.figures.add(
            &text.label,
            &measure,
            outcomes[slower].seconds() / outcomes[faster].seconds(),
        );
    }
    Ok(())
}

fn write_shards(
    rig: &mut Rig<'_>,
    text: &Subject,
    paragraphs: &Paragraphs<'_>,
    extension: &str,
) -> Result<Subject> {
    let folder = rig.scratch_folder()?;
    for (number, shard) in paragraphs.split(SHARDS).enumerate() {
        let format = if extension == "parquet" { Format::Parquet } else { Format::Jsonl };
        let (plain, mut stored) = (fs::read(shard.as_table(format, rig)?.path)?, Vec::new());
        match extension {
            "jsonl.zst" => stored = zrip::compress(&plain, 3)?,
            "jsonl.gz" => drop(
                flate2::bufread::GzEncoder::new(&plain[..], Default::default())
                    .read_to_end(&mut stored)?,
            ),
            _ => stored = plain,
        }
        fs::write(folder.join(format!("{number}.{extension}")), stored)?;
    }
    Ok(Subject { path: folder, ..text.with("--field", "string") })
}

fn shards(rig: &mut Rig<'_>, text: &Subject, folder: &Subject, extension: &str) -> Result<()> {
    let jobs = [
        saving(rig, &["--keep-format", "--threads", "1"], folder),
        saving(rig, &["--keep-format", "--threads", "2"], folder),
        saving(rig, &["--keep-format", "--threads", "2", "--tidy"], folder),
        rig.netfreq(&["spans", "--threads", "2"], folder).discarding_output(),
    ];
    let outcomes = rig.race(&format!("{} as .{extension}", text.label), &jobs)?;
    let [one, two, tidy, spans] = [0, 1, 2, 3].map(|index| outcomes[index].seconds());
    let mut figures = vec![("one thread / two", one / two), ("dedup --tidy / dedup", tidy / two)];
    if extension == "parquet" {
        match pyarrow_copy(rig, folder)? {
            Some(copy) => {
                figures.push(("dedup / (spans + copy with pyarrow)", two / (spans + copy)))
            }
            None => rig
                .figures
                .table
                .note("The copy with pyarrow was left out: set PYTHON to a Python that has it."),
        }
    }
    for (measure, ratio) in figures {
        rig.figures.add(&text.label, &format!(".{extension} shards: {measure}"), ratio);
    }
    Ok(())
}

/// The seconds of the fastest copy, or `None` if there is no pyarrow.
fn pyarrow_copy(rig: &mut Rig<'_>, folder: &Subject) -> Result<Option<f64>> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| OsString::from("python3"));
    let (output, mut best) = (rig.scratch_folder()?, f64::MAX);
    for _ in 0..rig.runs {
        let mut copy = Command::new(&python);
        match copy
            .args(["-c", PYARROW_COPY])
            .args([&folder.path, &output])
            .stderr(Stdio::null())
            .output()
        {
            Ok(done) if done.status.success() => {
                best = best.min(str::from_utf8(&done.stdout)?.trim().parse()?)
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(best))
}
