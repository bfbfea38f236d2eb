//! Supports reading an input more than once: a checksummed file reader, and copies of streams.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use flate2::CrcReader;
use netfreq_files::{Error, is_stdin};

use super::source::Source;
use crate::context::Setting;

/// Reads the first `len` bytes of a file from its own position, ignoring anything appended later.
pub struct Stored<'a> {
    file: &'a File,
    unread: Range<u64>,
}

impl<'a> Stored<'a> {
    pub fn new(file: &'a File, len: u64) -> CrcReader<Self> {
        // Virtual files, such as those in /proc, report a length of 0.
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

/// Copies standard input or a pipe to an unnamed temporary file, so that it can be read twice.
pub(crate) fn copy_stream(path: &Path, folder: &Path, setting: Setting<'_>) -> Result<File, Error> {
    let Setting { options, monitor, .. } = setting;
    let name = &path.to_string_lossy();
    let of_copy = |cause| {
        let advice = "name another temporary folder, as TMPDIR does".to_owned();
        Error::io_with_advice(format!("the copy of {name} in {}", folder.display()), cause, advice)
    };
    let stream: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin().lock())
    } else {
        Box::new(File::open(path).map_err(|cause| Error::io(name, cause))?)
    };
    let mut source = Source::new(stream, monitor);
    let mut copy = tempfile::tempfile_in(folder).map_err(of_copy)?;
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
