//! The sizes that a job works with. None of them changes its result.

use netfreq_core::Error;

/// More memory than this does not make a task faster.
const MAX_TASK_MEMORY: usize = 1 << 30;

/// The most memory that a task takes to know of one block.
pub(crate) const BYTES_PER_LISTED_BLOCK: usize = 80;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// The bytes that one task may allocate. All other sizes are derived from it.
    pub(crate) memory: usize,
    /// The bytes that a task may allocate if it is the only one of its stage.
    pub(crate) alone: usize,
    /// The tasks that run at once in this process.
    pub(crate) threads: usize,
    /// The least number of partitions.
    pub(crate) partitions: usize,
    /// The target length of a block, which is written, checksummed and read as a whole.
    pub(crate) block: usize,
}

impl Sizes {
    pub(crate) fn new(task_memory: usize, threads: usize, partitions: usize) -> Self {
        // A quarter is left for stacks, buffers and what the allocator keeps.
        let memory = (task_memory.min(MAX_TASK_MEMORY) / 4 * 3).max(1 << 10);
        let block = (memory / 2048).clamp(16, 1 << 18);
        Self { memory, alone: task_memory * threads, threads, partitions: partitions.max(1), block }
    }

    /// The same for a text of so many `symbols`. One task may be sent several bytes for each, and its
    /// list of blocks must fit in memory, so a long text gets longer blocks.
    pub(crate) fn for_text(self, symbols: usize) -> Self {
        let most_blocks = self.for_lists() / BYTES_PER_LISTED_BLOCK;
        let needed = symbols.saturating_mul(16) / most_blocks;
        Self { block: self.block.max(needed.min(self.memory / 32)), ..self }
    }

    fn for_lists(&self) -> usize {
        (self.memory / 2).max(4 << 20)
    }

    /// Fails if a task could not hold a list of `blocks` entries of `bytes` each.
    pub(crate) fn require_list(&self, blocks: usize, bytes: usize) -> Result<(), Error> {
        let problem = "the list of its temporary blocks does not fit in memory; allow more";
        let fits = blocks * bytes <= self.for_lists();
        if fits { Ok(()) } else { Err(Error::TooLarge(problem)) }
    }

    /// The bytes that a task may buffer for all destinations. Its vectors take up to twice as much.
    pub(crate) fn buffered(&self) -> usize {
        self.memory / 16
    }

    /// The number of partitions for work whose `weight`, or estimated memory, is this many bytes.
    /// Smaller partitions stay in the cache, but their blocks are shorter.
    pub(crate) fn partitions_for(&self, weight: usize) -> usize {
        let for_the_cache = (weight >> 23).min(self.buffered() >> 14);
        weight.div_ceil(self.memory / 2).max(for_the_cache).max(self.partitions)
    }
}
