//! Counts stored bytes, as only their total is known beforehand.

use std::cell::Cell;
use std::io::{self, Read};

use netfreq_core::Monitor;

pub struct Progress<'a> {
    monitor: &'a dyn Monitor,
    done: Cell<u64>,
}

impl<'a> Progress<'a> {
    pub fn new(monitor: &'a dyn Monitor) -> Self {
        Self { monitor, done: Cell::new(0) }
    }

    pub fn done(&self) -> u64 {
        self.done.get()
    }

    pub fn advance(&self, bytes: u64) {
        self.done.set(self.done() + bytes);
        self.monitor.advance(bytes);
    }

    /// `stream`, with what is read from it counted.
    pub fn count<'s>(&'s self, stream: &'s mut dyn Read) -> impl Read + 's {
        Counted { stream, progress: self }
    }
}

struct Counted<'a> {
    stream: &'a mut dyn Read,
    progress: &'a Progress<'a>,
}

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.stream.read(out).inspect(|&len| self.progress.advance(len as u64))
    }
}
