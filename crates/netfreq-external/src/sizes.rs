//! The sizes that a job works with. None of them changes its result.

use netfreq_core::Error;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// What one task may take. All other sizes follow from it.
    pub(crate) memory: usize,
    /// The tasks that run at once in this process.
    pub(crate) threads: usize,
    /// The least number of partitions.
    pub(crate) partitions: usize,
}

impl Sizes {
    /// The bytes that are written, checked and read together.
    pub(crate) fn block(&self) -> usize {
        (self.memory / 2048).clamp(16, 1 << 18)
    }

    /// Fails if a task could not hold a list of so many blocks, at so many `bytes` each.
    pub(crate) fn require_list(&self, blocks: usize, bytes: usize) -> Result<(), Error> {
        let problem = "the list of its temporary blocks does not fit in memory; allow more";
        if blocks * bytes > (self.memory / 2).max(4 << 20) {
            Err(Error::TooLarge(problem))
        } else {
            Ok(())
        }
    }

    /// What may wait for all destinations of a task. Its vectors take up to twice as much.
    pub(crate) fn buffered(&self) -> usize {
        self.memory / 16
    }

    /// How many partitions work of this total weight needs. Smaller ones stay in the cache, but
    /// make for shorter blocks.
    pub(crate) fn partitions_for(&self, weight: usize) -> usize {
        let for_the_cache = (weight >> 23).min(self.buffered() >> 14);
        weight.div_ceil(self.memory / 2).max(for_the_cache).max(self.partitions)
    }
}
