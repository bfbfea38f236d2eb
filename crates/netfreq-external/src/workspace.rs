//! The folder and the memory that a job may use.

use std::path::Path;
use std::sync::Arc;

use netfreq_core::Monitor;
use netfreq_files::Error;

use crate::sizes::Sizes;
use crate::store::{SpillWriter, StageName, Store, UsageMonitor};

/// The folder and the memory that one job may use. Clones see the same files.
#[derive(Clone, Debug)]
pub struct Workspace {
    pub(crate) store: Arc<Store>,
    pub(crate) sizes: Sizes,
}

impl Workspace {
    /// The least memory that a task should have.
    pub const LEAST_MEMORY: usize = 16 << 20;

    /// For one process, with `memory` bytes in all and at most `threads` threads. Its files have no
    /// names, so the system removes them however the process ends.
    pub fn private(folder: &Path, memory: usize, threads: usize) -> Self {
        let threads = (memory / Self::LEAST_MEMORY).clamp(1, threads.max(1));
        let sizes = Sizes::new(memory / threads, threads, 4 * threads);
        Self { store: Store::new(folder, false, Arc::default()).into(), sizes }
    }

    /// For processes that see one folder, each of which runs a task at a time in `memory` bytes.
    /// All must pass the same arguments. The files stay, so a task need not be run twice.
    pub fn shared(folder: &Path, memory: usize, partitions: usize) -> Self {
        let sizes = Sizes::new(memory, 1, partitions);
        Self { store: Store::new(folder, true, Arc::default()).into(), sizes }
    }

    /// Wraps `monitor`, so that the error for a full disk can estimate the need from its progress.
    pub fn follow<'a>(&self, monitor: &'a dyn Monitor) -> impl Monitor + use<'a> {
        UsageMonitor { usage: self.store.usage.clone(), inner: monitor }
    }

    /// The bytes that this process has written to files, and the most that they held at once.
    pub fn disk_use(&self) -> (u64, u64) {
        self.store.usage.totals()
    }

    pub(crate) fn writer(&self, stage: StageName, task: usize) -> Result<SpillWriter, Error> {
        SpillWriter::new(self.store.clone(), stage, task, self.sizes)
    }

    /// An empty private workspace in the same folder, for the intermediate files of one task.
    pub(crate) fn scratch(&self) -> Self {
        let store = Store::new(&self.store.folder, false, self.store.usage.clone());
        Self { store: store.into(), sizes: self.sizes }
    }
}
