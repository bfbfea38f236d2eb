//! Reports reading progress in bytes as stored, before decompression, since only that total is
//! known in advance.

use std::cell::Cell;
use std::io::Read;

use crate::stream::read_fn;
use netfreq_core::Monitor;

pub struct Progress<'a> {
    monitor: &'a dyn Monitor,
    done: Cell<u64>,
}

impl<'a> Progress<'a> {
    pub fn new(monitor: &'a dyn Monitor) -> Self {
        Self { monitor, done: Cell::new(0) }
    }

    pub(crate) fn done(&self) -> u64 {
        self.done.get()
    }

    pub(crate) fn advance(&self, bytes: u64) {
        self.done.set(self.done() + bytes);
        self.monitor.advance(bytes);
    }

    /// Wraps `stream`, so that every byte that is read from it counts as progress.
    pub fn count<'s>(&'s self, stream: &'s mut dyn Read) -> impl Read + 's {
        read_fn(move |out| stream.read(out).inspect(|&len| self.advance(len as u64)))
    }
}
