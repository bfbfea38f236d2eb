//! Each task has one thread, whose `rayon` jobs stay on it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::Monitor;
use netfreq_files::Error;

/// Runs the tasks `0..count` in order, on so many threads, until the first error.
pub(crate) fn spread(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let done = alone(|| indices.take_while(|&index| index < count).try_for_each(task));
        done.inspect_err(|_| next.store(count, Relaxed))
    };
    std::thread::scope(|scope| {
        // A thread that the system refuses only costs time.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others = Vec::from_iter((1..threads.min(count)).filter_map(spawn));
        others.into_iter().map(join).fold(work(), Result::and)
    })
}

/// Runs `work` in a pool of one thread, while this one only waits. A thread of another pool would
/// take that pool's jobs meanwhile, which may need a lock that it holds.
pub(crate) fn alone<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let refused = |cause| Error::io("a new thread", cause);
    let in_pool = || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        pool.map_err(|error| refused(std::io::Error::other(error)))?.install(work)
    };
    std::thread::scope(|scope| {
        join(std::thread::Builder::new().spawn_scoped(scope, in_pool).map_err(refused)?)
    })
}

fn join<T>(thread: std::thread::ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Passes on only whether the work is cancelled: a task's progress is not that of the job.
pub(crate) struct Quiet<'a>(pub(crate) &'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
