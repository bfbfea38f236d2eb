//! Reads a column one row at a time, so that the documents of several columns come in row order.

use parquet::basic::{ConvertedType, Type};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, Int32Type, Int64Type};
use parquet::schema::types::ColumnDescriptor;

use super::file::{Decoder, ParquetFile};
use super::pages::damaged;
use crate::context::Setting;
use crate::fault::Fault;
use crate::feed::Feed;
use crate::formats::cells::{Cell, Cells};
use crate::formats::field::id_of;

/// The rows of a column of any type in one row group.
pub(super) trait Rows {
    /// Adds the documents of the next row. `cell` says which row and field that is.
    fn next_cells(
        &mut self,
        cell: Cell,
        cells: &mut Cells,
        feed: &mut Feed<'_>,
    ) -> Result<(), Fault>;

    /// The value of the next row as the name of a document.
    fn next_name(&mut self) -> Result<Option<String>, Fault>;

    /// Fails if rows are left.
    fn finish(&mut self) -> Result<(), Fault>;
}

pub(super) fn open<'a>(
    file: &ParquetFile,
    group: usize,
    column: usize,
    setting: Setting<'a>,
) -> Result<Box<dyn Rows + 'a>, Fault> {
    fn typed<'a, T: DataType<T: Value>>(decoder: Decoder<'a, T>) -> Box<dyn Rows + 'a> {
        Box::new(TypedRows { decoder, entry: 0, value: 0 })
    }
    Ok(match file.metadata.file_metadata().schema_descr().column(column).physical_type() {
        Type::BYTE_ARRAY => typed(file.decoder::<ByteArrayType>(group, column, setting)?),
        Type::INT32 => typed(file.decoder::<Int32Type>(group, column, setting)?),
        _ => typed(file.decoder::<Int64Type>(group, column, setting)?),
    })
}

/// An id of `column` in 64 bits. A negative one becomes its two's complement.
#[inline]
pub fn widened(id: i32, column: &ColumnDescriptor) -> u64 {
    if column.converted_type() == ConvertedType::UINT_32 { (id as u32).into() } else { id as u64 }
}

trait Value {
    /// Appends it to the current cell: a string as it is, and an id in 8 bytes.
    fn push(
        &self,
        column: &ColumnDescriptor,
        cells: &mut Cells,
        feed: &mut Feed<'_>,
    ) -> Result<(), Fault>;

    fn name(&self, column: &ColumnDescriptor) -> Option<String>;
}

impl Value for ByteArray {
    #[inline]
    fn push(
        &self,
        _: &ColumnDescriptor,
        cells: &mut Cells,
        feed: &mut Feed<'_>,
    ) -> Result<(), Fault> {
        cells.push(self.data(), feed)
    }

    fn name(&self, _: &ColumnDescriptor) -> Option<String> {
        id_of(self.data())
    }
}

impl Value for i32 {
    #[inline]
    fn push(
        &self,
        column: &ColumnDescriptor,
        cells: &mut Cells,
        feed: &mut Feed<'_>,
    ) -> Result<(), Fault> {
        cells.push(&widened(*self, column).to_le_bytes(), feed)
    }

    fn name(&self, column: &ColumnDescriptor) -> Option<String> {
        Some((widened(*self, column) as i64).to_string())
    }
}

impl Value for i64 {
    #[inline]
    fn push(
        &self,
        _: &ColumnDescriptor,
        cells: &mut Cells,
        feed: &mut Feed<'_>,
    ) -> Result<(), Fault> {
        cells.push(&self.to_le_bytes(), feed)
    }

    fn name(&self, column: &ColumnDescriptor) -> Option<String> {
        let is_unsigned = column.converted_type() == ConvertedType::UINT_64;
        Some(if is_unsigned { (*self as u64).to_string() } else { self.to_string() })
    }
}

/// An *entry* is a value, a null, or an empty list.
struct TypedRows<'a, T: DataType> {
    decoder: Decoder<'a, T>,
    /// The next entry and the next value of the decoder's batch.
    entry: usize,
    value: usize,
}

impl<T: DataType> TypedRows<'_, T> {
    /// Calls `visit` with the definition level, the repetition level and any value of each entry of the
    /// next row.
    #[inline]
    fn next_row(
        &mut self,
        mut visit: impl FnMut(&ColumnDescriptor, [i16; 2], Option<&T::T>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.entry == self.decoder.entries.definitions.len() {
            (self.entry, self.value) = (0, 0);
            if !self.decoder.next_batch()? {
                return Err(damaged("a row is missing"));
            }
        }
        let Decoder { entries, descriptor, .. } = &self.decoder;
        loop {
            let levels = [entries.definitions[self.entry], entries.repetitions[self.entry]];
            let value =
                (levels[0] == descriptor.max_def_level()).then(|| &entries.values[self.value]);
            visit(descriptor, levels, value)?;
            (self.entry, self.value) = (self.entry + 1, self.value + usize::from(value.is_some()));
            if entries.repetitions.get(self.entry).is_none_or(|&level| level == 0) {
                return Ok(());
            }
        }
    }
}

impl<T: DataType<T: Value>> Rows for TypedRows<'_, T> {
    fn next_cells(
        &mut self,
        cell: Cell,
        cells: &mut Cells,
        feed: &mut Feed<'_>,
    ) -> Result<(), Fault> {
        let (has_ids, mut element) = (feed.context.options.chosen_unit().is_token(), 0);
        self.next_row(|column, [definition, repetition], value| {
            // The number of lists that enclose a document.
            let lists = column.max_rep_level() - i16::from(has_ids);
            // The definition level from which the innermost list has an element.
            let in_list = column.repeated_ancestor_def_level();
            if repetition <= lists {
                element += 1;
                let is_element = lists > 0 && (has_ids || repetition > 0 || definition >= in_list);
                let is_empty_list = definition + 1 == in_list;
                let is_null = if has_ids {
                    definition + 1 < in_list
                } else {
                    value.is_none() && !is_empty_list
                };
                cells.begin(
                    Cell { element: is_element.then_some(element), is_null, ..cell.clone() },
                    feed,
                )?;
            }
            match value {
                Some(value) => value.push(column, cells, feed),
                // A null among the ids becomes a value that is too large for any unit.
                None if has_ids && definition >= in_list => {
                    cells.push(&u64::MAX.to_le_bytes(), feed)
                }
                None => Ok(()),
            }
        })
    }

    fn next_name(&mut self) -> Result<Option<String>, Fault> {
        let mut name = None;
        self.next_row(|column, _, value| {
            name = value.and_then(|value| value.name(column));
            Ok(())
        })?;
        Ok(name)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.decoder.next_batch().map(drop)
    }
}
