//! Decompresses the pages of a Parquet column in parallel, within the memory budget.
//!
//! The `parquet` crate allocates whatever a header asks for, and needs C for zstd. So it is told
//! that the pages are uncompressed, and this module decompresses and checks them for its decoders.

use std::collections::VecDeque;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytes::Bytes;
use netfreq_core::Budget;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;
use rayon::prelude::*;

use super::decompress::{PAGE, decompress};
use super::delta;
use crate::fault::Fault;
use crate::stream::Seekable;
use crate::stream::whole::with_reservation;
use crate::threads::Threads;

/// The most memory that a decoder needs for one value and its levels.
const BYTES_PER_VALUE: usize = 40;

pub(super) const FILE: &str = "the Parquet file";

pub(super) fn damaged(reason: impl ToString) -> Fault {
    Fault::damaged(FILE, reason)
}

impl From<Fault> for ParquetError {
    fn from(fault: Fault) -> Self {
        Self::External(Box::new(fault))
    }
}

/// A file that reserves memory for every range of bytes that is read from it.
#[derive(Clone)]
pub struct BudgetedFile {
    pub(super) file: Seekable,
    pub(super) budget: Budget,
}

impl Length for BudgetedFile {
    fn len(&self) -> u64 {
        self.file.len()
    }
}

impl ChunkReader for BudgetedFile {
    type T = BufReader<Seekable>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        let mut file = self.file.clone();
        file.seek(SeekFrom::Start(start))?;
        Ok(BufReader::new(file))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes> {
        if start.saturating_add(len as u64) > self.len() {
            return Err(ParquetError::EOF("a part lies past the end of the file".to_owned()));
        }
        let reservation = self.budget.reserve(PAGE, len).map_err(Fault::from)?;
        let mut bytes = vec![0; len];
        self.get_read(start)?.into_inner().read_exact(&mut bytes)?;
        Ok(with_reservation(bytes, reservation))
    }
}

pub(super) struct Pages {
    stored: SerializedPageReader<BudgetedFile>,
    decompressed: VecDeque<Page>,
    column: ColumnDescPtr,
    compression: Compression,
    budget: Budget,
    threads: Threads,
    /// For a list column, the number of values in the pages that the current rows may come from.
    buffered_values: Arc<AtomicUsize>,
}

impl Pages {
    /// The caller resets `buffered_values` to 0 whenever it has dropped the rows that it has read.
    pub(super) fn new(
        file: &BudgetedFile,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        threads: &Threads,
        buffered_values: &Arc<AtomicUsize>,
    ) -> Result<Self> {
        let as_stored =
            chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        Ok(Self {
            stored: SerializedPageReader::new(Arc::new(file.clone()), &as_stored, rows, None)?,
            decompressed: VecDeque::new(),
            column: chunk.column_descr_ptr(),
            compression: chunk.compression(),
            budget: file.budget.clone(),
            threads: threads.clone(),
            buffered_values: buffered_values.clone(),
        })
    }

    fn read_ahead(&mut self) -> Result<()> {
        let (mut pages, mut len, room) = (Vec::new(), 0, self.budget.room());
        while self.decompressed.is_empty()
            && pages.len() < 4 * self.threads.useful() - 3
            && len <= room / 256
        {
            let Some(page) = self.stored.get_next_page()? else { break };
            len += page.buffer().len();
            pages.push(page);
        }
        let (compression, budget) = (self.compression, &self.budget);
        let work = |page: &mut Page| decompress_page(page, compression, budget);
        if pages.len() > 1 {
            self.threads.install(|| pages.par_iter_mut().with_max_len(1).try_for_each(work))?;
        } else {
            pages.iter_mut().try_for_each(work)?;
        }
        self.decompressed.extend(pages);
        Ok(())
    }

    /// Refuses a page that claims more values than the decoders could hold within the budget.
    fn check(&self, page: &Page) -> Result<()> {
        let values = page.num_values() as usize;
        let kept = if matches!(page, Page::DictionaryPage { .. }) {
            values
        } else if self.column.max_rep_level() > 0 {
            values + self.buffered_values.fetch_add(values, Relaxed)
        } else {
            0
        };
        let lengths = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY => {
                delta::lengths(page, &self.column)
            }
            _ => Some(0),
        };
        let lengths =
            lengths.ok_or_else(|| ParquetError::General("a page has no lengths".to_owned()))?;
        let bytes = kept.saturating_mul(BYTES_PER_VALUE).saturating_add(lengths.saturating_mul(4));
        Ok(self.budget.check(PAGE, bytes).map_err(Fault::from)?)
    }
}

fn decompress_page(
    page: &mut Page,
    compression: Compression,
    budget: &Budget,
) -> Result<(), Fault> {
    let (buffer, levels_len) = match page {
        Page::DataPageV2 { is_compressed: false, .. } => return Ok(()),
        Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
            (buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)
        }
        Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
    };
    let Some((levels, compressed @ [_, ..])) = buffer.split_at_checked(levels_len) else {
        return Ok(());
    };
    if compression != Compression::UNCOMPRESSED {
        *buffer =
            decompress(levels, compressed, compression, budget).map_err(|fault| match fault {
                Fault::Damaged(problem) if compression != Compression::LZO => damaged(problem.what),
                other => other,
            })?;
    }
    Ok(())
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
        self.decompressed.pop_front().map(|page| self.check(&page).map(|()| page)).transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        let Some(page) = self.decompressed.front() else { return self.stored.peek_next_page() };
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
