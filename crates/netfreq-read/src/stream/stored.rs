//! Inputs that are read more than once.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use flate2::CrcReader;
use netfreq_core::Monitor;
use netfreq_files::{Error, InputFile, is_stdin};
use netfreq_options::ReadOptions;

use super::source::Source;

/// The first bytes of a file, at a position of its own. A file that grows still has an end.
pub struct Stored<'a> {
    file: &'a File,
    unread: Range<u64>,
}

impl<'a> Stored<'a> {
    pub fn new(file: &'a File, len: u64) -> CrcReader<Self> {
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

/// Copies standard input and pipes to unnamed temporary files, so that they can be read twice.
pub(crate) fn copy_streams(
    files: &mut [InputFile],
    folder: &Path,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    for stream in files.iter_mut().filter(|file| matches!(file.size, Ok(None))) {
        stream.copy = Some(copy_stream(&stream.path, folder, options, monitor)?);
    }
    Ok(())
}

fn copy_stream(
    path: &Path,
    folder: &Path,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<File, Error> {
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
