//! An open Parquet file, whose columns are decoded a few rows at a time within the memory budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::{Budget, Monitor, Reservation};
use netfreq_options::ReadOptions;
use parquet::basic::Encoding;
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::schema::types::ColumnDescPtr;

use super::pages::{BudgetedFile, FILE, Pages, damaged};
use super::schema;
use crate::context::Setting;
use crate::fault::Fault;
use crate::formats::columns::{Chosen, catch_panics, choose_leaves};
use crate::stream::Seekable;

/// Rows that are decoded at one time. Each may be as long as a page.
const BATCH: usize = 32;

/// How many times larger the footer is in memory than in the file.
const FOOTER_RATIO: usize = 16;

/// Calls the `parquet` crate, and turns its errors and its panics on damaged files into faults.
pub fn guarded<T>(call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Fault> {
    catch_panics(FILE, || match call() {
        Err(ParquetError::External(cause)) => Err(match cause.downcast::<std::io::Error>() {
            Ok(error) => Fault::from_decoder(*error, damaged),
            Err(cause) => cause.downcast().map_or_else(damaged, |fault| *fault),
        }),
        outcome => outcome.map_err(damaged),
    })
}

pub type VisitEntries<'a, T> = &'a mut dyn FnMut(&Entries<T>) -> Result<(), Fault>;

pub struct ParquetFile {
    pub stored: BudgetedFile,
    pub metadata: ParquetMetaData,
    _footer: Reservation,
}

/// Some whole rows of one column, as Parquet stores them. Each *entry* is a value, a null or an empty
/// list, and has two levels: how much of its path is defined, and in which list it is a new element.
pub struct Entries<T> {
    pub definitions: Vec<i16>,
    pub repetitions: Vec<i16>,
    /// One for each entry that has the column's highest definition level.
    pub values: Vec<T>,
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self { definitions: Vec::new(), repetitions: Vec::new(), values: Vec::new() }
    }
}

impl<T> Entries<T> {
    pub fn clear(&mut self) {
        self.definitions.clear();
        self.repetitions.clear();
        self.values.clear();
    }
}

impl ParquetFile {
    /// `reserve` gets the memory for the footer, which is named first.
    pub fn open(
        file: Seekable,
        budget: &Budget,
        reserve: impl FnOnce(&'static str, usize) -> Result<Reservation, Fault>,
    ) -> Result<Self, Fault> {
        let stored = BudgetedFile { file, budget: budget.clone() };
        let end = guarded(|| stored.get_bytes(stored.len().saturating_sub(8), 8))?;
        let len = end.strip_suffix(b"PAR1").and_then(|len| len.try_into().ok());
        let len = (len.map(u32::from_le_bytes))
            .filter(|&len| u64::from(len) < stored.len())
            .ok_or_else(|| damaged("it has no footer"))?;
        let _footer = reserve("the Parquet footer", FOOTER_RATIO.saturating_mul(len as usize))?;
        let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&stored))?;
        Ok(Self { stored, metadata, _footer })
    }

    /// The indexes of the columns that hold the documents and their names.
    pub fn chosen_columns(
        &self,
        is_member: bool,
        options: &ReadOptions,
    ) -> Result<Chosen<usize>, Fault> {
        let leaves = schema::leaves(self.metadata.file_metadata().schema_descr());
        choose_leaves(&leaves, is_member, options)
    }

    /// The part of a column that is in a row group.
    pub fn chunk(&self, group: usize, column: usize) -> Result<&ColumnChunkMetaData, Fault> {
        let chunks = self.metadata.row_group(group).columns();
        chunks.get(column).ok_or_else(|| damaged("a column is missing"))
    }

    /// Decodes that part, and calls `visit` with a few rows at a time.
    pub fn decode<T: DataType>(
        &self,
        group: usize,
        column: usize,
        setting: Setting<'_>,
        visit: VisitEntries<'_, T::T>,
    ) -> Result<(), Fault> {
        let mut decoder = self.decoder::<T>(group, column, setting)?;
        while decoder.next_batch()? {
            visit(&decoder.entries)?;
        }
        Ok(())
    }

    pub(super) fn decoder<'a, T: DataType>(
        &self,
        group: usize,
        column: usize,
        setting: Setting<'a>,
    ) -> Result<Decoder<'a, T>, Fault> {
        let chunk = self.chunk(group, column)?;
        let (descriptor, rows) =
            (chunk.column_descr_ptr(), self.metadata.row_group(group).num_rows());
        let buffered_values = Arc::<AtomicUsize>::default();
        let pages = guarded(|| {
            Pages::new(&self.stored, chunk, rows as usize, setting.threads, &buffered_values)
        })?;
        // This encoding copies out each string, however long, so decode only one at a time.
        let batch =
            if chunk.encodings().any(|e| e == Encoding::DELTA_BYTE_ARRAY) { 1 } else { BATCH };
        Ok(Decoder {
            reader: ColumnReaderImpl::new(descriptor.clone(), Box::new(pages)),
            descriptor,
            entries: Entries::default(),
            rows_left: rows,
            batch,
            buffered_values,
            monitor: setting.monitor,
        })
    }
}

/// Decodes the part of one column that is in a row group.
pub(super) struct Decoder<'a, T: DataType> {
    reader: ColumnReaderImpl<T>,
    pub(super) descriptor: ColumnDescPtr,
    /// The latest batch of rows.
    pub(super) entries: Entries<T::T>,
    rows_left: i64,
    batch: usize,
    buffered_values: Arc<AtomicUsize>,
    monitor: &'a dyn Monitor,
}

impl<T: DataType> Decoder<'_, T> {
    /// Replaces the `entries` with the next few rows. Returns false if there are no more.
    pub(super) fn next_batch(&mut self) -> Result<bool, Fault> {
        self.monitor.check_cancelled()?;
        self.entries.clear();
        self.buffered_values.store(0, Relaxed);
        let (Entries { definitions, repetitions, values }, descriptor) =
            (&mut self.entries, &self.descriptor);
        let (.., count) = guarded(|| {
            self.reader.read_records(self.batch, Some(definitions), Some(repetitions), values)
        })?;
        // The reader leaves out the levels that can only be 0.
        definitions.resize(count, 0);
        repetitions.resize(count, 0);
        let rows = repetitions.iter().filter(|&&level| level == 0).count();
        self.rows_left = self.rows_left.saturating_sub(rows as i64);
        let defined = definitions.iter().filter(|&&level| level == descriptor.max_def_level());
        let is_level = |level: &i16| (0..=descriptor.max_rep_level()).contains(level);
        if defined.count() != values.len() {
            Err(damaged("a value is missing"))
        } else if repetitions.first() > Some(&0) || !repetitions.iter().all(is_level) {
            Err(damaged("its lists are not nested as its schema says"))
        } else if self.rows_left < 0 || (count == 0 && self.rows_left > 0) {
            Err(damaged("a row group has another number of rows than it says"))
        } else {
            Ok(count > 0)
        }
    }
}
