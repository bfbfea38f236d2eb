//! The threads and the memory that work may use, and who watches it.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use netfreq_core::{Budget, Monitor, Reservation, Unmonitored, available_memory, parallel};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;
use crate::kernel::kernel;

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
            Some(pool) => parallel::install(pool, work),
            None => work(),
        }
    }

    /// Runs `work` on threads of its own, while this one only waits. That is safe under a lock for
    /// which the usual threads may be waiting: they could not help, and one that waited for
    /// `rayon` would take other jobs meanwhile, and ask for the lock again.
    pub(crate) fn isolate<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let pool = new_pool(self.threads())?;
        std::thread::scope(|scope| {
            let waiter =
                std::thread::Builder::new().spawn_scoped(scope, || parallel::install(&pool, work));
            let finished = waiter.map_err(Error::Threads)?.join();
            Ok(finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// Takes from `other` whatever was not chosen for these.
    pub(crate) fn or(self, other: &Self) -> Self {
        Self {
            pool: self.pool.or_else(|| other.pool.clone()),
            memory_limit: self.memory_limit.or(other.memory_limit),
            monitor: self.monitor.or_else(|| other.monitor.clone()),
            ..self
        }
    }

    /// A new budget for a process that holds so many `bytes` already. Its limit is what the system
    /// has left for the process, or less if that was asked for.
    pub(crate) fn budget(&self, bytes: usize) -> Budget {
        let possible = available_memory().map_or(usize::MAX, |left| left.saturating_add(bytes));
        Budget::of_process(self.memory_limit.map_or(possible, |limit| limit.min(possible)))
    }

    /// Unless a limit was set, reading and the work on disk leave a quarter of the memory alone.
    pub(crate) fn headroom(&self, budget: &Budget) -> Reservation {
        let bytes = if self.memory_limit.is_some() { 0 } else { budget.limit() / 4 };
        budget.record(Budget::INPUT, bytes)
    }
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
