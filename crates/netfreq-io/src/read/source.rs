//! A stream of bytes, seen through one small buffer.

use std::io::{self, Read};

use netfreq_core::Monitor;

use super::decompress::Codec;
use crate::Error;

/// Small enough to stay in the second-level cache from the system's copy to the corpus.
pub(super) const BUFFER_LEN: usize = 1 << 17;

pub(super) struct Source<'a> {
    pub(super) name: &'a str,
    reader: &'a mut dyn Read,
    codec: Option<Codec>,
    monitor: &'a dyn Monitor,
    buffer: &'a mut [u8],
    len: usize,
    /// The offset in the stream of the buffer's first byte.
    offset: u64,
    at_end: bool,
}

impl<'a> Source<'a> {
    /// Reads the first bufferful of `reader`, which is the output of `codec`.
    pub(super) fn open(
        name: &'a str,
        reader: &'a mut dyn Read,
        codec: Option<Codec>,
        monitor: &'a dyn Monitor,
        buffer: &'a mut [u8],
    ) -> Result<Self, Error> {
        let mut source =
            Self { name, reader, codec, monitor, buffer, len: 0, offset: 0, at_end: false };
        source.advance(0)?;
        Ok(source)
    }

    /// The bytes in the buffer. It is full unless they are the last.
    pub(super) fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    /// Whether nothing follows the buffer.
    pub(super) fn at_end(&self) -> bool {
        self.at_end
    }

    /// Drops the first `used` bytes and fills the buffer again.
    pub(super) fn advance(&mut self, used: usize) -> Result<(), Error> {
        self.monitor.check_cancelled()?;
        self.buffer.copy_within(used..self.len, 0);
        self.len -= used;
        self.offset += used as u64;
        while !self.at_end && self.len < self.buffer.len() {
            match self.reader.read(&mut self.buffer[self.len..]) {
                Ok(0) => self.at_end = true,
                Ok(read) => self.len += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.failure(error)),
            }
        }
        Ok(())
    }

    /// Hands `visit` all of the bytes, a bufferful at a time.
    pub(super) fn for_each(
        &mut self,
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while self.len > 0 {
            visit(self.bytes())?;
            self.advance(self.len)?;
        }
        Ok(())
    }

    fn failure(&self, error: io::Error) -> Error {
        match self.codec {
            Some(codec) if error.raw_os_error().is_none() => {
                self.malformed(codec.explain(&error, self.offset + self.len as u64))
            }
            _ => Error::io(self.name, error),
        }
    }

    pub(super) fn malformed(&self, problem: impl Into<String>) -> Error {
        Error::malformed(self.name, None, problem)
    }
}
