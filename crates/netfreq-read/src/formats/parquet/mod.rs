//! Reads one column of a Parquet file, a row group at a time.

mod decompress;
mod delta;
mod file;
mod pages;
mod schema;

use std::fs::File;

pub use file::{Entries, ParquetFile, VisitEntries, guarded};
use parquet::basic::{ConvertedType, Type};
use parquet::data_type::{ByteArrayType, DataType, Int32Type, Int64Type};
use parquet::schema::types::ColumnDescriptor;

use super::cells::{Cell, Cells};
use crate::fault::Fault;
use crate::feed::Feed;
use crate::stream::{Seekable, Source};

pub(crate) fn read(
    source: Source<'_>,
    stored: Option<&File>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let context = feed.context;
    let stored = Seekable::new(stored, source, context.budget)?;
    let file = ParquetFile::open(stored, context.budget, |name, bytes| feed.reserve(name, bytes))?;
    let index = file.column_of_field(is_member, context.options)?;
    let column = file.metadata.file_metadata().schema_descr().column(index);
    let mut reader =
        ColumnReader { file: &file, index, feed, cells: Cells::default(), row: 0, element: 0 };
    match column.physical_type() {
        Type::BYTE_ARRAY => {
            reader.read::<ByteArrayType>(|text, cells, feed| cells.push(text.data(), feed))
        }
        Type::INT32 => reader.read::<Int32Type>(|&id, cells, feed| {
            cells.push(&widened(id, &column).to_le_bytes(), feed)
        }),
        _ => reader.read::<Int64Type>(|id, cells, feed| cells.push(&id.to_le_bytes(), feed)),
    }
}

/// An id of `column` in 64 bits. A negative one becomes its two's complement.
#[inline]
pub fn widened(id: i32, column: &ColumnDescriptor) -> u64 {
    if column.converted_type() == ConvertedType::UINT_32 { (id as u32).into() } else { id as u64 }
}

struct ColumnReader<'a, 'b> {
    file: &'a ParquetFile,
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
        let (file, context) = (self.file, self.feed.context);
        let column = file.metadata.file_metadata().schema_descr().column(self.index);
        for group in 0..file.metadata.num_row_groups() {
            file.decode::<T>(group, self.index, **context, &mut |entries| {
                let mut values = entries.values.iter();
                for (&definition, &repetition) in
                    entries.definitions.iter().zip(&entries.repetitions)
                {
                    self.begin_entry(&column, definition, repetition)?;
                    if definition == column.max_def_level() {
                        let value = values.next().expect("the decoder has counted them");
                        push(value, &mut self.cells, self.feed)?;
                    }
                }
                Ok(())
            })?;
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
