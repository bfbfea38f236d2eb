//! What a job used and printed.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::figures::MB;
use super::process::Usage;

#[derive(Clone, Debug)]
pub struct Outcome {
    pub usage: Usage,
    pub output: Vec<u8>,
}

/// The part of the output of `netfreq stats` that figures depend on.
#[derive(Debug, Deserialize)]
pub struct Totals {
    pub n: f64,
    pub documents: usize,
    pub strings: f64,
}

impl Outcome {
    /// The fastest of some runs of one job, with the highest peak memory of them all.
    pub fn best_of(runs: Vec<Self>) -> Result<Self> {
        ensure!(runs.windows(2).all(|pair| pair[0].output == pair[1].output), "its runs disagree");
        let peak_bytes = runs.iter().map(|run| run.usage.peak_bytes).fold(0.0, f64::max);
        let fastest = runs.into_iter().min_by(|a, b| a.seconds().total_cmp(&b.seconds()));
        let mut best = fastest.context("it never ran")?;
        best.usage.peak_bytes = peak_bytes;
        Ok(best)
    }

    pub fn seconds(&self) -> f64 {
        self.usage.wall_seconds
    }

    pub fn peak_mb(&self) -> f64 {
        self.usage.peak_bytes / MB
    }

    pub fn totals(&self) -> Result<Totals> {
        serde_json::from_slice(&self.output).context("`netfreq stats` printed no statistics")
    }
}

/// Requires that all of `outcomes` printed the same.
pub fn check_agreement(label: &str, outcomes: &[Outcome]) -> Result<()> {
    for pair in outcomes.windows(2) {
        let [one, other] = [&pair[0], &pair[1]].map(|run| String::from_utf8_lossy(&run.output));
        ensure!(
            one == other,
            "{label}: two commands disagree: {} and {}",
            one.trim(),
            other.trim()
        );
    }
    Ok(())
}
