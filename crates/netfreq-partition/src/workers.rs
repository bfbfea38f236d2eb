//! Spreads the tasks of a round over threads of their own.
//!
//! They are plain threads because they wait for one another's rows, which a pool's jobs must not.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::output::{Halt, Output};

/// Releases the other threads if this one fails or panics.
struct StopOnDrop<'a>(&'a dyn Output);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// Starts the tasks `0..count` in order, on one thread for each of `workers`.
pub(crate) fn spread_tasks<W: Send>(
    workers: &mut [W],
    count: usize,
    output: &dyn Output,
    task: &(dyn Fn(&mut W, usize) -> Result<(), Halt> + Sync),
) -> Result<(), Halt> {
    let taken = AtomicUsize::new(0);
    let work = |worker: &mut W| {
        let guard = StopOnDrop(output);
        let indices = std::iter::repeat_with(|| taken.fetch_add(1, Relaxed));
        indices.take_while(|&index| index < count).try_for_each(|index| task(worker, index))?;
        std::mem::forget(guard);
        Ok(())
    };
    std::thread::scope(|scope| {
        let (own, others) = workers.split_first_mut().expect("there is a worker");
        // A thread that the system refuses only costs time.
        let spawn = |worker| std::thread::Builder::new().spawn_scoped(scope, || work(worker)).ok();
        let threads: Vec<_> = others.iter_mut().filter_map(spawn).collect();
        threads.into_iter().fold(work(own), |outcome, thread| {
            match thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                failure @ Err(Halt::Failed(_)) => failure,
                other => outcome.and(other),
            }
        })
    })
}
