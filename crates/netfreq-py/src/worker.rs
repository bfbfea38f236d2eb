//! Work on other threads, for which Python waits without the GIL and with an eye on Ctrl-C.
//!
//! Each worker has a pool of its own. A shared one would have no threads after a fork, and an
//! iterator that is paused would hold up every other call.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use netfreq::{Error, Monitor};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::error::exception;

/// How often signal handlers get to run.
const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

/// How long an interrupted worker is waited for. It may be stuck, as in reading from a pipe.
const GRACE: Duration = Duration::from_secs(1);

/// Items that may wait for Python to take them.
const BACKLOG: usize = 4;

/// Set once nobody waits for a worker's results.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

impl Monitor for Stop {
    fn is_cancelled(&self) -> bool {
        self.0.load(SeqCst)
    }
}

enum Message<T> {
    Item(T),
    End(Result<(), Error>),
    Panic(Box<dyn Any + Send>),
}

/// The working side of a worker.
pub(crate) struct Outlet<T> {
    messages: SyncSender<Message<T>>,
    pub stop: Arc<Stop>,
}

impl<T> Outlet<T> {
    /// Waits while Python is behind, and breaks if it has lost interest.
    pub(crate) fn send(&self, item: T) -> ControlFlow<()> {
        match self.messages.send(Message::Item(item)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }
}

/// Python's side of a worker. Dropping it cancels the work.
pub(crate) struct Worker<T> {
    /// `None` after the end.
    messages: Option<Receiver<Message<T>>>,
    stop: Arc<Stop>,
    process: u32,
}

impl<T: Send + 'static> Worker<T> {
    /// With 0 `threads`, there is one for each core.
    pub(crate) fn start(
        threads: usize,
        work: impl FnOnce(&Outlet<T>) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| exception(Error::Threads(std::io::Error::other(error))))?;
        let (sender, receiver) = sync_channel(BACKLOG);
        let stop = Arc::<Stop>::default();
        let outlet = Outlet { messages: sender, stop: stop.clone() };
        // The pool's threads stay until this has returned.
        pool.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&outlet)));
            let _ = outlet.messages.send(outcome.map_or_else(Message::Panic, Message::End));
        });
        Ok(Self { messages: Some(receiver), stop, process: std::process::id() })
    }

    /// The next item, or `None` once the work has ended well.
    pub(crate) fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        if self.process != std::process::id() {
            return Err(PyRuntimeError::new_err("an iteration cannot go on in a forked process"));
        }
        let Some(mut messages) = self.messages.take() else { return Ok(None) };
        loop {
            if let Err(interrupt) = py.check_signals() {
                self.stop.0.store(true, SeqCst);
                py.detach(move || while let Ok(Message::Item(_)) = messages.recv_timeout(GRACE) {});
                return Err(interrupt);
            }
            let waiting = &mut messages;
            match py.detach(move || waiting.recv_timeout(SIGNAL_PERIOD)) {
                Ok(Message::Item(item)) => {
                    self.messages = Some(messages);
                    return Ok(Some(item));
                }
                Ok(Message::End(outcome)) => return outcome.map(|()| None).map_err(exception),
                Ok(Message::Panic(panic)) => resume_unwind(panic),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    unreachable!("a worker always sends its end")
                }
            }
        }
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.stop.0.store(true, SeqCst);
        if self.process != std::process::id() {
            // A thread that was not forked may hold the channel's lock.
            std::mem::forget(self.messages.take());
        }
    }
}

/// Runs a worker that has one result.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Arc<Stop>) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let mut worker = Worker::start(threads, |outlet| {
        let _ = outlet.send(work(&outlet.stop)?);
        Ok(())
    })?;
    Ok(worker.next(py)?.expect("the result comes before the end"))
}
