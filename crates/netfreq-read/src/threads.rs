//! The `rayon` pool that reading uses.

use std::sync::Arc;

use rayon::{Scope, ThreadPool};

/// A given pool, or with `None` the current one.
#[derive(Clone, Debug, Default)]
pub struct Threads(pub(crate) Option<Arc<ThreadPool>>);

impl Threads {
    /// How many threads can be kept busy. Splitting and merging are serial, which limits it to 16.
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
    pub(crate) fn scope<'scope, T>(&self, work: impl FnOnce(&Scope<'scope>) -> T) -> T {
        match &self.0 {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }
}
