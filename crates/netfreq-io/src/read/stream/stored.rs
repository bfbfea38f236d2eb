//! Inputs that are read more than once.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use flate2::CrcReader;
use netfreq_core::Monitor;

use super::source::Source;
use crate::error::Error;
use crate::read::options::ReadOptions;

/// The first bytes of a file, at a position of its own. A file that grows still has an end.
pub(in crate::read) struct Stored<'a> {
    file: &'a File,
    unread: Range<u64>,
}

impl<'a> Stored<'a> {
    pub(in crate::read) fn new(file: &'a File, len: u64) -> CrcReader<Self> {
        // Files that the system makes up as they are read claim to be empty.
        CrcReader::new(Self { file, unread: 0..if len == 0 { u64::MAX } else { len } })
    }
}

impl Read for Stored<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.unread.start))?;
        let len = self.file.take(self.unread.end - self.unread.start).read(out)?;
        self.unread.start += len as u64;
        Ok(len)
    }
}

/// Copies a stream to a temporary file that has no name. Without a `path` it is standard input.
pub(in crate::read) fn spool(
    name: &str,
    path: Option<&Path>,
    folder: &Path,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<File, Error> {
    let of_copy = |cause| {
        let name = format!("the copy of {name} in {}", folder.display());
        Error::Io {
            name,
            cause,
            way_out: Some("name another temporary folder, as TMPDIR does".to_owned()),
        }
    };
    let stream: Box<dyn Read> = match path {
        None => Box::new(io::stdin().lock()),
        Some(path) => Box::new(File::open(path).map_err(|cause| Error::io(name, cause))?),
    };
    let (mut source, mut copy) =
        (Source::new(stream, monitor), tempfile::tempfile_in(folder).map_err(of_copy)?);
    loop {
        let (bytes, is_last) = source.head().map_err(|fault| fault.into_error(name, options))?;
        copy.write_all(bytes).map_err(of_copy)?;
        if is_last {
            return Ok(copy);
        }
        let len = bytes.len();
        source.consume(len);
    }
}
