//! Corpora that do not fit `--memory`: real ones, and those with skewed repeats.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};

use super::rig::Rig;
use super::subject::Subject;
use crate::data::Language;

const LIMIT: usize = 128 << 20;
const LINE: &[u8] = b"the ferry leaves the north quay at nine\n";

pub fn disk(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["linux-435m"])? {
        compare(rig, &subject, LIMIT, &["spans"])?;
        compare(rig, &subject, LIMIT, &["top", "--max-len", "16"])?;
    }
    Ok(())
}

/// English and DNA in one file, whose parse is no smaller than itself.
pub fn any_length(rig: &mut Rig<'_>) -> Result<()> {
    let parts = rig.subjects(&["english-large", "chrx", "bacteria", "at-rich"])?;
    let label = Vec::from_iter(parts.iter().map(|part| &*part.label)).join(" + ");
    let joined = generated(rig, &label, |out| {
        parts.iter().try_for_each(|part| io::copy(&mut File::open(&part.path)?, out).map(drop))
    })?;
    let joined = joined.with("--unit", "byte");
    compare(rig, &joined, 192 << 20, &["stats"])
}

/// Inputs that are hard on the least limit: many near-equal windows, and many distinct contexts.
pub fn least_memory(rig: &mut Rig<'_>) -> Result<()> {
    let len = rig.args.length().filter(|&len| len < usize::MAX).unwrap_or(100_000_000);
    let mut rng = fastrand::Rng::with_seed(rig.args.data.seed);
    let mut letters = |len: usize, one_in: u8| {
        let letter = |_| if rng.u8(..one_in) == 0 { rng.u8(b'a'..=b'z') } else { b'a' };
        Vec::from_iter((0..len).map(letter))
    };
    let skewed =
        generated(rig, "one letter in 25 is not a", |out| out.write_all(&letters(len, 25)))?;
    let random = generated(rig, "random letters", |out| out.write_all(&letters(3 * len, 1)))?;
    compare(rig, &skewed, 32 << 20, &["spans", "--min-len", "32"])?;
    compare(rig, &skewed, 32 << 20, &["dedup", "--min-len", "32"])?;
    compare(rig, &random, 32 << 20, &["top", "--max-len", "16"])
}

pub fn skew(rig: &mut Rig<'_>) -> Result<()> {
    let len = rig.args.length().filter(|&len| len < usize::MAX).unwrap_or(10_000_000 * LINE.len());
    let repeat = |unit: &[u8], out: &mut dyn Write| {
        (0..len / unit.len()).try_for_each(|_| out.write_all(unit))
    };
    let lines = generated(rig, "one line, repeated", |out| repeat(LINE, out))?;
    let run = generated(rig, "one letter", |out| repeat(&[b'a'; 100], out))?;
    let words = generated(rig, "a word in ten", |out| with_frequent_word(len, out))?;
    let words = words.with("--unit", "word");
    for (subject, max_len) in
        [(lines.with("--docs", "line"), "16"), (lines, "16"), (run, "16"), (words, "5")]
    {
        compare(rig, &subject, LIMIT, &["spans", "--min-len", "32"])?;
        compare(rig, &subject, LIMIT, &["top", "--max-len", max_len])?;
    }
    Ok(())
}

/// Runs `command` without the limit and with it.
fn compare(rig: &mut Rig<'_>, subject: &Subject, limit: usize, command: &[&str]) -> Result<()> {
    let label = &subject.label;
    let mut limited = rig.netfreq(&[command, &["--memory", &limit.to_string()]].concat(), subject);
    limited.arguments.extend(["--temp-dir".into(), rig.scratch_folder()?.into()]);
    let jobs = [rig.netfreq(command, subject), limited].map(|job| job.discarding_output());
    rig.check_same_output(label, &jobs.clone().map(|job| vec![job]))?;
    let outcomes = rig.race(label, &jobs)?;
    let (name, slowdown) = (&jobs[0].name, outcomes[1].seconds() / outcomes[0].seconds());
    rig.figures.add(label, &format!("{name} in {} MiB, time / default", limit >> 20), slowdown);
    let peak = outcomes[1].peak_mb();
    rig.figures.add(label, &format!("{name} in {} MiB, peak MB", limit >> 20), peak);
    outcomes[1].usage.check_within(limit as f64).context(format!("{label}: {name}"))
}

/// A scratch file with what `write` puts there.
pub fn generated(
    rig: &mut Rig<'_>,
    label: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Subject> {
    let path = rig.scratch_file("txt");
    let mut out = BufWriter::with_capacity(1 << 20, File::create(&path)?);
    write(&mut out)?;
    out.into_inner()?.sync_all()?;
    Ok(Subject::text_at(label, path))
}

/// Prose in which every tenth word is the same.
fn with_frequent_word(len: usize, out: &mut dyn Write) -> io::Result<()> {
    const BLOCK: usize = 1 << 20;
    let language = Language::new(1);
    for start in (0..len).step_by(BLOCK) {
        let text = language.text(BLOCK.min(len - start), start as u64);
        for (index, word) in text.split_inclusive(|&byte| byte == b' ').enumerate() {
            out.write_all(if index % 10 == 0 { b"the " } else { word })?;
        }
    }
    Ok(())
}
