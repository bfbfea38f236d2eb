//! `dedup` on JSONL that is ten times the memory, whose copies are known.
//!
//! Prose repeats by chance, so every few words carry a number that occurs once. Every tenth record
//! has a passage of an earlier one between `<` and `>`, and no passage is taken twice.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use super::disk::generated;
use super::figures::MB;
use super::rig::Rig;
use crate::data::Language;
use crate::progress::step;

const LIMIT: usize = 1 << 30;
/// A record has so many stretches of so many characters, each with a number after it.
const STRETCHES: usize = 100;
const STRETCH: usize = 30;
const RECORD_BYTES: usize = 4_100;

pub fn planted(rig: &mut Rig<'_>) -> Result<()> {
    let len = rig.args.length().filter(|&len| len < usize::MAX).unwrap_or(10_000_000_000);
    let (language, mut seconds) = (Language::new(1), Vec::new());
    for len in [len / 10, len] {
        let label = &format!("{:.0} MB of JSONL", len as f64 / MB);
        step(format_args!("{label}: generating"));
        let input = generated(rig, label, |out| write(&language, len / RECORD_BYTES, out))?;
        let (output, command) =
            (rig.scratch_file("jsonl"), ["dedup", "--memory", &LIMIT.to_string()]);
        let mut job = rig.netfreq(&command, &input.with("--input-format", "jsonl"));
        job.arguments.extend(["-o".into(), output.clone().into()]);
        job.arguments.extend(["--temp-dir".into(), rig.scratch_folder()?.into()]);
        let outcome = rig.race(label, &[job])?.remove(0);
        let copies = check(&input.path, &output).context(label.clone())?;
        rig.figures.add(label, "copies cut, and nothing else", copies as f64);
        rig.figures.add(label, "peak MB", outcome.peak_mb());
        outcome.usage.check_within(LIMIT as f64)?;
        seconds.push(outcome.seconds());
        [input.path, output].into_iter().try_for_each(fs::remove_file)?;
    }
    rig.figures.add("JSONL", "time for ten times the input", seconds[1] / seconds[0]);
    Ok(())
}

fn write(language: &Language, records: usize, out: &mut dyn Write) -> io::Result<()> {
    for first in (0..records).step_by(4096) {
        let numbers = (first..records.min(first + 4096)).into_par_iter();
        let lines: Vec<_> = numbers.map(|number| record(language, number)).collect();
        lines.iter().try_for_each(|line| out.write_all(line))?;
    }
    Ok(())
}

fn record(language: &Language, number: usize) -> Vec<u8> {
    let mut text = own_text(language, number);
    if number % 10 == 9 {
        let (rng, index) = (&mut Rng::with_seed(number as u64), number / 10);
        let source = own_text(language, index / 2 * 10 + index % 2);
        let passage = &source[rng.usize(..1000)..][..rng.usize(100..2000)];
        // That is between two stretches, so no number is cut in two.
        let at = text.len() / 2;
        text.splice(at..at, [b"<", passage, b">"].concat());
    }
    [format!("{{\"id\":{number},\"text\":\"").as_bytes(), &text, b"\"}\n"].concat()
}

fn own_text(language: &Language, number: usize) -> Vec<u8> {
    let (prose, mut text) = (language.text(STRETCHES * STRETCH, number as u64), Vec::new());
    for (index, stretch) in prose.chunks(STRETCH).enumerate() {
        text.extend_from_slice(stretch);
        write!(text, "#{:08x} ", number * STRETCHES + index).expect("it is in memory");
    }
    text
}

/// Requires that `output` is `input` without the planted copies, and counts those.
fn check(input: &Path, output: &Path) -> Result<usize> {
    let lines = |path| File::open(path).map(|file| BufReader::with_capacity(1 << 20, file).lines());
    let (mut found, mut copies) = (lines(output)?, 0);
    for (number, line) in lines(input)?.enumerate() {
        let mut line = line?;
        if let Some((open, close)) = line.find('<').zip(line.find('>')) {
            line.replace_range(open + 1..close, "");
            copies += 1;
        }
        ensure!(found.next().transpose()? == Some(line), "record {number} was cut wrongly");
    }
    ensure!(found.next().is_none(), "the output has more records than the input");
    Ok(copies)
}
