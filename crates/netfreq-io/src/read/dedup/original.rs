//! One file that is read twice, and whether it is still the same.

use std::fs::{self, File, Metadata};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::Error;
use crate::read::fault::Fault;
use crate::read::inputs::token_files::index_of;
use crate::read::inputs::walk::Listed;
use crate::read::inputs::{Inputs, Trail};
use crate::read::message::Message;
use crate::read::stream::Stored;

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
    /// Reads it for the first time; a stream must have been copied. `None` if it cannot be opened, and is left out.
    pub(super) fn read(listed: Listed, inputs: &mut Inputs<'_>) -> Result<Option<Self>, Error> {
        let Listed { path, size, is_member, copy } = listed;
        let is_stream = copy.is_some();
        let opened = size.and_then(|_| copy.map_or_else(|| File::open(&path), Ok));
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
