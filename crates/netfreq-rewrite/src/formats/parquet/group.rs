//! Writes one row group: first the column of the documents, which decides what the others lose.

use std::io::Write;
use std::ops::Range;

use netfreq_core::Reservation;
use netfreq_read::fault::Fault;
use netfreq_read::formats::parquet::{Entries, ParquetFile, guarded, widened};
use parquet::basic::Type;
use parquet::column::writer::ColumnCloseResult;
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType,
    Int32Type, Int64Type, Int96Type,
};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};

use super::chunk::{Chunk, encode};
use super::rows::{Slice, push_annotations};
use super::schema::NewSchema;
use crate::cuts::without;
use crate::task::Task;
use crate::text_cutter::Content;
use crate::values::{ListCuts, Values};

const DECISIONS: &str = "the cuts in a Parquet row group";

pub(super) struct GroupWriter<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) file: &'a ParquetFile,
    pub(super) schema: &'a NewSchema,
    pub(super) group: usize,
    /// The index of the column that holds the documents.
    pub(super) column: usize,
}

/// What the column of the documents has decided for the other columns.
struct Decisions<'a> {
    values: &'a mut Values,
    rows: usize,
    /// The rows that are left out, in order.
    dropped: Vec<usize>,
    lists: ListCuts,
    /// The annotations of the current row, and the entries for all earlier rows that stay.
    marked: Vec<Vec<Range<usize>>>,
    annotations: Entries<i64>,
    memory: Reservation,
}

/// Appends the new entries of one row to the output.
type EditRow<'a, T> = &'a mut dyn FnMut(Slice<'_, T>, &mut Entries<T>) -> Result<(), Fault>;

/// The same for the column of the documents.
type DecideRow<'a, T> =
    &'a dyn Fn(Slice<'_, T>, &mut Decisions<'_>, &mut Entries<T>) -> Result<(), Fault>;

impl GroupWriter<'_> {
    pub(super) fn write<W: Write + Send>(
        &self,
        values: &mut Values,
        writer: &mut SerializedFileWriter<W>,
    ) -> Result<(), Fault> {
        if self.skip_if_unaffected(values)? {
            let mut group = guarded(|| writer.next_row_group())?;
            (0..self.schema.descriptor.num_columns())
                .try_for_each(|column| self.copy(column, &mut group))?;
            return guarded(|| group.close()).map(drop);
        }
        let mut decisions = Decisions {
            values,
            rows: 0,
            dropped: Vec::new(),
            lists: ListCuts::default(),
            marked: Vec::new(),
            annotations: Entries::default(),
            memory: self.task.setting.budget.record(DECISIONS, 0),
        };
        let documents = self.edit_documents(&mut decisions)?;
        if decisions.dropped.len() == decisions.rows {
            return Ok(());
        }
        let mut group = guarded(|| writer.next_row_group())?;
        let (mut documents, old_columns) =
            (Some(documents), self.file.metadata.file_metadata().schema_descr().num_columns());
        for column in 0..old_columns {
            let has_cuts = decisions.lists.len() > 0 && self.schema.may_have_parallel_lists(column);
            match documents.take_if(|_| column == self.column) {
                Some(chunk) => append(chunk, &mut group)?,
                None if has_cuts || !decisions.dropped.is_empty() => {
                    append(self.edit_other(column, has_cuts, &decisions)?, &mut group)?;
                }
                None => self.copy(column, &mut group)?,
            }
        }
        if self.task.annotation().is_some() {
            let (column, old) = (
                self.schema.descriptor.column(old_columns),
                self.file.chunk(self.group, self.column)?,
            );
            append(
                encode::<Int64Type>(self.task, column, old, |write| write(&decisions.annotations))?,
                &mut group,
            )?;
        }
        guarded(|| group.close()).map(drop)
    }

    /// Moves past the group's documents if it is known, without decoding them, that none changes.
    fn skip_if_unaffected(&self, values: &mut Values) -> Result<bool, Fault> {
        let rows = self.file.metadata.row_group(self.group).num_rows() as usize;
        let is_row_a_document =
            self.schema.depth == 0 && self.task.setting.options.separator.is_none();
        if rows == 0
            || !is_row_a_document
            || self.task.annotation().is_some()
            || values.affects(rows)?
        {
            return Ok(false);
        }
        values.skip(rows)?;
        values.end_record().map(|_| true).map_err(Fault::from)
    }

    fn copy<W: Write + Send>(
        &self,
        column: usize,
        group: &mut SerializedRowGroupWriter<'_, W>,
    ) -> Result<(), Fault> {
        let mut metadata = self.file.chunk(self.group, column)?.clone();
        // Some writers give an offset of 0 for a dictionary that is not there.
        if metadata.dictionary_page_offset() == Some(0) {
            metadata =
                guarded(|| metadata.into_builder().set_dictionary_page_offset(None).build())?;
        }
        let description = ColumnCloseResult {
            bytes_written: metadata.compressed_size() as u64,
            rows_written: self.file.metadata.row_group(self.group).num_rows() as u64,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        guarded(|| group.append_column(&self.file.stored, description))
    }

    /// Decodes a column, and encodes what `edit` makes of each row.
    fn edit<T: DataType>(&self, column: usize, edit: EditRow<'_, T::T>) -> Result<Chunk, Fault> {
        let (descriptor, old) =
            (self.schema.descriptor.column(column), self.file.chunk(self.group, column)?);
        let (max_definition, mut edited) = (descriptor.max_def_level(), Entries::default());
        encode::<T>(self.task, descriptor, old, |write| {
            self.file.decode::<T>(self.group, column, self.task.setting, &mut |entries| {
                for row in Slice::new(entries, max_definition).split(0) {
                    edit(row, &mut edited)?;
                }
                write(&edited)?;
                edited.clear();
                Ok(())
            })
        })
    }

    fn edit_documents(&self, decisions: &mut Decisions<'_>) -> Result<Chunk, Fault> {
        let descriptor = self.schema.descriptor.column(self.column);
        match descriptor.physical_type() {
            Type::BYTE_ARRAY => self
                .edit_deciding::<ByteArrayType>(decisions, &|row, decisions, out| {
                    self.edit_text(row, decisions, out)
                }),
            Type::INT32 => self.edit_deciding::<Int32Type>(decisions, &|row, decisions, out| {
                self.edit_ids(row, |&id| widened(id, &descriptor), decisions, out)
            }),
            _ => self.edit_deciding::<Int64Type>(decisions, &|row, decisions, out| {
                self.edit_ids(row, |&id| id as u64, decisions, out)
            }),
        }
    }

    /// Edits the column of the documents, and takes back each row that turns out to be left out.
    fn edit_deciding<T: DataType>(
        &self,
        decisions: &mut Decisions<'_>,
        edit: DecideRow<'_, T::T>,
    ) -> Result<Chunk, Fault> {
        self.edit::<T>(self.column, &mut |row, out| {
            let (entries, values) = (out.definitions.len(), out.values.len());
            edit(row, decisions, out)?;
            if decisions.values.end_record()? {
                decisions.dropped.push(decisions.rows);
                out.definitions.truncate(entries);
                out.repetitions.truncate(entries);
                out.values.truncate(values);
            } else if self.task.annotation().is_some() {
                push_annotations(
                    &decisions.marked,
                    self.schema.depth > 0,
                    &mut decisions.annotations,
                );
            }
            decisions.marked.clear();
            decisions.rows += 1;
            let held = 16 * decisions.dropped.len() + 24 * decisions.annotations.definitions.len();
            let needed = held + decisions.lists.size_in_bytes();
            if needed > decisions.memory.bytes() {
                decisions.memory.resize(needed + needed / 8)?;
            }
            Ok(())
        })
    }

    fn edit_text(
        &self,
        row: Slice<'_, ByteArray>,
        decisions: &mut Decisions<'_>,
        out: &mut Entries<ByteArray>,
    ) -> Result<(), Fault> {
        for entry in row.split(self.schema.depth) {
            entry.copy_to(out);
            let Some(text) = entry.values.first() else {
                self.skip(entry.definitions[0], decisions)?;
                continue;
            };
            let verdict = decisions.values.text(text.data(), Content::Text)?;
            if !verdict.removed.is_empty() {
                *out.values.last_mut().expect("it was copied") =
                    without(text.data(), &verdict.removed).into();
            }
            decisions.marked.push(verdict.marked);
        }
        Ok(())
    }

    /// Also takes a column of nothing but nulls, which Arrow stores as integers.
    fn edit_ids<T: Clone>(
        &self,
        row: Slice<'_, T>,
        widen: impl Fn(&T) -> u64,
        decisions: &mut Decisions<'_>,
        out: &mut Entries<T>,
    ) -> Result<(), Fault> {
        let (depth, element_level) = (self.schema.depth, self.schema.id_level);
        let has_ids = self.task.setting.options.chosen_unit().is_token();
        for (place, list) in row.lists(decisions.rows, depth) {
            if !has_ids || list.definitions[0] + 1 < element_level {
                list.copy_to(out);
                self.skip(list.definitions[0], decisions)?;
                continue;
            }
            let elements =
                list.split(depth + 1).filter(|element| element.definitions[0] >= element_level);
            let ids = Vec::from_iter(
                elements.map(|element| element.values.first().map_or(u64::MAX, &widen)),
            );
            let verdict = decisions.values.ids(&ids)?;
            if verdict.removed.is_empty() {
                list.copy_to(out);
            } else {
                list.copy_without(&verdict.removed, depth, element_level, out);
            }
            decisions.lists.add(&place, ids.len(), verdict.removed);
            decisions.marked.push(verdict.marked);
        }
        Ok(())
    }

    /// Moves past a null or an empty list with this `definition` level, which is an empty document.
    fn skip(&self, definition: i16, decisions: &mut Decisions<'_>) -> Result<(), Fault> {
        if definition >= self.schema.value_level {
            decisions.marked.push(Vec::new());
        }
        decisions.values.skip(1)
    }

    fn edit_other(
        &self,
        column: usize,
        has_cuts: bool,
        decisions: &Decisions<'_>,
    ) -> Result<Chunk, Fault> {
        let edit = match self.schema.descriptor.column(column).physical_type() {
            Type::BOOLEAN => Self::edit_other_of::<BoolType>,
            Type::INT32 => Self::edit_other_of::<Int32Type>,
            Type::INT64 => Self::edit_other_of::<Int64Type>,
            Type::INT96 => Self::edit_other_of::<Int96Type>,
            Type::FLOAT => Self::edit_other_of::<FloatType>,
            Type::DOUBLE => Self::edit_other_of::<DoubleType>,
            Type::BYTE_ARRAY => Self::edit_other_of::<ByteArrayType>,
            Type::FIXED_LEN_BYTE_ARRAY => Self::edit_other_of::<FixedLenByteArrayType>,
        };
        edit(self, column, has_cuts, decisions)
    }

    /// Leaves out the dropped rows, and with `has_cuts` cuts the lists that are as long as their ids.
    fn edit_other_of<T: DataType>(
        &self,
        column: usize,
        has_cuts: bool,
        decisions: &Decisions<'_>,
    ) -> Result<Chunk, Fault> {
        let (depth, element_level) = (self.schema.depth, self.schema.element_level(column));
        let (mut numbers, mut dropped) = (0.., decisions.dropped.iter().peekable());
        self.edit::<T>(column, &mut |row, out| {
            let number = numbers.next().expect("the range has no end");
            if dropped.next_if_eq(&&number).is_some() {
                return Ok(());
            } else if !has_cuts {
                row.copy_to(out);
                return Ok(());
            }
            for (place, list) in row.lists(number, depth) {
                let len = if list.definitions[0] < element_level {
                    0
                } else {
                    list.split(depth + 1).count()
                };
                match decisions.lists.of(&place, len) {
                    [] => list.copy_to(out),
                    removed => {
                        list.copy_without(removed, depth, element_level, out);
                        self.task.cuts.tally.lock().parallel_lists += 1;
                    }
                }
            }
            Ok(())
        })
    }
}

fn append<W: Write + Send>(
    chunk: Chunk,
    group: &mut SerializedRowGroupWriter<'_, W>,
) -> Result<(), Fault> {
    guarded(|| group.append_column(&chunk.stored, chunk.description))
}
