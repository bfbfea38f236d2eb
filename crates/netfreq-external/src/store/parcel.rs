//! Reads what a task has written.
//!
//! ```text
//! blocks | each destination's list of extents | an extent for each list | note | two extents
//! ```
//!
//! The last two are those of the table of lists and of the note.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use netfreq_core::Pages;
use netfreq_files::Error;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

/// Some bytes of a file.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Extent {
    pub(super) offset: u64,
    pub(super) len: u64,
    pub(super) checksum: u64,
    /// Whatever the writer says of a block.
    pub(super) label: u64,
}

#[derive(Debug)]
pub(super) enum Place {
    Private(Arc<File>),
    /// It is opened for each read, as a task may read more parcels than a process can have open.
    Shared(PathBuf),
}

#[derive(Debug)]
pub(crate) struct Parcel {
    pub(super) place: Place,
    /// What errors call it.
    pub(super) name: String,
    pub(super) end: u64,
    pub(super) table: Extent,
    pub(super) note: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    parcel: Arc<Parcel>,
    extent: Extent,
}

impl Parcel {
    pub(super) fn open(path: PathBuf) -> Result<Self, Error> {
        let name = path.display().to_string();
        let end = path.metadata().map_err(|cause| Error::io(&name, cause))?.len();
        let mut parcel = Self {
            place: Place::Shared(path),
            name,
            end,
            table: Extent::default(),
            note: Vec::new(),
        };
        let mut last = [Extent::default(); 2];
        let start = end.checked_sub(size_of_val(&last) as u64).ok_or_else(|| parcel.damaged())?;
        parcel.read_at(start, bytemuck::bytes_of_mut(&mut last))?;
        let [table, note] = last;
        if note.label != xxh3_64(bytemuck::bytes_of(&table)) {
            return Err(parcel.damaged());
        }
        (parcel.table, parcel.note) = (table, parcel.read_all(note)?);
        Ok(parcel)
    }

    pub(crate) fn note<T: DeserializeOwned>(&self) -> Result<T, Error> {
        let decoded = bincode::serde::decode_from_slice(&self.note, bincode::config::standard());
        decoded.map(|(note, _)| note).map_err(|_| self.damaged())
    }

    pub(crate) fn blocks(self: &Arc<Self>, destination: usize) -> Result<Vec<Block>, Error> {
        let (mut list, offset) = (Extent::default(), (destination * size_of::<Extent>()) as u64);
        if offset >= self.table.len {
            return Ok(Vec::new());
        }
        // Damage here makes the list fail its checksum.
        self.read_at(self.table.offset + offset, bytemuck::bytes_of_mut(&mut list))?;
        let extents: Vec<Extent> = self.read_all(list)?;
        Ok(extents.into_iter().map(|extent| Block { parcel: self.clone(), extent }).collect())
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
        let read = match &self.place {
            _ if bytes.is_empty() => Ok(()),
            Place::Private(file) => read_exact_at(file, bytes, offset),
            Place::Shared(path) => {
                File::open(path).and_then(|file| read_exact_at(&file, bytes, offset))
            }
        };
        read.map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged(),
            _ => Error::io(&self.name, cause),
        })
    }

    fn damaged(&self) -> Error {
        let remedy = match self.place {
            Place::Private(_) => "check the disk, and run again",
            Place::Shared(_) => "delete it, and run again",
        };
        Error::malformed(
            &self.name,
            None,
            format!("what was read back is not what was written; {remedy}"),
        )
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
        self.parcel.read(self.extent, bytes)
    }

    /// Its bytes, aligned for any type.
    pub(crate) fn pages(&self) -> Result<Pages<u8>, Error> {
        let mut pages = Pages::zeroed(self.len())?;
        self.parcel.read(self.extent, &mut pages).map(|()| pages)
    }

    /// Calls `take` until it has taken all records of some blocks.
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
