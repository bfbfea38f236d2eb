//! One file that is read twice, and whether it is still the same.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use flate2::CrcReader;
use netfreq_core::Monitor;

use crate::Error;
use crate::read::fault::Fault;
use crate::read::inputs::token_files::index_of;
use crate::read::inputs::walk::{Listed, STDIN};
use crate::read::inputs::{Inputs, Trail};
use crate::read::message::Message;
use crate::read::options::ReadOptions;
use crate::read::stream::Source;

#[derive(Debug)]
pub(super) struct Original {
    pub(super) path: PathBuf,
    pub(super) is_member: bool,
    pub(super) documents: Range<usize>,
    pub(super) trail: Trail,
    /// The copy of a stream, which has no name and goes away with this.
    spool: Option<File>,
    stamp: Stamp,
    /// That of a Megatron index beside it.
    index_stamp: Option<Stamp>,
    /// Of the bytes that were read in a row. It shows a change that the system's times miss.
    pub(super) checksum: u32,
}

/// What the system says of a file that differs after any change to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
    /// Its number, and when anything about it last changed, which no program can set back.
    inode: (u64, i64, i64),
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let inode = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let inode = Default::default();
        Self { len: metadata.len(), modified: metadata.modified().ok(), inode }
    }

    fn of_index(ids: &Path) -> Option<Self> {
        Some(Self::of(&fs::metadata(index_of(ids)?).ok()?))
    }
}

/// What to say of an input that is not what it was in the first pass.
pub(super) fn changed() -> Fault {
    let problem = Message::new("the file has changed since it was read");
    Fault::Misfit(problem.fix("run again once nothing writes to it"))
}

impl Original {
    /// Reads it for the first time. `None` if it cannot be opened, and is left out.
    pub(super) fn read(
        Listed { path, size, is_member }: Listed,
        inputs: &mut Inputs<'_>,
        (options, monitor): (&ReadOptions, &dyn Monitor),
    ) -> Result<Option<Self>, Error> {
        let is_stream = matches!(size, Ok(None));
        let opened = match size {
            Ok(None) => Ok(spool(&path, options, monitor)?),
            size => size.and_then(|_| File::open(&path)),
        };
        let (file, stamp) = match opened.and_then(|file| Ok((Stamp::of(&file.metadata()?), file))) {
            Ok((stamp, file)) => (file, stamp),
            Err(cause) => {
                return inputs
                    .read_opened((&path, is_member), Err(cause), Trail::default())
                    .map(|_| None);
            }
        };
        let index_stamp = Stamp::of_index(&path);
        let mut stored = Stored::new(&file, stamp.len);
        let trail =
            inputs.read_opened((&path, is_member), Ok((&file, &mut stored)), Trail::default())?;
        let (checksum, spool) = (stored.crc().sum(), is_stream.then_some(file));
        Ok(Some(Self {
            path,
            is_member,
            documents: 0..0,
            trail,
            spool,
            stamp,
            index_stamp,
            checksum,
        }))
    }

    pub(super) fn len(&self) -> u64 {
        self.stamp.len
    }

    pub(super) fn open(&self) -> Result<File, Fault> {
        let file = self.spool.as_ref().map_or_else(|| File::open(&self.path), File::try_clone)?;
        self.check(&file).map(|()| file)
    }

    /// Fails if the open `file` is no longer the one that was read.
    pub(super) fn check(&self, file: &File) -> Result<(), Fault> {
        let stamps = (Stamp::of(&file.metadata()?), Stamp::of_index(&self.path));
        if stamps == (self.stamp, self.index_stamp) { Ok(()) } else { Err(changed()) }
    }
}

/// The first bytes of a file, at a position of its own. A file that grows still has an end.
pub(super) struct Stored<'a> {
    file: &'a File,
    unread: Range<u64>,
}

impl<'a> Stored<'a> {
    pub(super) fn new(file: &'a File, len: u64) -> CrcReader<Self> {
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

fn spool(path: &Path, options: &ReadOptions, monitor: &dyn Monitor) -> Result<File, Error> {
    let name = path.to_string_lossy();
    let of_copy = |cause| {
        let folder = std::env::temp_dir();
        let name = format!("the copy of {name} in {}", folder.display());
        Error::Io { name, cause, way_out: Some("set TMPDIR to another folder".to_owned()) }
    };
    let stream: Box<dyn Read> = match path == Path::new(STDIN) {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).map_err(|cause| Error::io(&name, cause))?),
    };
    let (mut source, mut copy) =
        (Source::new(stream, monitor), tempfile::tempfile().map_err(of_copy)?);
    loop {
        let (bytes, is_last) = source.head().map_err(|fault| fault.into_error(&name, options))?;
        copy.write_all(bytes).map_err(of_copy)?;
        if is_last {
            return Ok(copy);
        }
        let len = bytes.len();
        source.consume(len);
    }
}
