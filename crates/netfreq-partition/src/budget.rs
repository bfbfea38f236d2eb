//! Divides the memory among the stages.

use netfreq_core::{Corpus, Error};

/// The most that a thread's arrays take for each suffix of the largest bucket, in round numbers:
/// 24 for records, 26 sorted, 22 for groups and members, 62 for pivots and pairs, and 30 for nets.
pub(crate) const BYTES_PER_SUFFIX: usize = 164;

/// What a thread needs whatever the text: its stack, its rows, and its mapped batches.
pub(crate) const THREAD_BYTES: usize = 10 << 20;

/// The memory that a run may take besides the corpus and what the caller has reserved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// What the stages plan with.
    spare: usize,
    /// What the corpus and the caller take.
    fixed: usize,
    limit: usize,
}

impl Budget {
    pub(crate) fn new(corpus: &Corpus, limit: usize, reserved: usize) -> Result<Self, Error> {
        let fixed = corpus.size_in_bytes().saturating_add(reserved);
        // More than this buys no speed: fresh pages cost what a further scan of the text does.
        let ample = corpus.text_len().saturating_mul(4).saturating_add(192 << 20);
        let budget = Self { spare: limit.saturating_sub(fixed).min(ample), fixed, limit };
        budget.require(Self::spare_to_plan(corpus))?;
        Ok(budget)
    }

    #[cfg(test)]
    pub(crate) fn ample(corpus: &Corpus) -> Self {
        Self::new(corpus, usize::MAX, 0).unwrap()
    }

    /// One thread, the smallest buckets and rounds, and tables that grow with the alphabet.
    pub(crate) fn least_spare(corpus: &Corpus) -> usize {
        Self::least_spare_for(corpus.text_len(), corpus.alphabet().len())
    }

    pub(crate) fn least_spare_for(len: usize, sigma: usize) -> usize {
        let tables = sigma.saturating_mul(16 << 10).saturating_add(len.saturating_mul(2));
        let most = (12 << 20) + tables.min(106 << 20);
        THREAD_BYTES + len / 2 + len.saturating_mul(56).clamp(6 << 20, most)
    }

    /// With less, no run fits. With this much, the plan shows whether one does.
    fn spare_to_plan(corpus: &Corpus) -> usize {
        let tables = corpus.alphabet().len().saturating_mul(16 << 10);
        let necessary = THREAD_BYTES + (3 << 20) + corpus.text_len() / 2 + tables.min(106 << 20);
        necessary.max(THREAD_BYTES + (6 << 20)).min(Self::least_spare(corpus))
    }

    /// Fails if the stages cannot have `bytes` together, even past what they plan with.
    pub(crate) fn require(&self, bytes: usize) -> Result<(), Error> {
        match self.fixed.saturating_add(bytes) {
            needed if needed > self.limit => Err(Error::MemoryLimit { needed, limit: self.limit }),
            _ => Ok(()),
        }
    }

    /// For counting, of which the plan keeps a part.
    pub(crate) fn tables(&self) -> usize {
        self.spare / 2
    }

    /// For the arrays that the threads solve buckets in.
    pub(crate) fn solvers(&self) -> usize {
        self.spare / 3
    }

    /// For the difference cover, if the other stages need at least `taken`.
    pub(crate) fn cover(&self, taken: usize) -> usize {
        self.after(taken).min(self.spare / 2)
    }

    /// What is left once `taken` is.
    pub(crate) fn after(&self, taken: usize) -> usize {
        self.spare.saturating_sub(taken)
    }
}
