//! The memory that reading may use, and who has it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::fault::{Fault, WHOLE_INPUT};

/// A memory limit that threads share. Clones are the same budget.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    limit: usize,
    held: Arc<AtomicUsize>,
}

/// A part of a [`Budget`], which is given back on drop.
#[derive(Debug)]
pub(super) struct Hold {
    budget: Budget,
    bytes: usize,
}

impl Budget {
    /// `limit` bytes, of which `taken` are gone for good.
    pub(super) fn new(limit: usize, taken: usize) -> Self {
        Self { limit, held: Arc::new(taken.into()) }
    }

    pub(super) fn limit(&self) -> usize {
        self.limit
    }

    pub(super) fn room(&self) -> usize {
        self.limit.saturating_sub(self.held.load(Relaxed))
    }

    pub(super) fn empty_hold(&self) -> Hold {
        Hold { budget: self.clone(), bytes: 0 }
    }

    pub(super) fn hold(&self, bytes: usize) -> Result<Hold, Fault> {
        let mut hold = self.empty_hold();
        hold.resize(bytes).map(|()| hold)
    }

    /// Restates a refusal by a builder that was limited to some of this budget.
    pub(super) fn explain(&self, fault: Fault) -> Fault {
        use netfreq_core::Error::MemoryLimit;
        match fault {
            Fault::Fatal(crate::error::Error::Corpus(MemoryLimit { needed, limit })) => {
                self.refusal(needed.saturating_add(self.limit.saturating_sub(limit)))
            }
            other => other,
        }
    }

    fn refusal(&self, needed: usize) -> Fault {
        Fault::TooLarge { part: WHOLE_INPUT, line: None, needed, limit: self.limit }
    }
}

impl Hold {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn resize(&mut self, bytes: usize) -> Result<(), Fault> {
        let Budget { limit, held } = &self.budget;
        let needed = |held: usize| (held - self.bytes).saturating_add(bytes);
        let fits = |needed: &usize| bytes <= self.bytes || needed <= limit;
        let updated = held.fetch_update(Relaxed, Relaxed, |held| Some(needed(held)).filter(fits));
        updated.map_err(|held| self.budget.refusal(needed(held)))?;
        self.bytes = bytes;
        Ok(())
    }

    /// Takes what is in use already, whether it fits or not.
    pub(super) fn force(&mut self, bytes: usize) {
        self.budget.held.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
        self.bytes = bytes;
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.force(0);
    }
}
