//! Writes the spill file of one task, in the layout that `spill_file` describes.

use std::io::{Seek, SeekFrom, Write};
use std::sync::Arc;

use netfreq_files::Error;
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64;

use super::catalog::{StageName, Store, WritableFile};
use super::spill_file::Extent;
use crate::sizes::Sizes;

/// Short blocks are buffered up to this many bytes, to save system calls.
const WRITE_LEN: usize = 1 << 18;

/// Groups records into blocks by destination. Readers see nothing before [`finish`](Self::finish).
#[derive(Debug)]
pub(crate) struct SpillWriter {
    store: Arc<Store>,
    stage: StageName,
    task: usize,
    sizes: Sizes,
    out: WritableFile,
    unwritten: Vec<u8>,
    /// For each destination, its finished blocks, and the records and total weight of its next one.
    lists: Vec<Vec<Extent>>,
    open: Vec<(Vec<u8>, usize)>,
    /// The bytes in `open`, and the blocks in `lists`.
    buffered: usize,
    blocks: usize,
}

impl SpillWriter {
    pub(crate) fn new(
        store: Arc<Store>,
        stage: StageName,
        task: usize,
        sizes: Sizes,
    ) -> Result<Self, Error> {
        let out = store.writable_file(stage).map_err(|cause| store.write_error(cause))?;
        let (unwritten, lists, open) = (Vec::new(), Vec::new(), Vec::new());
        Ok(Self { store, stage, task, sizes, out, unwritten, lists, open, buffered: 0, blocks: 0 })
    }

    /// Calls `write` to append a record. Each block is labelled with the total `weight` of its
    /// records, which lets a reader plan its memory.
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
        *total += weight;
        self.buffered += records.len() - before;
        if records.len() >= self.sizes.block || *total >= self.sizes.memory / 16 {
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

    /// The block length for records of `record_len` bytes. Long records get longer blocks, or the
    /// list of blocks would outgrow the memory.
    #[inline]
    pub(crate) fn block_len(&self, record_len: usize) -> usize {
        self.sizes.block.max((64 * record_len).min(self.sizes.memory / 32))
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

    /// Drops the blocks so far from the index. Their bytes stay in the file.
    pub(crate) fn clear(&mut self) {
        self.lists.clear();
        self.blocks = 0;
    }

    fn append(&mut self, bytes: &[u8], label: u64) -> Result<Extent, Error> {
        let offset = self.out.len + self.unwritten.len() as u64;
        if self.unwritten.len() + bytes.len() <= WRITE_LEN {
            self.unwritten.extend_from_slice(bytes);
        } else {
            self.write(bytes)?;
        }
        Ok(Extent { offset, len: bytes.len() as u64, checksum: xxh3_64(bytes), label })
    }

    /// Writes the buffered bytes, and then `more`.
    fn write(&mut self, more: &[u8]) -> Result<(), Error> {
        let (mut file, len) = (&*self.out.file, (self.unwritten.len() + more.len()) as u64);
        self.store.usage.add(len);
        let written = file
            .seek(SeekFrom::Start(self.out.len))
            .and_then(|_| file.write_all(&self.unwritten))
            .and_then(|()| file.write_all(more));
        self.out.len += len;
        self.unwritten.clear();
        written.map_err(|cause| self.store.write_error(cause))
    }

    /// Writes the index, the `summary` and the footer, and marks the task as finished.
    pub(crate) fn finish(mut self, summary: &impl Serialize) -> Result<(), Error> {
        self.close_all()?;
        let lists = std::mem::take(&mut self.lists);
        let table = lists.iter().map(|list| self.append(bytemuck::cast_slice(list), 0));
        let table = table.collect::<Result<Vec<_>, _>>()?;
        let table = self.append(bytemuck::cast_slice(&table), 0)?;
        let summary = bincode::serde::encode_to_vec(summary, bincode::config::standard())
            .expect("numbers and strings always encode");
        let footer = [table, self.append(&summary, xxh3_64(bytemuck::bytes_of(&table)))?];
        self.write(bytemuck::bytes_of(&footer))?;
        self.store.publish(self.stage, self.task, self.out, table, summary)
    }
}
