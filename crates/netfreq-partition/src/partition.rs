//! The options of a run.

use std::fmt;
use std::ops::ControlFlow;

use netfreq_core::{Batch, Corpus, Error, Monitor, Occurrences, RowFilter, Unmonitored};
use netfreq_kernel::Chosen;

use crate::budget::Budget;
use crate::engine::{self, Job};
use crate::output::{Ordered, Output};
use crate::shard::Shard;
use crate::tuning::Tuning;

/// A run of the partition engine, on as many threads as the current `rayon` pool has.
///
/// No option but the filter and the shard changes the result.
#[derive(Clone)]
#[must_use]
pub struct Partition<'a> {
    corpus: &'a Corpus,
    filter: RowFilter,
    memory_limit: usize,
    reserved: usize,
    is_ordered: bool,
    shard: Shard,
    monitor: &'a dyn Monitor,
    /// What tests set in place of the usual.
    pub(crate) tuning: Option<Tuning>,
    pub(crate) kernel: Option<Chosen>,
}

impl<'a> Partition<'a> {
    /// A run that finds every row of `corpus`.
    pub fn new(corpus: &'a Corpus) -> Self {
        Self {
            corpus,
            filter: RowFilter::default(),
            memory_limit: usize::MAX,
            reserved: 0,
            is_ordered: true,
            shard: Shard::default(),
            monitor: &Unmonitored,
            tuning: None,
            kernel: None,
        }
    }

    /// A [`memory_limit`](Self::memory_limit) that is accepted with nothing reserved, as less may be:
    /// the corpus, half a byte a symbol, and from 16 MiB for a small corpus to 128 MiB for a large one.
    pub fn least_memory(corpus: &Corpus) -> usize {
        corpus.size_in_bytes() + Budget::least_spare(corpus)
    }

    /// What [`least_memory`](Self::least_memory) adds to a corpus of this size.
    #[doc(hidden)]
    pub fn working_memory(text_len: usize, sigma: usize) -> usize {
        Budget::least_spare_for(text_len, sigma)
    }

    /// Keeps only some rows. A greatest length also saves work.
    pub fn filter(self, filter: RowFilter) -> Self {
        Self { filter, ..self }
    }

    /// Keeps the corpus, the engine and what is [`reserved`](Self::reserved) within `bytes`.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Leaves `bytes` of the memory limit to the caller. Mapped batches that wait for their turn
    /// are the engine's to count, at four bytes a symbol.
    pub fn reserved(self, bytes: usize) -> Self {
        Self { reserved: bytes, ..self }
    }

    /// Lets a row of two strands have either of its strings, and the rows come in any order. That
    /// is faster, and enough for totals. A shard ignores it.
    pub fn unordered(self) -> Self {
        Self { is_ordered: false, ..self }
    }

    /// Computes one part of the rows.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Reports progress to `monitor`, which may cancel the run.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Shrinks every internal size, so that a fuzzer reaches every path with a short input.
    /// The seed also chooses among the kernels.
    #[cfg(any(test, fuzzing))]
    #[doc(hidden)]
    pub fn shrunk(self, seed: u64) -> Self {
        let kernel = Chosen::available().cycle().nth(seed as usize % 12);
        Self { tuning: Some(Tuning::tiny(self.corpus.text_len(), seed)), kernel, ..self }
    }

    /// Streams the rows. `map` runs on all threads, and `sink` gets its results one at a time, in
    /// the lexicographic order of the rows. [`ControlFlow::Break`] ends the run early, with `Ok`.
    ///
    /// # Errors
    /// [`Error::MemoryLimit`] before any row if the limit is too small, [`Error::OutOfMemory`],
    /// [`Error::Cancelled`], [`Error::TooLarge`] past about 2^42 positions (2^33 with the largest alphabet), or
    /// [`Error::InvalidArgument`] if `NETFREQ_KERNEL` names no kernel of this processor.
    ///
    /// # Panics
    /// If `map` or `sink` does, or the corpus would fail [`Corpus::validate`].
    pub fn for_each_batch<T: Send>(
        &self,
        map: impl Fn(Batch<'_>) -> T + Sync,
        sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        self.run(&Ordered::new(map, sink, rayon::current_num_threads()), None)
    }

    /// The net occurrences of the rows. They take a quarter of a byte a symbol out of the limit.
    ///
    /// # Errors
    /// As [`for_each_batch`](Self::for_each_batch).
    pub fn occurrences(&self) -> Result<Occurrences, Error> {
        let text_len = self.corpus.given_text_len();
        let run = self
            .clone()
            .unordered()
            .reserved(self.reserved.saturating_add(Occurrences::size_for(text_len)));
        Budget::new(run.corpus, run.memory_limit, run.reserved)?;
        let occurrences = Occurrences::new(text_len)?;
        let discard = |_: Batch<'_>| ();
        let output = Ordered::new(discard, ControlFlow::Continue, rayon::current_num_threads());
        run.run(&output, Some(&occurrences))?;
        Ok(occurrences)
    }

    fn run(&self, output: &dyn Output, occurrences: Option<&Occurrences>) -> Result<(), Error> {
        let Self { corpus, filter, shard, monitor, .. } = *self;
        let kernel = self.kernel.map_or_else(Chosen::current, Ok)?;
        let budget = Budget::new(corpus, self.memory_limit, self.reserved)?;
        let threads = rayon::current_num_threads();
        let usual = || Tuning::new(corpus, threads, shard.count(), &budget);
        let tuning = self.tuning.clone().unwrap_or_else(usual);
        engine::execute(&Job {
            corpus,
            filter,
            is_ordered: self.is_ordered || shard.count() > 1,
            shard,
            kernel,
            budget,
            tuning,
            monitor,
            output,
            occurrences,
        })
    }
}

impl fmt::Debug for Partition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Partition").field("corpus", self.corpus))
            .field("filter", &self.filter)
            .field("memory_limit", &self.memory_limit)
            .field("reserved", &self.reserved)
            .field("shard", &self.shard)
            .finish_non_exhaustive()
    }
}
