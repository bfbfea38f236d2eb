//! The folder and the memory that a job may use.

use std::path::Path;
use std::sync::Arc;

use netfreq_core::Monitor;
use netfreq_files::Error;

use crate::sizes::Sizes;
use crate::store::{Gauged, Outbox, Shelf, Store};

/// More than this buys a task no speed.
const MOST_A_TASK: usize = 1 << 30;

/// The folder and the memory that one job may use. Clones are the same.
#[derive(Clone, Debug)]
pub struct Workspace {
    pub(crate) store: Arc<Store>,
    pub(crate) sizes: Sizes,
}

impl Workspace {
    /// The least memory that a task should have.
    pub const LEAST_MEMORY: usize = 16 << 20;

    /// For one process, with `memory` bytes for up to so many `threads`. Its files have no names,
    /// so the system removes them however the process ends.
    pub fn private(folder: &Path, memory: usize, threads: usize) -> Self {
        let threads = (memory / Self::LEAST_MEMORY).clamp(1, threads.max(1));
        Self::new(folder, false, memory / threads, threads, 4 * threads)
    }

    /// For processes that see one folder, each of which runs a task at a time in `memory` bytes.
    /// All must pass the same arguments. The files stay, so a task need not be run twice.
    pub fn shared(folder: &Path, memory: usize, partitions: usize) -> Self {
        Self::new(folder, true, memory, 1, partitions)
    }

    fn new(
        folder: &Path,
        is_shared: bool,
        memory: usize,
        threads: usize,
        partitions: usize,
    ) -> Self {
        // The rest is for stacks, buffers and what the allocator keeps.
        let memory = (memory.min(MOST_A_TASK) / 4 * 3).max(1 << 10);
        let sizes = Sizes { memory, threads, partitions: partitions.max(1) };
        Self { store: Store::new(folder, is_shared).into(), sizes }
    }

    /// `monitor` for the reading of the text. Its progress tells how much a full disk lacked.
    pub fn follow<'a>(&self, monitor: &'a dyn Monitor) -> impl Monitor + use<'a> {
        Gauged(self.store.gauge.clone(), monitor)
    }

    /// The bytes that this process has written to files, and the most that they held at once.
    pub fn disk_use(&self) -> (u64, u64) {
        self.store.gauge.totals()
    }

    pub(crate) fn outbox(&self, shelf: Shelf, task: usize) -> Result<Outbox, Error> {
        Outbox::new(&self.store, (shelf, task), self.sizes)
    }

    /// One for the files of a single task.
    pub(crate) fn scratch(&self) -> Self {
        Self { store: self.store.scratch().into(), sizes: self.sizes }
    }
}
