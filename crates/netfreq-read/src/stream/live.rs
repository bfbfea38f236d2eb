//! Reads a pipe or a terminal whose bytes are needed as soon as they arrive.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

use netfreq_core::Monitor;

use super::read_fn::read_fn;
use crate::fault::Fault;

/// How long to wait after a stream's first bytes for enough data to detect its format.
const DETECTION_TIMEOUT: Duration = Duration::from_millis(250);

/// How often a waiting read checks for cancellation.
const POLL: Duration = Duration::from_millis(50);

/// A stream that can report that no data is ready. It never reads ahead, so the next process to
/// read the stream loses nothing.
pub(crate) struct Live {
    file: File,
    first_arrival: Cell<Option<Instant>>,
}

impl Live {
    pub(crate) fn new(file: File) -> Self {
        Self { file, first_arrival: Cell::new(None) }
    }

    /// Duplicates the descriptor to bypass the standard library's buffer, which `poll` cannot see.
    pub(crate) fn of_stdin() -> io::Result<Self> {
        #[cfg(not(windows))]
        let own = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?;
        #[cfg(windows)]
        let own = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned()?;
        Ok(Self::new(own.into()))
    }

    /// Whether a read may have to wait.
    pub(super) fn is_pausing(&self) -> bool {
        let since_first = self.first_arrival.get().map_or(Duration::ZERO, |first| first.elapsed());
        self.is_ready_within(DETECTION_TIMEOUT.saturating_sub(since_first)) != Some(true)
    }

    /// `None` if the system cannot tell.
    #[cfg(unix)]
    fn is_ready_within(&self, wait: Duration) -> Option<bool> {
        use rustix::event::{PollFd, PollFlags, poll};
        match poll(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(&wait.try_into().ok()?)) {
            Err(rustix::io::Errno::INTR) => Some(false),
            ready => ready.ok().map(|count| count > 0),
        }
    }

    #[cfg(not(unix))]
    fn is_ready_within(&self, _: Duration) -> Option<bool> {
        None
    }

    /// A reader that checks for cancellation while it waits.
    pub(crate) fn reader<'a>(&'a self, monitor: &'a dyn Monitor) -> impl Read + 'a {
        read_fn(move |out| {
            loop {
                let is_ready = self.is_ready_within(POLL);
                monitor.check_cancelled().map_err(Fault::from)?;
                if is_ready != Some(false) {
                    let len = (&self.file).read(out)?;
                    self.first_arrival
                        .set(self.first_arrival.get().or_else(|| Some(Instant::now())));
                    return Ok(len);
                }
            }
        })
    }
}
