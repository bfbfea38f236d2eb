//! The threads and the memory that work may use, and who watches it.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use netfreq_core::{Corpus, Monitor, Unit, Unmonitored};
use netfreq_io::available_memory;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;
use crate::kernel::kernel;

/// The part of a memory limit that goes to the program, its stacks and its small buffers.
pub(crate) const PROGRAM_MEMORY: usize = 16 << 20;

/// More threads than this are a typing error.
const MAX_THREADS: usize = 4096;

#[derive(Clone)]
pub(crate) struct Resources {
    /// `None` for the current `rayon` pool.
    pub(crate) pool: Option<Arc<ThreadPool>>,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) temp_dir: PathBuf,
    monitor: Option<Arc<dyn Monitor>>,
}

impl Resources {
    pub(crate) fn new(
        threads: usize,
        memory_limit: Option<usize>,
        temp_dir: PathBuf,
        monitor: Option<Arc<dyn Monitor>>,
    ) -> Result<Self, Error> {
        kernel()?;
        if threads > MAX_THREADS {
            return Err(Error::Options(format!("use at most {MAX_THREADS} threads")));
        }
        let pool = (threads > 0).then(|| new_pool(threads).map(Arc::new)).transpose()?;
        Ok(Self { pool, memory_limit, temp_dir, monitor })
    }

    pub(crate) fn monitor(&self) -> &dyn Monitor {
        self.monitor.as_deref().unwrap_or(&Unmonitored)
    }

    pub(crate) fn threads(&self) -> usize {
        self.pool
            .as_deref()
            .map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads)
    }

    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Runs `work` on threads of its own, while this one only waits. That is safe under a lock for
    /// which the usual threads may be waiting: they could not help, and one that waited for
    /// `rayon` would take other jobs meanwhile, and ask for the lock again.
    pub(crate) fn isolate<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let pool = new_pool(self.threads())?;
        std::thread::scope(|scope| {
            let waiter = std::thread::Builder::new().spawn_scoped(scope, || pool.install(work));
            let finished = waiter.map_err(Error::Threads)?.join();
            Ok(finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// The most that the process may take while it holds so many `bytes` of its own: what the
    /// system has left for it, or less if that was asked for.
    pub(crate) fn limit_holding(&self, bytes: usize) -> usize {
        let possible = available_memory().map(|left| left.saturating_add(bytes));
        self.memory_limit.into_iter().chain(possible).min().unwrap_or(usize::MAX)
    }

    /// The most that the process may take for reading, and for work on disk.
    pub(crate) fn reading_limit(&self) -> usize {
        match (self.memory_limit, available_memory()) {
            (Some(limit), available) => limit.min(available.unwrap_or(limit)),
            (None, available) => available.map_or(usize::MAX, |bytes| bytes / 4 * 3),
        }
    }
}

/// What reading leaves unused of its `room`. A vocabulary grows on one thread after another, and the
/// allocator keeps its outgrown tables for each.
pub(crate) fn reading_margin(unit: Unit, room: usize) -> usize {
    if unit == Unit::Word { (room / 6).min(32 << 20) } else { 0 }
}

/// Refuses work that is expected to take `bytes` on top of the corpus, if they do not fit.
pub(crate) fn require(limit: usize, corpus: &Corpus, bytes: usize) -> Result<(), Error> {
    let needed = (corpus.size_in_bytes() + PROGRAM_MEMORY).saturating_add(bytes);
    if needed > limit {
        return Err(netfreq_core::Error::MemoryLimit { needed, limit }.into());
    }
    Ok(())
}

fn new_pool(threads: usize) -> Result<ThreadPool, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Threads(std::io::Error::other(error)))
}

impl fmt::Debug for Resources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Resources").field("pool", &self.pool))
            .field("memory_limit", &self.memory_limit)
            .finish_non_exhaustive()
    }
}
