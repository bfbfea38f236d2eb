//! Reads one column of a Parquet file, a row group at a time.

mod cells;
mod delta;
mod pages;
mod schema;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::Reservation;
use netfreq_options::message::{Message, list_names};
use parquet::basic::{ConvertedType, Encoding, LogicalType, Type};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{ByteArrayType, DataType, Int32Type, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::schema::types::ColumnDescriptor;

use crate::fault::Fault;
use crate::feed::Feed;
use crate::stream::Seekable;
use cells::{Cell, Cells};
use pages::{BudgetedFile, Pages, damaged};

/// Rows that are decoded at one time. Each may be as long as a page.
const BATCH: usize = 32;

/// How many times larger the footer is in memory than in the file.
const FOOTER_RATIO: usize = 16;

pub(crate) fn read(file: Seekable, is_member: bool, feed: &mut Feed<'_>) -> Result<(), Fault> {
    let file = BudgetedFile { file, budget: feed.context.budget.clone() };
    let (metadata, _reservation) = read_footer(&file, feed)?;
    let index = choose_column(&metadata, is_member, feed)?;
    let column = metadata.file_metadata().schema_descr().column(index);
    let mut reader =
        ColumnReader { file, metadata, index, feed, cells: Cells::default(), row: 0, element: 0 };
    match column.physical_type() {
        Type::BYTE_ARRAY => {
            reader.read::<ByteArrayType>(|text, cells, feed| cells.push(text.data(), feed))
        }
        Type::INT32 if column.converted_type() == ConvertedType::UINT_32 => reader
            .read::<Int32Type>(|&id, cells, feed| {
                cells.push(&u64::from(id as u32).to_le_bytes(), feed)
            }),
        Type::INT32 => reader
            .read::<Int32Type>(|&id, cells, feed| cells.push(&i64::from(id).to_le_bytes(), feed)),
        _ => reader.read::<Int64Type>(|id, cells, feed| cells.push(&id.to_le_bytes(), feed)),
    }
}

/// Calls the `parquet` crate, and turns its errors and its panics on damaged files into faults.
fn catch_panics<T>(call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Fault> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Err(ParquetError::External(cause))) => {
            Err(cause.downcast().map_or_else(damaged, |fault| *fault))
        }
        Ok(outcome) => outcome.map_err(damaged),
        Err(_) => Err(damaged("it cannot be decoded")),
    }
}

fn read_footer(
    file: &BudgetedFile,
    feed: &mut Feed<'_>,
) -> Result<(ParquetMetaData, Reservation), Fault> {
    let end = catch_panics(|| file.get_bytes(file.len().saturating_sub(8), 8))?;
    let len = end.strip_suffix(b"PAR1").and_then(|len| len.try_into().ok()).map(u32::from_le_bytes);
    let len = len
        .filter(|&len| u64::from(len) < file.len())
        .ok_or_else(|| damaged("it has no footer"))?;
    let reservation =
        feed.reserve("the Parquet footer", FOOTER_RATIO.saturating_mul(len as usize))?;
    Ok((catch_panics(|| ParquetMetaDataReader::new().parse_and_finish(file))?, reservation))
}

fn choose_column(
    metadata: &ParquetMetaData,
    is_member: bool,
    feed: &Feed<'_>,
) -> Result<usize, Fault> {
    let options = feed.context.options;
    let (field, has_ids) = (options.chosen_field(), options.chosen_unit().is_token());
    let schema = metadata.file_metadata().schema_descr();
    let paths = schema::paths(schema);
    let is_spelled_so = |&index: &usize| schema.get_column_root(index).name() == field;
    let is_field =
        |path: &String| path == field || (has_ids && path.strip_suffix("[]") == Some(field));
    let matching =
        || (0..paths.len().min(schema.num_columns())).filter(|&index| is_field(&paths[index]));
    let refuse = |what: String| {
        let problem = Message::new(format!("{what} (the file has {})", list_names(&paths)));
        Err(Fault::bad_field(problem, is_member))
    };
    let Some(index) = matching().find(is_spelled_so).or(matching().next()) else {
        return refuse(format!("there is no column {field:?}"));
    };
    let column = schema.column(index);
    let holds_ids =
        matches!(column.physical_type(), Type::INT32 | Type::INT64) && paths[index].ends_with("[]");
    // Arrow writes a column that has only nulls as integers of an unknown logical type.
    let holds_text = column.physical_type() == Type::BYTE_ARRAY
        || column.logical_type_ref() == Some(&LogicalType::Unknown);
    let (fits, wanted) =
        if has_ids { (holds_ids, "lists of integers") } else { (holds_text, "strings") };
    if fits { Ok(index) } else { refuse(format!("the column {field:?} holds no {wanted}")) }
}

struct ColumnReader<'a, 'b> {
    file: BudgetedFile,
    metadata: ParquetMetaData,
    index: usize,
    feed: &'a mut Feed<'b>,
    cells: Cells,
    row: u64,
    element: u64,
}

impl ColumnReader<'_, '_> {
    fn read<T: DataType>(
        &mut self,
        push: impl Fn(&T::T, &mut Cells, &mut Feed<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let column = self.metadata.file_metadata().schema_descr().column(self.index);
        let buffered_values = Arc::<AtomicUsize>::default();
        let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for group in 0..self.metadata.num_row_groups() {
            let group = self.metadata.row_group(group);
            let chunk =
                group.columns().get(self.index).ok_or_else(|| damaged("a column is missing"))?;
            let (rows, first_row) = (group.num_rows() as u64, self.row);
            let pages = catch_panics(|| {
                Pages::new(
                    &self.file,
                    chunk,
                    rows as usize,
                    self.feed.context.threads,
                    &buffered_values,
                )
            })?;
            // This encoding copies out each string, however long, so decode only one at a time.
            let batch =
                if chunk.encodings().any(|e| e == Encoding::DELTA_BYTE_ARRAY) { 1 } else { BATCH };
            let mut decoder = ColumnReaderImpl::<T>::new(column.clone(), Box::new(pages));
            loop {
                self.feed.context.monitor.check_cancelled()?;
                definitions.clear();
                repetitions.clear();
                values.clear();
                buffered_values.store(0, Relaxed);
                let (defs, reps) = (Some(&mut definitions), Some(&mut repetitions));
                let read = || decoder.read_records(batch, defs, reps, &mut values);
                let (.., entries @ 1..) = catch_panics(read)? else { break };
                let mut values = values.iter();
                for entry in 0..entries {
                    let [definition, repetition] = [&definitions, &repetitions]
                        .map(|levels| levels.get(entry).copied().unwrap_or(0));
                    self.begin_entry(&column, definition, repetition)?;
                    if definition == column.max_def_level() {
                        let value = values.next().ok_or_else(|| damaged("a value is missing"))?;
                        push(value, &mut self.cells, self.feed)?;
                    }
                }
            }
            if self.row - first_row != rows {
                return Err(damaged("a row group has another number of rows than it says"));
            }
        }
        self.cells.send(self.feed)
    }

    /// Begins a document if the entry with these levels starts one. An entry is a value, a null, or
    /// an empty list.
    #[inline]
    fn begin_entry(
        &mut self,
        column: &ColumnDescriptor,
        definition: i16,
        repetition: i16,
    ) -> Result<(), Fault> {
        let has_ids = self.feed.context.options.chosen_unit().is_token();
        // The number of lists that enclose a document.
        let lists = column.max_rep_level() - i16::from(has_ids);
        // The definition level from which the innermost list has an element.
        let in_list = column.repeated_ancestor_def_level();
        let is_value = definition == column.max_def_level();
        let is_empty_list = definition + 1 == in_list;
        if repetition <= lists {
            (self.row, self.element) = match repetition {
                0 => (self.row + 1, 1),
                _ => (self.row, self.element + 1),
            };
            let is_element = lists > 0 && (has_ids || repetition > 0 || definition >= in_list);
            let is_null =
                if has_ids { definition + 1 < in_list } else { !is_value && !is_empty_list };
            let element = is_element.then_some(self.element);
            self.cells.begin(Cell { row: self.row, element, is_null }, self.feed)?;
        }
        if has_ids && !is_value && definition >= in_list {
            // A null among the ids becomes a value that is too large for any unit.
            self.cells.push(&u64::MAX.to_le_bytes(), self.feed)?;
        }
        Ok(())
    }
}
