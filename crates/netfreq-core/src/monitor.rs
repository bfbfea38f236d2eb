//! Progress reports and cancellation.

use std::path::Path;

use crate::error::Error;

/// A stage of a long computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading input, in bytes.
    Reading,
    /// Counting suffixes by their first symbols.
    Counting,
    /// Sorting suffixes.
    Sorting,
    /// Finding net occurrences, in suffixes.
    Searching,
    /// Building a query structure.
    Indexing,
    /// Writing a file.
    Writing,
    /// Checking a file.
    Verifying,
    /// Hashing windows, in symbols.
    Hashing,
    /// Bringing together what was found in several places, in tasks.
    Merging,
}

impl Phase {
    /// A lower-case word for a progress bar.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading => "reading",
            Self::Counting => "counting",
            Self::Sorting => "sorting",
            Self::Searching => "searching",
            Self::Indexing => "indexing",
            Self::Writing => "writing",
            Self::Verifying => "verifying",
            Self::Hashing => "hashing",
            Self::Merging => "merging",
        }
    }
}

/// Watches a long computation, and may stop it. Any thread may call it.
pub trait Monitor: Send + Sync {
    /// A phase begins, with `total` steps if that is known.
    fn begin(&self, phase: Phase, total: Option<u64>) {
        let _ = (phase, total);
    }

    /// The current phase has done `steps` more steps.
    fn advance(&self, steps: u64) {
        let _ = steps;
    }

    /// A text does not fit in memory, so the work goes on in temporary files in `folder`.
    fn moved_to_disk(&self, folder: &Path) {
        let _ = folder;
    }

    /// Polled between steps: `true` ends the work with [`Error::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl dyn Monitor + '_ {
    /// What work calls between its steps.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if the monitor [`is_cancelled`](Monitor::is_cancelled).
    pub fn check_cancelled(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// The [`Monitor`] that does nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unmonitored;

impl Monitor for Unmonitored {}
