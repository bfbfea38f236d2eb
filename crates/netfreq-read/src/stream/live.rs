//! A pipe or a terminal, whose bytes are wanted as soon as they arrive.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

use netfreq_core::Monitor;

use crate::fault::Fault;

/// How long after its first bytes a stream may take to show its format.
const PATIENCE: Duration = Duration::from_millis(250);

/// How often a wait looks for cancellation.
const POLL: Duration = Duration::from_millis(50);

/// A stream that tells a pause without waiting for its end. Nothing is read ahead, so whoever has it
/// next loses nothing.
pub(crate) struct Live {
    file: File,
    first_arrival: Cell<Option<Instant>>,
}

impl Live {
    pub(crate) fn new(file: File) -> Self {
        Self { file, first_arrival: Cell::new(None) }
    }

    /// Past the standard library's buffer, into which the system cannot look.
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
        self.is_ready_within(PATIENCE.saturating_sub(since_first)) != Some(true)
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

    pub(crate) fn reader<'a>(&'a self, monitor: &'a dyn Monitor) -> impl Read + 'a {
        LiveReader { live: self, monitor }
    }
}

struct LiveReader<'a> {
    live: &'a Live,
    monitor: &'a dyn Monitor,
}

impl Read for LiveReader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Live { file, first_arrival } = self.live;
        loop {
            let is_ready = self.live.is_ready_within(POLL);
            self.monitor.check_cancelled().map_err(Fault::from)?;
            if is_ready != Some(false) {
                let len = { file }.read(out)?;
                first_arrival.set(first_arrival.get().or_else(|| Some(Instant::now())));
                return Ok(len);
            }
        }
    }
}
