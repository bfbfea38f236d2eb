//! Counts the bytes in temporary files, and estimates how many the current phase will need.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use netfreq_core::{Monitor, Phase};

#[derive(Debug, Default)]
pub(crate) struct DiskUsage {
    held: AtomicU64,
    peak: AtomicU64,
    written: AtomicU64,
    /// The bytes held when the phase began, its number of steps, and how many of those are done.
    held_before: AtomicU64,
    total: AtomicU64,
    done: AtomicU64,
}

impl DiskUsage {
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

    /// The part of the error for a full disk that says how much space was needed.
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

/// Forwards progress to `inner`, and also records it in `usage`.
pub(crate) struct UsageMonitor<'a> {
    pub(crate) usage: Arc<DiskUsage>,
    pub(crate) inner: &'a dyn Monitor,
}

impl Monitor for UsageMonitor<'_> {
    fn begin(&self, phase: Phase, total: Option<u64>) {
        self.usage.held_before.store(self.usage.held.load(Relaxed), Relaxed);
        self.usage.total.store(total.unwrap_or(0), Relaxed);
        self.usage.done.store(0, Relaxed);
        self.inner.begin(phase, total);
    }

    fn advance(&self, steps: u64) {
        self.usage.done.fetch_add(steps, Relaxed);
        self.inner.advance(steps);
    }

    fn is_cancelled(&self) -> bool {
        self.inner.is_cancelled()
    }
}
