//! Runs tasks in parallel. Each task gets one thread, and any `rayon` work in it stays there.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::Monitor;
use netfreq_files::Error;

/// Starts the tasks `0..count` in order on up to `threads` threads, and stops at the first error.
pub(crate) fn run_tasks(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let done = in_own_pool(|| indices.take_while(|&index| index < count).try_for_each(task));
        done.inspect_err(|_| next.store(count, Relaxed))
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its work.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others = Vec::from_iter((1..threads.min(count)).filter_map(spawn));
        others.into_iter().map(join).fold(work(), Result::and)
    })
}

/// Runs `work` in a new pool of one thread, and blocks meanwhile.
pub(crate) fn in_own_pool<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    in_pool_of(1, work)
}

/// The same with more `threads`. A helper thread enters the pool: a caller in another pool would run
/// that pool's jobs while waiting, and could deadlock on a lock.
pub(crate) fn in_pool_of<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let refused = |cause| Error::io("a new thread", cause);
    let in_pool = || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| refused(std::io::Error::other(error)))?.install(work)
    };
    std::thread::scope(|scope| {
        join(std::thread::Builder::new().spawn_scoped(scope, in_pool).map_err(refused)?)
    })
}

fn join<T>(thread: std::thread::ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Forwards cancellation but not progress, so that a task's progress is not shown as the job's.
pub(crate) struct CancelOnly<'a>(pub(crate) &'a dyn Monitor);

impl Monitor for CancelOnly<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
