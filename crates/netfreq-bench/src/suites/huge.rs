//! More than 2^32 symbols, with a sample of the rows checked by scanning the text.

use std::fs;
use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use super::figures::MB;
use super::rig::Rig;
use super::spot_check::{Reservoir, net_starts, starts_of};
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
    let (mut samples, mut seconds, mut peak_bytes) = (Samples::new(), f64::INFINITY, 0.0_f64);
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

    let mut add = |measure, value| rig.figures.add(label, measure, value);
    add("symbols / 2^32", length as f64 / 2_f64.powi(32));
    add("peak MB", peak_bytes / MB);
    add("nanoseconds a symbol", seconds * 1e9 / length as f64);
    add("rows", samples.anywhere.seen as f64);
    add("rows confirmed by scanning the text", rows.len() as f64);
    rig.figures.table.note("The runner reads and samples the rows meanwhile, on the same cores.");
    Ok(())
}

struct Samples {
    anywhere: Reservoir,
    late: Reservoir,
}

impl Samples {
    fn new() -> Self {
        Self { anywhere: Reservoir::new(SAMPLE), late: Reservoir::new(SAMPLE) }
    }

    fn draw(output: &mut dyn Read, late_start: usize, seed: u64) -> Result<Self> {
        let (mut samples, mut rng) = (Self::new(), Rng::with_seed(seed));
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

/// Works a row out from the definition. The text is one document that needs no escapes.
fn check_row(text: &[u8], row: &str) -> Result<()> {
    let row = row.trim_end_matches('\n');
    let string = row.splitn(4, '\t').nth(3).context("a row has no string")?;
    let starts = starts_of(text, string.as_bytes());
    let net = net_starts(text, &starts, string.len(), None);
    let found = net.first().map(|at| format!("{at}\t{}\t{}\t{string}", net.len(), starts.len()));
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
