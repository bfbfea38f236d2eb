//! Cancellation for the front door's calls that report to one monitor for the whole corpus.

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use netfreq::{EngineError, Error, Monitor};

use crate::worker::Stop;

/// Cancels all such calls on a corpus while any of them is to stop.
#[derive(Default)]
pub(crate) struct Calls {
    running: Mutex<Vec<Arc<Stop>>>,
    /// The process that those are of.
    process: AtomicU32,
}

impl Calls {
    /// Runs `work` until it ends or `stop` is set. If another call's Ctrl-C ends it, it starts anew.
    pub(crate) fn guard<T>(
        &self,
        stop: &Arc<Stop>,
        mut work: impl FnMut() -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.running().push(stop.clone());
        let _leave = Leave(self, stop);
        loop {
            match work() {
                Err(Error::Engine(EngineError::Cancelled)) if !stop.is_cancelled() => {
                    std::thread::sleep(Duration::from_millis(5));
                }
                outcome => return outcome,
            }
        }
    }

    fn running(&self) -> MutexGuard<'_, Vec<Arc<Stop>>> {
        let mut calls = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        let process = std::process::id();
        if self.process.swap(process, SeqCst) != process {
            calls.clear();
        }
        calls
    }
}

struct Leave<'a>(&'a Calls, &'a Arc<Stop>);

impl Drop for Leave<'_> {
    fn drop(&mut self) {
        self.0.running().retain(|call| !Arc::ptr_eq(call, self.1));
    }
}

impl Monitor for Calls {
    fn is_cancelled(&self) -> bool {
        let calls = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        calls.iter().any(|call| call.is_cancelled())
    }
}
