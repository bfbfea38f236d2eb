//! A pipe or a terminal, whose bytes are wanted as soon as they arrive.

use std::cell::{Cell, RefCell};
use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use netfreq_core::Monitor;

use crate::read::fault::Fault;

/// How long after its first bytes a stream may take to show its format.
const PATIENCE: Duration = Duration::from_millis(250);

/// How often a wait looks for cancellation.
const POLL: Duration = Duration::from_millis(50);

const CHUNK: usize = 1 << 16;

/// A stream that a thread of its own reads, so that a pause can be told without waiting for its end.
pub(in crate::read) struct Live {
    chunks: Receiver<io::Result<Vec<u8>>>,
    /// What has arrived and has not been read. An empty chunk is the end.
    pending: RefCell<Option<io::Result<Cursor<Vec<u8>>>>>,
    first_arrival: Cell<Option<Instant>>,
}

impl Live {
    /// If this is dropped before the stream ends, the thread stays until its next read returns.
    pub(in crate::read) fn start(mut stream: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, chunks) = sync_channel(4);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; CHUNK];
            loop {
                let chunk = match stream.read(&mut buffer) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|len| buffer[..len].to_vec()),
                };
                let is_last = !chunk.as_ref().is_ok_and(|chunk| !chunk.is_empty());
                if sender.send(chunk).is_err() || is_last {
                    return;
                }
            }
        })?;
        Ok(Self { chunks, pending: RefCell::new(None), first_arrival: Cell::new(None) })
    }

    /// Whether a read would have to wait.
    pub(super) fn is_pausing(&self) -> bool {
        let since_first = self.first_arrival.get().map_or(Duration::ZERO, |first| first.elapsed());
        !self.arrives_within(PATIENCE.saturating_sub(since_first))
    }

    fn arrives_within(&self, wait: Duration) -> bool {
        let mut pending = self.pending.borrow_mut();
        if pending.is_none() {
            *pending = match self.chunks.recv_timeout(wait) {
                Ok(chunk) => Some(chunk.map(Cursor::new)),
                Err(RecvTimeoutError::Disconnected) => Some(Ok(Cursor::default())),
                Err(RecvTimeoutError::Timeout) => return false,
            };
            self.first_arrival.set(self.first_arrival.get().or_else(|| Some(Instant::now())));
        }
        true
    }

    pub(in crate::read) fn reader<'a>(&'a self, monitor: &'a dyn Monitor) -> impl Read + 'a {
        LiveReader { live: self, monitor }
    }
}

struct LiveReader<'a> {
    live: &'a Live,
    monitor: &'a dyn Monitor,
}

impl Read for LiveReader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.live.arrives_within(POLL) {
            self.monitor.check_cancelled().map_err(Fault::from)?;
        }
        let mut chunk = self.live.pending.take().expect("something has arrived")?;
        let len = chunk.read(out)?;
        if chunk.position() < chunk.get_ref().len() as u64 {
            self.live.pending.replace(Some(Ok(chunk)));
        }
        Ok(len)
    }
}
