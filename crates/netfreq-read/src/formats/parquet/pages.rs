//! The pages of a column, unpacked on all threads and within the memory limit.
//!
//! The `parquet` crate allocates whatever a header asks for, and needs C for zstd. So it is told
//! that pages are not compressed, and they are unpacked and checked on their way to its decoders.

use std::collections::VecDeque;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytes::Bytes;
use netfreq_core::Budget;
use netfreq_files::Codec;
use netfreq_options::message::Message;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;
use rayon::prelude::*;

use super::delta;
use crate::fault::Fault;
use crate::stream::whole::{held, read_whole};
use crate::stream::{Seekable, decoder};
use crate::threads::Threads;

/// The most that a decoder holds for a value and its levels.
const MEMORY_A_VALUE: usize = 40;

pub(super) fn damaged(reason: impl ToString) -> Fault {
    Fault::damaged("the Parquet file", reason)
}

const PAGE: &str = "a Parquet page";

impl From<Fault> for ParquetError {
    fn from(fault: Fault) -> Self {
        Self::External(Box::new(fault))
    }
}

/// A file from which only what fits in memory is taken.
#[derive(Clone)]
pub(super) struct Limited(pub(super) Seekable, pub(super) Budget);

impl Length for Limited {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl ChunkReader for Limited {
    type T = BufReader<Seekable>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        let mut file = self.0.clone();
        file.seek(SeekFrom::Start(start))?;
        Ok(BufReader::new(file))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes> {
        if start.saturating_add(len as u64) > self.len() {
            return Err(ParquetError::EOF("a part lies past the end of the file".to_owned()));
        }
        let (reservation, mut bytes) =
            (self.1.reserve(PAGE, len).map_err(Fault::from)?, vec![0; len]);
        self.get_read(start)?.into_inner().read_exact(&mut bytes)?;
        Ok(held(bytes, reservation))
    }
}

pub(super) struct Pages {
    stored: SerializedPageReader<Limited>,
    unpacked: VecDeque<Page>,
    column: ColumnDescPtr,
    compression: Compression,
    budget: Budget,
    threads: Threads,
    /// The values of a list column in the pages that the rows in hand may have come from.
    in_hand: Arc<AtomicUsize>,
}

impl Pages {
    /// The caller zeroes `in_hand` whenever it has dropped the rows that it has read.
    pub(super) fn new(
        file: &Limited,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        threads: &Threads,
        in_hand: &Arc<AtomicUsize>,
    ) -> Result<Self> {
        let as_stored =
            chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        Ok(Self {
            stored: SerializedPageReader::new(Arc::new(file.clone()), &as_stored, rows, None)?,
            unpacked: VecDeque::new(),
            column: chunk.column_descr_ptr(),
            compression: chunk.compression(),
            budget: file.1.clone(),
            threads: threads.clone(),
            in_hand: in_hand.clone(),
        })
    }

    fn read_ahead(&mut self) -> Result<()> {
        let (mut pages, mut len, room) = (Vec::new(), 0, self.budget.room());
        while self.unpacked.is_empty()
            && pages.len() < 4 * self.threads.useful() - 3
            && len <= room / 256
        {
            let Some(page) = self.stored.get_next_page()? else { break };
            len += page.buffer().len();
            pages.push(page);
        }
        let (compression, budget) = (self.compression, &self.budget);
        let unpack = |page: &mut Page| unpack(page, compression, budget);
        match &mut pages[..] {
            few @ ([] | [_]) => few.iter_mut().try_for_each(unpack)?,
            many => {
                self.threads.install(|| many.par_iter_mut().with_max_len(1).try_for_each(unpack))?
            }
        }
        self.unpacked.extend(pages);
        Ok(())
    }

    /// Refuses a page that says it has more values than the decoders could hold.
    fn check(&self, page: &Page) -> Result<()> {
        let values = page.num_values() as usize;
        let held = match page.encoding() {
            _ if matches!(page, Page::DictionaryPage { .. }) => values,
            _ if self.column.max_rep_level() > 0 => {
                values + self.in_hand.fetch_add(values, Relaxed)
            }
            _ => 0,
        };
        let lengths = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY => {
                delta::lengths(page, &self.column)
            }
            _ => Some(0),
        };
        let lengths =
            lengths.ok_or_else(|| ParquetError::General("a page has no lengths".to_owned()))?;
        let bytes = held.saturating_mul(MEMORY_A_VALUE).saturating_add(lengths.saturating_mul(4));
        Ok(self.budget.check(PAGE, bytes).map_err(Fault::from)?)
    }
}

fn unpack(page: &mut Page, compression: Compression, budget: &Budget) -> Result<(), Fault> {
    let (buffer, levels_len) = match page {
        Page::DataPageV2 { is_compressed: false, .. } => return Ok(()),
        Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
            (buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)
        }
        Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
    };
    let Some((levels, packed @ [_, ..])) = buffer.split_at_checked(levels_len) else {
        return Ok(());
    };
    let with =
        |codec: Codec| read_whole(levels, decoder(codec, packed, budget, || {})?, PAGE, budget);
    *buffer = match compression {
        Compression::UNCOMPRESSED => return Ok(()),
        Compression::GZIP(_) => with(Codec::Gzip),
        Compression::ZSTD(_) => with(Codec::Zstd),
        Compression::SNAPPY => unsnap(levels, packed, budget),
        other => {
            let name = format!("{other:?}");
            let what = format!(
                "it is packed with {}, which is not read",
                name.split('(').next().unwrap_or(&name)
            );
            return Err(Fault::Damaged(
                Message::new(what).fix("write it with Snappy, zstd or gzip"),
            ));
        }
    }
    .map_err(|fault| match fault {
        Fault::Damaged(problem) => damaged(problem.what),
        other => other,
    })?;
    Ok(())
}

fn unsnap(levels: &[u8], packed: &[u8], budget: &Budget) -> Result<Bytes, Fault> {
    let damaged = |error: snap::Error| Fault::Damaged(Message::new(error.to_string()));
    let len = levels.len() + snap::raw::decompress_len(packed).map_err(damaged)?;
    let (reservation, mut bytes) = (budget.reserve(PAGE, len)?, vec![0; len]);
    bytes[..levels.len()].copy_from_slice(levels);
    snap::raw::Decoder::new().decompress(packed, &mut bytes[levels.len()..]).map_err(damaged)?;
    Ok(held(bytes, reservation))
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        self.read_ahead()?;
        self.unpacked.pop_front().map(|page| self.check(&page).map(|()| page)).transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        let Some(page) = self.unpacked.front() else { return self.stored.peek_next_page() };
        Ok(Some(PageMetadata {
            num_rows: None,
            num_levels: Some(page.num_values() as usize),
            is_dict: matches!(page, Page::DictionaryPage { .. }),
        }))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.get_next_page().map(drop)
    }
}
