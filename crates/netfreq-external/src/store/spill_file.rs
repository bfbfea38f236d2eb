//! Reads a spill file, which holds the output of one task.
//!
//! ```text
//! blocks | for each destination, a list of its blocks | a table of those lists | summary | footer
//! ```
//!
//! Lists and table consist of [`Extent`]s. The footer is the extents of the table and the summary.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use netfreq_core::Pages;
use netfreq_files::Error;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

/// A range of bytes in a file, with their checksum.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Extent {
    pub(super) offset: u64,
    pub(super) len: u64,
    pub(super) checksum: u64,
    /// For a block, a number chosen by its writer. For the summary, a checksum of the table's extent.
    pub(super) label: u64,
}

#[derive(Debug)]
pub(super) enum Location {
    Private(Arc<File>),
    /// Opened for each read, because a task may read more files than a process can keep open.
    Shared(PathBuf),
}

#[derive(Debug)]
pub(crate) struct SpillFile {
    pub(super) location: Location,
    /// Its name in error messages.
    pub(super) name: String,
    pub(super) end: u64,
    pub(super) table: Extent,
    pub(super) summary: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    file: Arc<SpillFile>,
    extent: Extent,
}

impl SpillFile {
    pub(super) fn open(path: PathBuf) -> Result<Self, Error> {
        let name = path.display().to_string();
        let end = path.metadata().map_err(|cause| Error::io(&name, cause))?.len();
        let location = Location::Shared(path);
        let mut file = Self { location, name, end, table: Extent::default(), summary: Vec::new() };
        let mut footer = [Extent::default(); 2];
        let start = end.checked_sub(size_of_val(&footer) as u64).ok_or_else(|| file.damaged())?;
        file.read_at(start, bytemuck::bytes_of_mut(&mut footer))?;
        let [table, summary] = footer;
        if summary.label != xxh3_64(bytemuck::bytes_of(&table)) {
            return Err(file.damaged());
        }
        (file.table, file.summary) = (table, file.read_all(summary)?);
        Ok(file)
    }

    pub(crate) fn summary<T: DeserializeOwned>(&self) -> Result<T, Error> {
        let decoded = bincode::serde::decode_from_slice(&self.summary, bincode::config::standard());
        decoded.map(|(summary, _)| summary).map_err(|_| self.damaged())
    }

    pub(crate) fn blocks(self: &Arc<Self>, destination: usize) -> Result<Vec<Block>, Error> {
        let (mut list, offset) = (Extent::default(), (destination * size_of::<Extent>()) as u64);
        if offset >= self.table.len {
            return Ok(Vec::new());
        }
        // This entry has no checksum of its own. If it is damaged, the list fails its checksum.
        self.read_at(self.table.offset + offset, bytemuck::bytes_of_mut(&mut list))?;
        let extents: Vec<Extent> = self.read_all(list)?;
        Ok(extents.into_iter().map(|extent| Block { file: self.clone(), extent }).collect())
    }

    fn read_all<T: Pod>(&self, extent: Extent) -> Result<Vec<T>, Error> {
        if extent.offset.saturating_add(extent.len) > self.end {
            return Err(self.damaged());
        }
        let mut items = vec![T::zeroed(); extent.len as usize / size_of::<T>()];
        self.read(extent, bytemuck::cast_slice_mut(&mut items)).map(|()| items)
    }

    fn read(&self, extent: Extent, bytes: &mut [u8]) -> Result<(), Error> {
        self.read_at(extent.offset, bytes)?;
        if xxh3_64(bytes) == extent.checksum { Ok(()) } else { Err(self.damaged()) }
    }

    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> Result<(), Error> {
        let read = match &self.location {
            _ if bytes.is_empty() => Ok(()),
            Location::Private(file) => read_exact_at(file, bytes, offset),
            Location::Shared(path) => {
                File::open(path).and_then(|file| read_exact_at(&file, bytes, offset))
            }
        };
        read.map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged(),
            _ => Error::io(&self.name, cause),
        })
    }

    fn damaged(&self) -> Error {
        let remedy = match self.location {
            Location::Private(_) => "check the disk, and run again",
            Location::Shared(_) => "delete it, and run again",
        };
        let problem = format!("what was read back is not what was written; {remedy}");
        Error::malformed(&self.name, None, problem)
    }
}

impl Block {
    pub(crate) fn len(&self) -> usize {
        self.extent.len as usize
    }

    pub(crate) fn label(&self) -> usize {
        self.extent.label as usize
    }

    /// Replaces `bytes` with those of the block.
    pub(crate) fn read(&self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        bytes.reserve_exact(self.len().saturating_sub(bytes.len()));
        bytes.resize(self.len(), 0);
        self.file.read(self.extent, bytes)
    }

    /// Its bytes, aligned for any type.
    pub(crate) fn pages(&self) -> Result<Pages<u8>, Error> {
        let mut pages = Pages::zeroed(self.len())?;
        self.file.read(self.extent, &mut pages).map(|()| pages)
    }

    /// Decodes all records of `blocks`, whose labels must be their numbers of records.
    #[inline]
    pub(crate) fn records<T>(
        blocks: &[Self],
        take: impl Fn(&mut &[u8]) -> T,
    ) -> Result<Vec<T>, Error> {
        let mut records = Vec::with_capacity(blocks.iter().map(Self::label).sum());
        Self::for_each_record(blocks, |bytes| {
            records.push(take(bytes));
            Ok(())
        })?;
        Ok(records)
    }

    /// Calls `take` for each record of `blocks`. It must consume one record from the slice.
    #[inline]
    pub(crate) fn for_each_record(
        blocks: &[Self],
        mut take: impl FnMut(&mut &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut bytes = Vec::new();
        for block in blocks {
            block.read(&mut bytes)?;
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                take(&mut rest)?;
            }
        }
        Ok(())
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(windows)]
fn read_exact_at(file: &File, mut bytes: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !bytes.is_empty() {
        match std::os::windows::fs::FileExt::seek_read(file, bytes, offset)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            len => (bytes, offset) = (&mut bytes[len..], offset + len as u64),
        }
    }
    Ok(())
}
