//! Random access to a zip, Parquet or Arrow file, whose table of contents is at its end.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use bytes::Bytes;
use netfreq_core::Budget;

use super::whole::read_whole;
use crate::fault::Fault;

#[derive(Clone)]
enum Storage {
    File(Arc<File>),
    Memory(Bytes),
}

/// A file, or a stream that has been read into memory. Each clone has its own position, but clones
/// must not be read concurrently.
#[derive(Clone)]
pub struct Seekable {
    storage: Storage,
    len: u64,
    position: u64,
}

impl Seekable {
    /// Uses `file` if there is one, and otherwise reads all of `stream` into memory.
    pub fn new(file: Option<&File>, stream: impl Read, budget: &Budget) -> Result<Self, Fault> {
        const PART: &str = "a zip, Parquet or Arrow file that is not a plain file of its own";
        let (len, storage) = match file {
            Some(file) => (file.metadata()?.len(), Storage::File(file.try_clone()?.into())),
            None => {
                let bytes = read_whole(&[], stream, PART, budget)?;
                (bytes.len() as u64, Storage::Memory(bytes))
            }
        };
        Ok(Self { storage, len, position: 0 })
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }
}

impl Read for Seekable {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = match &self.storage {
            _ if self.position >= self.len => 0,
            Storage::Memory(bytes) => (&bytes[self.position as usize..]).read(out)?,
            Storage::File(file) => {
                (&**file).seek(SeekFrom::Start(self.position))?;
                (&**file).read(out)?
            }
        };
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Seekable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.len().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
