//! Finds the column that holds the documents, and visits its values through lists and structs.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, downcast_dictionary_array, downcast_integer_array};
use arrow_buffer::ArrowNativeType;
use arrow_schema::{DataType, Schema};
use netfreq_options::ReadOptions;

use crate::fault::Fault;
use crate::formats::columns::{Chosen, Leaf, choose_leaves};
use crate::formats::field::id_of;

#[derive(Clone)]
pub struct Column {
    /// The index of the top-level column, and then of the field in each struct on the way down.
    pub route: Vec<usize>,
    /// The number of lists on that way, including a list of ids.
    lists: usize,
    /// The size of the innermost of those lists, if that is fixed.
    pub fixed_len: Option<i32>,
    pub has_ids: bool,
}

/// What one row has in the column, or one element of a list on the way to it.
pub enum Value<'a> {
    /// A string, and its index in the array that holds the column's values.
    Text {
        text: &'a [u8],
        index: usize,
    },
    /// A negative id is its two's complement, and a null is too large for any unit.
    Ids(&'a [u64]),
    Null,
    /// An empty list, where a list of strings or of lists of ids belongs.
    EmptyList,
}

/// Gets each value with its *place*: its row, and its index in each list that encloses it.
type Visit<'a> = &'a mut dyn FnMut(&[usize], Value<'_>) -> Result<(), Fault>;

impl Column {
    /// The columns that hold the documents and their names.
    pub fn chosen(
        schema: &Schema,
        is_member: bool,
        options: &ReadOptions,
    ) -> Result<Chosen<Self>, Fault> {
        let (mut leaves, mut columns) = (Vec::new(), Vec::new());
        let has_ids = options.chosen_unit().is_token();
        for (index, field) in schema.fields().iter().enumerate() {
            let top = Self { route: vec![index], lists: 0, fixed_len: None, has_ids };
            top.descend(field.data_type(), field.name().clone(), &mut |column, path, kind| {
                leaves.push(Leaf {
                    path,
                    root: field.name().clone(),
                    holds_text: holds_text(kind),
                    holds_integers: kind.is_integer(),
                    is_in_list: column.lists > 0,
                });
                columns.push(column);
            });
        }
        let Chosen { fields, id } = choose_leaves(&leaves, is_member, options)?;
        let column = |index: usize| columns[index].clone();
        Ok(Chosen { fields: fields.into_iter().map(column).collect(), id: id.map(column) })
    }

    /// Calls `found` with each column of values below this one, its path and its type.
    fn descend(
        self,
        kind: &DataType,
        path: String,
        found: &mut dyn FnMut(Self, String, &DataType),
    ) {
        match kind {
            DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _) => {
                let fixed_len =
                    if let DataType::FixedSizeList(_, len) = kind { Some(*len) } else { None };
                Self { lists: self.lists + 1, fixed_len, ..self }.descend(
                    item.data_type(),
                    path + "[]",
                    found,
                );
            }
            DataType::Struct(fields) => {
                for (index, field) in fields.iter().enumerate() {
                    let inner = Self { route: [&self.route[..], &[index]].concat(), ..self };
                    inner.descend(field.data_type(), format!("{path}.{}", field.name()), found);
                }
            }
            _ => found(self, path, kind),
        }
    }

    /// The number of lists that enclose a string, or a list of ids.
    pub fn depth(&self) -> usize {
        self.lists - usize::from(self.has_ids)
    }

    /// Visits the values in one `row` of the top-level column `array`.
    pub fn visit(&self, array: &dyn Array, row: usize, visit: Visit<'_>) -> Result<(), Fault> {
        self.visit_at(array, row, &self.route[1..], &mut vec![row], visit)
    }

    /// The value in one `row` of the top-level column `array`, as the name of a document.
    pub(super) fn name_at(&self, mut array: &dyn Array, row: usize) -> Option<String> {
        for &field in &self.route[1..] {
            array = array.as_struct_opt().filter(|fields| fields.is_valid(row))?.column(field);
        }
        downcast_integer_array! {
            array => array.is_valid(row).then(|| array.value(row).to_string()),
            _ => id_of(text_at(array, row)?),
        }
    }

    fn visit_at(
        &self,
        array: &dyn Array,
        index: usize,
        route: &[usize],
        place: &mut Vec<usize>,
        visit: Visit<'_>,
    ) -> Result<(), Fault> {
        if array.is_null(index) {
            return visit(place, Value::Null);
        } else if let Some(fields) = array.as_struct_opt() {
            return self.visit_at(fields.column(route[0]), index, &route[1..], place, visit);
        }
        let Some((items, range)) = elements_of(array, index) else {
            let text = text_at(array, index);
            return visit(place, text.map_or(Value::Null, |text| Value::Text { text, index }));
        };
        if self.has_ids && place.len() == self.lists {
            return visit(place, Value::Ids(&ids_in(items, range)));
        } else if range.is_empty() {
            return visit(place, Value::EmptyList);
        }
        for (element, index) in range.enumerate() {
            place.push(element);
            self.visit_at(items, index, route, place, visit)?;
            place.pop();
        }
        Ok(())
    }
}

fn holds_text(kind: &DataType) -> bool {
    use DataType::{Binary, BinaryView, Dictionary, LargeBinary, Null};
    match kind {
        Dictionary(_, values) => holds_text(values),
        _ => kind.is_string() || matches!(kind, Binary | LargeBinary | BinaryView | Null),
    }
}

/// If `array` holds lists: the array of all their elements, and the range of the list at `index`.
pub fn elements_of(array: &dyn Array, index: usize) -> Option<(&ArrayRef, Range<usize>)> {
    fn range_of<O: ArrowNativeType>(offsets: &[O], index: usize) -> Range<usize> {
        offsets[index].as_usize()..offsets[index + 1].as_usize()
    }
    match array.data_type() {
        DataType::List(_) => {
            let lists = array.as_list::<i32>();
            Some((lists.values(), range_of(lists.value_offsets(), index)))
        }
        DataType::LargeList(_) => {
            let lists = array.as_list::<i64>();
            Some((lists.values(), range_of(lists.value_offsets(), index)))
        }
        &DataType::FixedSizeList(_, len) => {
            let len = len as usize;
            Some((array.as_fixed_size_list().values(), index * len..(index + 1) * len))
        }
        _ => None,
    }
}

/// The string at `index`, unless that is null or `array` holds no strings.
pub fn text_at(array: &dyn Array, index: usize) -> Option<&[u8]> {
    if array.is_null(index) {
        return None;
    }
    downcast_dictionary_array! {
        array => text_at(array.values(), array.key(index)?),
        DataType::Utf8 => Some(array.as_string::<i32>().value(index).as_bytes()),
        DataType::LargeUtf8 => Some(array.as_string::<i64>().value(index).as_bytes()),
        DataType::Utf8View => Some(array.as_string_view().value(index).as_bytes()),
        DataType::Binary => Some(array.as_binary::<i32>().value(index)),
        DataType::LargeBinary => Some(array.as_binary::<i64>().value(index)),
        DataType::BinaryView => Some(array.as_binary_view().value(index)),
        _ => None,
    }
}

fn ids_in(items: &dyn Array, range: Range<usize>) -> Vec<u64> {
    downcast_integer_array! {
        items => {
            let id = |index| items.value(index).to_i64().filter(|_| items.is_valid(index));
            range.map(|index| id(index).map_or(u64::MAX, |id| id as u64)).collect()
        }
        _ => unreachable!("the column was chosen for its integers"),
    }
}
