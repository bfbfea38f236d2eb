//! Builds a record batch without its cuts and without the rows that are left out.
//!
//! Two types cannot hold the result, and change: a dictionary of the text becomes plain strings, and
//! lists of ids of a fixed size become ordinary lists, as do the lists that are cut with them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{BinaryViewType, GenericBinaryType, GenericStringType, StringViewType};
use arrow_array::{
    Array, ArrayRef, FixedSizeListArray, GenericByteArray, GenericByteViewArray, GenericListArray,
    Int64Array, OffsetSizeTrait, RecordBatch, StructArray, UInt64Array,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, Field, FieldRef, Schema, SchemaRef};
use arrow_select::take::{take, take_record_batch};
use netfreq_read::fault::Fault;
use netfreq_read::formats::arrow::{Column, Value, elements_of, guarded, text_at};

use crate::cuts::without;
use crate::refusal::Refusal;
use crate::task::Task;
use crate::text_cutter::Content;
use crate::values::{ListCuts, Values};

type Built = Result<ArrayRef, ArrowError>;

/// The cuts of the strings that have some, by their index in the array of the column's values.
type TextCuts = HashMap<usize, Vec<Range<usize>>>;

pub(in crate::formats) struct BatchEditor<'a> {
    task: &'a Task<'a>,
    schema: SchemaRef,
    column: Column,
}

impl<'a> BatchEditor<'a> {
    pub(in crate::formats) fn new(task: &'a Task<'a>, schema: &SchemaRef) -> Result<Self, Fault> {
        if let Some(field) = task.annotation().filter(|field| schema.index_of(field).is_ok()) {
            let refusal =
                Refusal::ColumnTaken { path: task.original.path.clone(), name: field.to_owned() };
            return Err(Fault::Fatal(refusal.into()));
        }
        let column =
            Column::chosen(schema, task.original.as_input().is_member, task.setting.options)?
                .fields
                .remove(0);
        Ok(Self { task, schema: schema.clone(), column })
    }

    /// The schema of the batches that [`edit`](Self::edit) returns.
    pub(in crate::formats) fn new_schema(&self) -> Result<SchemaRef, Fault> {
        let empty = guarded(|| Ok(RecordBatch::new_empty(self.schema.clone())))?;
        Ok(self.edit(&empty, &mut self.task.values())?.schema())
    }

    pub(super) fn edit(
        &self,
        batch: &RecordBatch,
        values: &mut Values,
    ) -> Result<RecordBatch, Fault> {
        let (mut text_cuts, mut list_cuts) = (TextCuts::new(), ListCuts::default());
        let (mut kept_rows, mut marked, mut values_per_row) = (Vec::new(), Vec::new(), Vec::new());
        let (top, is_annotated) = (self.column.route[0], self.task.annotation().is_some());
        for row in 0..batch.num_rows() {
            let first_marked = marked.len();
            self.column.visit(batch.column(top), row, &mut |place, value| {
                let ranges = match value {
                    Value::Text { text, index } => {
                        let verdict = values.text(text, Content::Text)?;
                        text_cuts.extend(
                            (!verdict.removed.is_empty()).then_some((index, verdict.removed)),
                        );
                        verdict.marked
                    }
                    Value::Ids(ids) => {
                        let verdict = values.ids(ids)?;
                        list_cuts.add(place, ids.len(), verdict.removed);
                        verdict.marked
                    }
                    Value::Null | Value::EmptyList => values.skip(1).map(|()| Vec::new())?,
                };
                if is_annotated && (place.len() > 1 || self.column.depth() == 0) {
                    marked.push(ranges);
                }
                Ok(())
            })?;
            values_per_row.push(marked.len() - first_marked);
            if !values.end_record()? {
                kept_rows.push(row as u64);
            }
        }
        guarded(|| {
            let mut columns = batch.columns().to_vec();
            if self.column.has_ids {
                self.cut_lists(&mut columns, &list_cuts)?;
            } else {
                columns[top] = cut_text(&columns[top], &self.column.route[1..], &text_cuts)?;
            }
            let mut fields = Vec::from_iter(
                self.schema.fields().iter().zip(&columns).map(|(f, c)| typed_as(f, c)),
            );
            if let Some(name) = self.task.annotation() {
                let annotations =
                    annotations(&marked, (self.column.depth() > 0).then_some(values_per_row))?;
                fields.push(Field::new(name, annotations.data_type().clone(), true).into());
                columns.push(annotations);
            }
            let schema = Schema::new_with_metadata(fields, self.schema.metadata().clone());
            let edited = RecordBatch::try_new(schema.into(), columns)?;
            if kept_rows.len() == edited.num_rows() {
                return Ok(edited);
            }
            take_record_batch(&edited, &UInt64Array::from(kept_rows))
        })
    }

    /// Cuts the ids, and every other list that is at the place of some ids and has their length.
    fn cut_lists(&self, columns: &mut [ArrayRef], cuts: &ListCuts) -> Result<(), ArrowError> {
        let mut cutter = ListCutter { cuts, fixed_len: self.column.fixed_len, cut_lists: 0 };
        let places = Vec::from_iter((0..columns[0].len()).map(|row| vec![row]));
        for column in columns {
            *column = cutter.cut(column, &places, self.column.depth())?;
        }
        self.task.cuts.tally.lock().parallel_lists += cutter.cut_lists.saturating_sub(cuts.len());
        Ok(())
    }
}

fn typed_as(field: &FieldRef, array: &ArrayRef) -> FieldRef {
    Arc::new((**field).clone().with_data_type(array.data_type().clone()))
}

/// `array` with its strings cut. `route` has the index of the field to follow in each struct.
fn cut_text(array: &ArrayRef, route: &[usize], cuts: &TextCuts) -> Built {
    if let Some(fields) = array.as_struct_opt() {
        return with_fields(fields, |index, field| match route {
            [chosen, rest @ ..] if *chosen == index => cut_text(field, rest, cuts),
            _ => Ok(field.clone()),
        });
    } else if let Some(items) = items_of(array) {
        return with_items(array, cut_text(items, route, cuts)?);
    }
    let mut kind = array.data_type();
    while let DataType::Dictionary(_, values) = kind {
        kind = values;
    }
    if cuts.is_empty() && kind == array.data_type() {
        return Ok(array.clone());
    }
    let bytes = (0..array.len()).map(|index| {
        Some(without(text_at(array, index)?, cuts.get(&index).map_or(&[], Vec::as_slice)))
    });
    let strings = bytes
        .clone()
        .map(|text| Some(String::from_utf8(text?).expect("no cut splits a character")));
    Ok(match kind {
        DataType::Utf8 => Arc::new(GenericByteArray::<GenericStringType<i32>>::from_iter(strings)),
        DataType::LargeUtf8 => {
            Arc::new(GenericByteArray::<GenericStringType<i64>>::from_iter(strings))
        }
        DataType::Utf8View => Arc::new(GenericByteViewArray::<StringViewType>::from_iter(strings)),
        DataType::Binary => Arc::new(GenericByteArray::<GenericBinaryType<i32>>::from_iter(bytes)),
        DataType::LargeBinary => {
            Arc::new(GenericByteArray::<GenericBinaryType<i64>>::from_iter(bytes))
        }
        DataType::BinaryView => Arc::new(GenericByteViewArray::<BinaryViewType>::from_iter(bytes)),
        _ => array.clone(),
    })
}

struct ListCutter<'a> {
    cuts: &'a ListCuts,
    /// The size of the lists of ids, if that is fixed. Lists of another fixed size are never cut.
    fixed_len: Option<i32>,
    cut_lists: usize,
}

impl ListCutter<'_> {
    /// `array` with those lists cut that `depth` others enclose. `places` has that of each element.
    fn cut(&mut self, array: &ArrayRef, places: &[Vec<usize>], depth: usize) -> Built {
        if let Some(fields) = array.as_struct_opt() {
            return with_fields(fields, |_, field| self.cut(field, places, depth));
        }
        let Some(items) = items_of(array) else { return Ok(array.clone()) };
        let range_of = |index| elements_of(array, index).map_or(0..0, |(_, range)| range);
        if depth > 0 {
            let mut inner = vec![Vec::new(); items.len()];
            for (index, place) in
                places.iter().enumerate().filter(|&(index, _)| array.is_valid(index))
            {
                for (element, item) in range_of(index).enumerate() {
                    inner[item] = [place, &[element][..]].concat();
                }
            }
            return with_items(array, self.cut(items, &inner, depth - 1)?);
        }
        let (field, is_large) = match array.data_type() {
            DataType::FixedSizeList(field, len) if Some(*len) == self.fixed_len => (field, false),
            DataType::List(field) if self.cuts.len() > 0 => (field, false),
            DataType::LargeList(field) if self.cuts.len() > 0 => (field, true),
            _ => return Ok(array.clone()),
        };
        let (mut kept, mut lens) = (Vec::new(), Vec::new());
        for (index, place) in places.iter().enumerate() {
            let range = if array.is_valid(index) { range_of(index) } else { 0..0 };
            let removed = self.cuts.of(place, range.len());
            let left = without(&Vec::from_iter(range.map(|item| item as u64)), removed);
            self.cut_lists += usize::from(!removed.is_empty());
            lens.push(left.len());
            kept.extend(left);
        }
        let (items, nulls) = (take(items, &UInt64Array::from(kept), None)?, array.nulls().cloned());
        if is_large {
            lists::<i64>(field, lens, items, nulls)
        } else {
            lists::<i32>(field, lens, items, nulls)
        }
    }
}

/// If `array` holds lists, the array of all their elements.
fn items_of(array: &ArrayRef) -> Option<&ArrayRef> {
    match array.data_type() {
        DataType::List(_) => Some(array.as_list::<i32>().values()),
        DataType::LargeList(_) => Some(array.as_list::<i64>().values()),
        DataType::FixedSizeList(..) => Some(array.as_fixed_size_list().values()),
        _ => None,
    }
}

/// The same lists as in `array`, of other `items`.
fn with_items(array: &ArrayRef, items: ArrayRef) -> Built {
    fn of_offsets<O: OffsetSizeTrait>(array: &ArrayRef, items: ArrayRef) -> Built {
        let (field, offsets, _, nulls) = array.as_list::<O>().clone().into_parts();
        Ok(Arc::new(GenericListArray::try_new(typed_as(&field, &items), offsets, items, nulls)?))
    }
    match array.data_type() {
        DataType::FixedSizeList(field, len) => {
            let (field, nulls) = (typed_as(field, &items), array.nulls().cloned());
            Ok(Arc::new(FixedSizeListArray::try_new_with_length(
                field,
                *len,
                items,
                nulls,
                array.len(),
            )?))
        }
        DataType::LargeList(_) => of_offsets::<i64>(array, items),
        _ => of_offsets::<i32>(array, items),
    }
}

/// The same structs, with what `replace` returns for the index and the array of each field.
fn with_fields(array: &StructArray, mut replace: impl FnMut(usize, &ArrayRef) -> Built) -> Built {
    let columns = array.columns().iter().enumerate().map(|(index, column)| replace(index, column));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    let fields = array
        .fields()
        .iter()
        .zip(&columns)
        .map(|(field, column)| typed_as(field, column))
        .collect();
    Ok(Arc::new(StructArray::try_new_with_length(
        fields,
        columns,
        array.nulls().cloned(),
        array.len(),
    )?))
}

fn lists<O: OffsetSizeTrait>(
    field: &FieldRef,
    lens: Vec<usize>,
    items: ArrayRef,
    nulls: Option<NullBuffer>,
) -> Built {
    let offsets = OffsetBuffer::<O>::from_lengths(lens);
    Ok(Arc::new(GenericListArray::try_new(typed_as(field, &items), offsets, items, nulls)?))
}

/// The `marked` ranges of each value as a list of pairs. If rows have several values, `values_per_row`
/// groups those lists once more.
fn annotations(marked: &[Vec<Range<usize>>], values_per_row: Option<Vec<usize>>) -> Built {
    let edges = marked.iter().flatten().flat_map(|range| [range.start as i64, range.end as i64]);
    let mut array: ArrayRef = Arc::new(Int64Array::from_iter_values(edges));
    let field = &Arc::new(Field::new_list_field(DataType::Null, true));
    let levels = [vec![2; array.len() / 2], marked.iter().map(Vec::len).collect()];
    for lens in levels.into_iter().chain(values_per_row) {
        array = lists::<i32>(field, lens, array, None)?;
    }
    Ok(array)
}
