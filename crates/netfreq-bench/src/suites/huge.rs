//! More than 2^32 symbols, with a sample of the rows checked by scanning the text.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::iter::successors;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use memchr::memmem::Finder;
use rayon::prelude::*;

use super::rig::Rig;
use super::targets::MB;
use super::targets::Target::{self, AtLeast};
use crate::progress::step;

/// Enough past 2^32 that many rows have their first net occurrence there.
const LENGTH: usize = (1 << 32) + (1 << 28);

/// Rows from anywhere, and as many again from the last seventeenth: the part past 2^32.
const SAMPLE: usize = 50;

pub fn huge(rig: &mut Rig<'_>) -> Result<()> {
    ensure!(rig.args.suite.on.is_empty(), "it takes no --on: it generates its own text");
    let length = *rig.store.generated_length.get_or_insert(LENGTH);
    // In the scratch folder, so that gigabytes do not stay behind.
    rig.store.folder = rig.scratch_file("data");
    let subject = rig.subject("synthetic-news")?;
    let label = &subject.label;

    let job = rig.netfreq(&["all", "--no-header", "--columns", "start,nf,freq,string"], &subject);
    let (mut samples, mut seconds, mut peak_bytes) = (Samples::default(), f64::INFINITY, 0.0_f64);
    for _ in 0..rig.runs {
        step(format_args!("{label}: {}", job.name));
        let usage = rig.launch(&job, &mut |output| {
            samples = Samples::draw(output, length / 17 * 16, rig.args.data.seed)?;
            Ok(())
        })?;
        let usage = usage.succeeded(&job)?;
        rig.record(label, "all, into a pipe", 1, &usage);
        (seconds, peak_bytes) = (seconds.min(usage.wall_seconds), peak_bytes.max(usage.peak_bytes));
    }

    let rows = [samples.anywhere.rows, samples.late.rows].concat();
    ensure!(!rows.is_empty(), "`{}` printed no rows", job.name);
    step(format_args!("{label}: scanning the text for {} strings", rows.len()));
    let text = fs::read(&subject.path)?;
    rows.par_iter().try_for_each(|row| check_row(&text, row))?;

    let mut add = |measure, target, value| rig.targets.add(label, measure, target, value);
    add("symbols / 2^32", AtLeast(1.0), length as f64 / 2_f64.powi(32));
    add("peak MB", Target::peak_mb(length as f64, 128), peak_bytes / MB);
    add("nanoseconds a symbol", Target::None, seconds * 1e9 / length as f64);
    add("rows", Target::None, samples.anywhere.seen as f64);
    add("rows confirmed by scanning the text", Target::None, rows.len() as f64);
    rig.targets.table.note("The runner reads and samples the rows meanwhile, on the same cores.");
    Ok(())
}

#[derive(Default)]
struct Samples {
    anywhere: Reservoir,
    late: Reservoir,
}

impl Samples {
    fn draw(output: &mut dyn Read, late_start: usize, seed: u64) -> Result<Self> {
        let (mut samples, mut rng) = (Self::default(), Rng::with_seed(seed));
        let (mut output, mut line) = (BufReader::with_capacity(1 << 20, output), String::new());
        while output.read_line(&mut line)? > 0 {
            samples.anywhere.offer(&line, &mut rng);
            let start = line.split('\t').next().unwrap_or_default();
            if start.parse::<usize>().context("a row has no start")? >= late_start {
                samples.late.offer(&line, &mut rng);
            }
            line.clear();
        }
        Ok(samples)
    }
}

/// A uniform sample of a stream.
#[derive(Default)]
struct Reservoir {
    rows: Vec<String>,
    seen: usize,
}

impl Reservoir {
    fn offer(&mut self, row: &str, rng: &mut Rng) {
        self.seen += 1;
        if self.rows.len() < SAMPLE {
            self.rows.push(row.to_owned());
        } else if let Some(kept) = self.rows.get_mut(rng.usize(..self.seen)) {
            row.clone_into(kept);
        }
    }
}

/// Works a row out from the definition. The text is one document that needs no escapes.
fn check_row(text: &[u8], row: &str) -> Result<()> {
    let row = row.trim_end_matches('\n');
    let string = row.splitn(4, '\t').nth(3).context("a row has no string")?;
    let finder = Finder::new(string);
    let find_from = |from: usize| Some(from + finder.find(text.get(from..)?)?);
    let starts: Vec<_> = successors(find_from(0), |start| find_from(start + 1)).collect();

    let neighbours =
        |start: usize| [text.get(start.wrapping_sub(1)), text.get(start + string.len())];
    let mut counts = [[0_usize; 256]; 2];
    for &start in &starts {
        for (side, neighbour) in counts.iter_mut().zip(neighbours(start)) {
            neighbour.into_iter().for_each(|&byte| side[usize::from(byte)] += 1);
        }
    }
    let is_net = |&&start: &&usize| {
        let mut sides = counts.iter().zip(neighbours(start));
        sides.all(|(side, neighbour)| neighbour.is_none_or(|&byte| side[usize::from(byte)] == 1))
    };
    let net: Vec<_> = starts.iter().filter(is_net).collect();
    let (nf, freq) = (net.len(), starts.len());
    let found = net.first().filter(|_| freq > 1).map(|at| format!("{at}\t{nf}\t{freq}\t{string}"));
    ensure!(found.as_deref() == Some(row), "the row {row:?} is wrong: the text gives {found:?}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::check_row;

    #[test]
    fn a_scan_accepts_only_the_true_row() {
        let text = b"rstkstcastarstast";
        assert!(check_row(text, "4\t1\t5\tst\n").is_ok());
        assert!(check_row(b"aaaa", "0\t2\t2\taaa\n").is_ok());
        for wrong in ["1\t1\t5\tst", "4\t2\t5\tst", "4\t1\t4\tst", "3\t1\t1\tk", "0\t0\t0\tx"] {
            assert!(check_row(text, wrong).is_err(), "{wrong}");
        }
    }
}
