//! The `rayon` pool that reading uses.

use std::sync::Arc;

use rayon::{Scope, ThreadPool};

/// A pool, or the current one.
#[derive(Clone, Debug, Default)]
pub struct Threads(pub Option<Arc<ThreadPool>>);

impl Threads {
    /// How many of them can be kept busy: one thread has to cut all pieces, and one to merge them.
    pub fn useful(&self) -> usize {
        let all = self.0.as_deref().map(ThreadPool::current_num_threads);
        all.unwrap_or_else(rayon::current_num_threads).min(16)
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Runs `work` on the calling thread, and what it spawns in the pool.
    pub fn scope<'scope, T>(&self, work: impl FnOnce(&Scope<'scope>) -> T) -> T {
        match &self.0 {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }
}
