//! Divides the memory among the stages.

use netfreq_core::{Corpus, Error};

/// The most that a thread's arrays take for each suffix of the largest bucket.
pub(crate) const BYTES_PER_SUFFIX: usize = 160;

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
        budget.require(Self::least_spare(corpus))?;
        Ok(budget)
    }

    pub(crate) fn least_spare(corpus: &Corpus) -> usize {
        let len = corpus.text_len();
        len / 2 + len.saturating_mul(128).clamp(16 << 20, 128 << 20)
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

    /// For the difference cover.
    pub(crate) fn cover(&self) -> usize {
        self.spare / 2
    }

    /// What is left once `taken` is.
    pub(crate) fn after(&self, taken: usize) -> usize {
        self.spare.saturating_sub(taken)
    }
}
