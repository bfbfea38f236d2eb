//! How much disk is in use, and how much the current phase is going to need.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use netfreq_core::{Monitor, Phase};

#[derive(Debug, Default)]
pub(crate) struct Gauge {
    held: AtomicU64,
    peak: AtomicU64,
    written: AtomicU64,
    /// What was held when the phase began, its steps, and those that are done.
    held_before: AtomicU64,
    total: AtomicU64,
    done: AtomicU64,
}

impl Gauge {
    pub(super) fn add(&self, bytes: u64) {
        self.written.fetch_add(bytes, Relaxed);
        self.peak.fetch_max(self.held.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }

    pub(super) fn free(&self, bytes: u64) {
        self.held.fetch_sub(bytes, Relaxed);
    }

    /// The bytes that were written, and the most that were held at once.
    pub(crate) fn totals(&self) -> (u64, u64) {
        (self.written.load(Relaxed), self.peak.load(Relaxed))
    }

    /// What to say when the disk is full.
    pub(super) fn need(&self) -> String {
        let [held, before, total, done] =
            [&self.held, &self.held_before, &self.total, &self.done].map(|n| n.load(Relaxed));
        let mib = |bytes: u64| bytes.div_ceil(1 << 20);
        let least = format!("they needed at least {} MiB", mib(held));
        if done == 0 || total <= done {
            return least;
        }
        let more = held.saturating_sub(before) as f64 * total as f64 / done as f64;
        format!("{least}, and about {} MiB by the end of this step", mib(before + more as u64))
    }
}

/// A monitor whose progress a gauge follows.
pub(crate) struct Gauged<'a>(pub(crate) Arc<Gauge>, pub(crate) &'a dyn Monitor);

impl Monitor for Gauged<'_> {
    fn begin(&self, phase: Phase, total: Option<u64>) {
        self.0.held_before.store(self.0.held.load(Relaxed), Relaxed);
        self.0.total.store(total.unwrap_or(0), Relaxed);
        self.0.done.store(0, Relaxed);
        self.1.begin(phase, total);
    }

    fn advance(&self, steps: u64) {
        self.0.done.fetch_add(steps, Relaxed);
        self.1.advance(steps);
    }

    fn is_cancelled(&self) -> bool {
        self.1.is_cancelled()
    }
}
