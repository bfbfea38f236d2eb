//! A buffered byte stream that allows looking ahead by any amount.

use std::io::{self, BufRead, Read};

use netfreq_core::Monitor;

use super::live::Live;
use crate::fault::Fault;

/// How many bytes at the start of an input are used to detect its format.
pub(crate) const HEAD_LEN: usize = 1 << 17;

/// The most that is read between two checks for cancellation.
const MAX_READ: usize = 1 << 20;

pub struct Source<'a> {
    /// `None` after the end of the stream, which a terminal reports only once.
    reader: Option<Box<dyn Read + 'a>>,
    monitor: &'a dyn Monitor,
    /// The underlying pipe or terminal, if its bytes are needed as soon as they arrive.
    live: Option<&'a Live>,
    buffer: Vec<u8>,
    /// How much of the buffer has been consumed.
    start: usize,
    offset: u64,
}

impl<'a> Source<'a> {
    pub fn new(reader: impl Read + 'a, monitor: &'a dyn Monitor) -> Self {
        Self { reader: Some(Box::new(reader)), ..Self::of_bytes(Vec::new(), monitor) }
    }

    pub(crate) fn of_bytes(bytes: Vec<u8>, monitor: &'a dyn Monitor) -> Self {
        Self { reader: None, monitor, live: None, buffer: bytes, start: 0, offset: 0 }
    }

    /// Makes [`arrived`](Self::arrived) and [`head`](Self::head) return early when `live` pauses.
    pub(crate) fn paced_by(self, live: Option<&'a Live>) -> Self {
        Self { live, ..self }
    }

    pub(crate) fn live(&self) -> Option<&'a Live> {
        self.live
    }

    /// What has been read and not consumed.
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// The position in the stream of the first [`buffered`](Self::buffered) byte.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The next `len` bytes, or fewer if they are the last.
    pub fn peek(&mut self, len: usize) -> Result<&[u8], Fault> {
        self.fill(len)?;
        Ok(&self.buffered()[..len.min(self.buffered().len())])
    }

    /// The next 128 KiB, and whether they are all that is left.
    pub fn head(&mut self) -> Result<(&[u8], bool), Fault> {
        self.arrived(HEAD_LEN, 0)
    }

    /// Up to `len` next bytes, and whether they are the last. A live stream that pauses returns
    /// early, but only once it has more than the `seen` bytes that the caller already knows.
    pub(crate) fn arrived(&mut self, len: usize, seen: usize) -> Result<(&[u8], bool), Fault> {
        self.fill_beyond(len, seen)?;
        let bytes = &self.buffered()[..len.min(self.buffered().len())];
        Ok((bytes, bytes.len() < len && self.reader.is_none()))
    }

    /// Reads until `len` bytes are buffered or the stream ends.
    pub fn fill(&mut self, len: usize) -> Result<(), Fault> {
        self.fill_beyond(len, len)
    }

    fn fill_beyond(&mut self, len: usize, seen: usize) -> Result<(), Fault> {
        self.monitor.check_cancelled()?;
        if self.buffered().len() >= len {
            return Ok(());
        }
        let Some(reader) = &mut self.reader else { return Ok(()) };
        self.buffer.drain(..std::mem::take(&mut self.start));
        let mut filled = self.buffer.len();
        let refused = |_| netfreq_core::Error::OutOfMemory(len);
        self.buffer.try_reserve_exact(len - filled).map_err(refused)?;
        let has_ended = loop {
            if filled > seen && self.live.is_some_and(Live::is_pausing) {
                break Ok(false);
            } else if filled == self.buffer.len() {
                // Grow gradually. Most files are short, and zeroing a full buffer would dominate.
                let step =
                    (8192 + 4 * (self.offset as usize).max(filled).min(MAX_READ)).min(MAX_READ);
                self.buffer.resize(len.min(filled + step), 0);
            }
            match reader.read(&mut self.buffer[filled..]) {
                Ok(0) => break Ok(true),
                Ok(read) => filled += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break Err(Fault::from(error)),
            }
            if filled == len || self.monitor.is_cancelled() {
                break self.monitor.check_cancelled().map(|()| false).map_err(Fault::from);
            }
        };
        self.buffer.truncate(filled);
        if has_ended? {
            self.reader = None;
        }
        Ok(())
    }

    /// Consumes the next `len` [`buffered`](Self::buffered) bytes, and returns them. If they are
    /// most of the buffer, they are not copied, and the rest moves to a `spare` one.
    pub(crate) fn split_off(&mut self, len: usize, spare: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
        if self.start > 0 || len < self.buffer.capacity() / 2 {
            let bytes = self.buffered()[..len].to_vec();
            self.consume(len);
            return bytes;
        }
        let mut rest = spare();
        rest.extend_from_slice(&self.buffer[len..]);
        self.buffer.truncate(len);
        self.offset += len as u64;
        std::mem::replace(&mut self.buffer, rest)
    }
}

impl Read for Source<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // Large reads bypass the buffer.
        if self.buffered().is_empty()
            && out.len() >= HEAD_LEN / 2
            && let Some(reader) = &mut self.reader
        {
            self.monitor.check_cancelled().map_err(Fault::from)?;
            let len = reader.read(out)?;
            self.offset += len as u64;
            self.reader.take_if(|_| len == 0);
            return Ok(len);
        }
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.buffered().is_empty() {
            self.fill_beyond(HEAD_LEN / 2, 0)?;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }
}
