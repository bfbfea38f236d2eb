//! Writes the parcel of one task.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::sync::Arc;

use netfreq_files::Error;
use serde::Serialize;
use tempfile::TempPath;
use xxhash_rust::xxh3::xxh3_64;

use super::parcel::{Extent, Parcel, Place};
use super::shelves::{Shelf, Store, lock};
use crate::sizes::Sizes;

/// Short blocks are written together, up to this much.
const WRITE_LEN: usize = 1 << 18;

/// Nothing shows in the store before [`finish`](Self::finish).
#[derive(Debug)]
pub(crate) struct Outbox {
    store: Arc<Store>,
    key: (Shelf, usize),
    sizes: Sizes,
    file: Arc<File>,
    draft: Option<TempPath>,
    /// The length of the file, and what is yet to be written to it.
    written: u64,
    unwritten: Vec<u8>,
    /// For each destination, its blocks, and the records and the weight of its next one.
    lists: Vec<Vec<Extent>>,
    open: Vec<(Vec<u8>, usize)>,
    buffered: usize,
    /// The blocks in all lists.
    blocks: usize,
}

impl Outbox {
    pub(crate) fn new(
        store: &Arc<Store>,
        key: (Shelf, usize),
        sizes: Sizes,
    ) -> Result<Self, Error> {
        let idle = lock(&store.idle).get_mut(key.0).and_then(Vec::pop);
        let opened = match idle {
            Some((file, len)) => Ok((file, len, None)),
            None if store.is_shared => {
                let draft =
                    tempfile::Builder::new().prefix(".").suffix(".tmp").tempfile_in(&store.folder);
                draft
                    .map(|draft| draft.into_parts())
                    .map(|(file, path)| (file.into(), 0, Some(path)))
            }
            None => tempfile::tempfile_in(&store.folder).map(|file| (file.into(), 0, None)),
        };
        let (file, written, draft) = opened.map_err(|cause| store.write_error(cause))?;
        let (unwritten, lists, open, buffered, blocks) = Default::default();
        Ok(Self {
            store: store.clone(),
            key,
            sizes,
            file,
            draft,
            written,
            unwritten,
            lists,
            open,
            buffered,
            blocks,
        })
    }

    /// Has `write` append a record. The label of its block is the sum of such `weight`s.
    #[inline]
    pub(crate) fn add(
        &mut self,
        destination: usize,
        weight: usize,
        write: impl FnOnce(&mut Vec<u8>),
    ) -> Result<(), Error> {
        if destination >= self.open.len() {
            self.open.resize_with(destination + 1, Default::default);
        }
        let (records, total) = &mut self.open[destination];
        let before = records.len();
        write(records);
        (*total, self.buffered) = (*total + weight, self.buffered + records.len() - before);
        if records.len() >= self.sizes.block() || *total >= self.sizes.memory / 16 {
            self.close(destination)?;
        }
        if self.buffered > self.sizes.buffered() { self.close_all() } else { Ok(()) }
    }

    fn close(&mut self, destination: usize) -> Result<(), Error> {
        let (records, weight) = std::mem::take(&mut self.open[destination]);
        self.buffered -= records.len();
        if records.is_empty() { Ok(()) } else { self.put(destination, &records, weight) }
    }

    fn close_all(&mut self) -> Result<(), Error> {
        (0..self.open.len()).try_for_each(|destination| self.close(destination))
    }

    /// How long a block should be. With few records in each, their list would outgrow the memory.
    #[inline]
    pub(crate) fn block_len(&self, record_len: usize) -> usize {
        self.sizes.block().max((64 * record_len).min(self.sizes.memory / 32))
    }

    /// Adds a whole block.
    pub(crate) fn put(
        &mut self,
        destination: usize,
        block: &[u8],
        label: usize,
    ) -> Result<(), Error> {
        self.blocks += 1;
        self.sizes.require_list(self.blocks, size_of::<Extent>())?;
        let extent = self.append(block, label as u64)?;
        self.lists.resize_with(self.lists.len().max(destination + 1), Vec::new);
        self.lists[destination].push(extent);
        Ok(())
    }

    /// Forgets the blocks so far.
    pub(crate) fn clear(&mut self) {
        self.lists.clear();
        self.blocks = 0;
    }

    fn append(&mut self, bytes: &[u8], label: u64) -> Result<Extent, Error> {
        let offset = self.written + self.unwritten.len() as u64;
        if self.unwritten.len() + bytes.len() <= WRITE_LEN {
            self.unwritten.extend_from_slice(bytes);
        } else {
            self.write(bytes)?;
        }
        Ok(Extent { offset, len: bytes.len() as u64, checksum: xxh3_64(bytes), label })
    }

    /// Writes what is unwritten, and `more`.
    fn write(&mut self, more: &[u8]) -> Result<(), Error> {
        let (mut file, len) = (&*self.file, (self.unwritten.len() + more.len()) as u64);
        self.store.gauge.add(len);
        let sought = file.seek(SeekFrom::Start(self.written));
        let written = sought
            .and_then(|_| file.write_all(&self.unwritten))
            .and_then(|()| file.write_all(more));
        self.written += len;
        self.unwritten.clear();
        written.map_err(|cause| self.store.write_error(cause))
    }

    pub(crate) fn finish(mut self, note: &impl Serialize) -> Result<(), Error> {
        self.close_all()?;
        let lists = std::mem::take(&mut self.lists);
        let table = lists.iter().map(|list| self.append(bytemuck::cast_slice(list), 0));
        let table = table.collect::<Result<Vec<_>, _>>()?;
        let table = self.append(bytemuck::cast_slice(&table), 0)?;
        let note = bincode::serde::encode_to_vec(note, bincode::config::standard())
            .expect("numbers and strings always encode");
        let last = [table, self.append(&note, xxh3_64(bytemuck::bytes_of(&table)))?];
        self.write(bytemuck::bytes_of(&last))?;

        let Self { store, key: (shelf, task), file, draft, written: end, .. } = self;
        if let Some(draft) = draft {
            let kept = file.sync_data().and_then(|()| Ok(draft.persist(store.path(shelf, task))?));
            return kept.map_err(|cause| store.write_error(cause));
        }
        let parcel =
            Parcel { place: Place::Private(file.clone()), name: store.name(), end, table, note };
        lock(&store.parcels).insert((shelf, task), parcel.into());
        lock(&store.idle).entry(shelf).or_default().push((file, end));
        Ok(())
    }
}
