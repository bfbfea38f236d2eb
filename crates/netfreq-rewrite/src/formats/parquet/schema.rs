//! The schema and the metadata of the new Parquet file.

use std::sync::Arc;

use arrow_ipc::convert::try_schema_from_ipc_buffer;
use arrow_ipc::writer::DictionaryTracker;
use arrow_schema::{DataType, Schema, SchemaRef};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use netfreq_read::fault::Fault;
use netfreq_read::formats::arrow;
use netfreq_read::formats::parquet::guarded;
use parquet::basic::{LogicalType, Repetition, Type as PhysicalType};
use parquet::errors::ParquetError;
use parquet::file::metadata::{FileMetaData, KeyValue};
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};

use crate::formats::arrow::{BatchEditor, schema_message};
use crate::refusal::Refusal;
use crate::task::Task;

/// Writers that start from Arrow store its schema under this key, as an IPC message in base 64.
const ARROW_SCHEMA: &str = "ARROW:schema";

pub(super) struct NewSchema {
    /// The old columns, and the annotation after them if there is one.
    pub(super) descriptor: SchemaDescriptor,
    pub(super) metadata: Option<Vec<KeyValue>>,
    /// The number of lists that enclose a string, or a list of ids.
    pub(super) depth: usize,
    /// In the column of the documents, the definition level from which an entry stands for a value
    /// with an annotation of its own, and the one from which it stands for an id.
    pub(super) value_level: i16,
    pub(super) id_level: i16,
    /// The Arrow schema of the new file, if it has one.
    arrow: Option<SchemaRef>,
}

impl NewSchema {
    /// `column` is the index of the column that holds the documents.
    pub(super) fn new(task: &Task<'_>, old: &FileMetaData, column: usize) -> Result<Self, Fault> {
        let has_ids = task.setting.options.chosen_unit().is_token();
        let depth =
            old.schema_descr().column(column).max_rep_level() as usize - usize::from(has_ids);
        let mut root = old.schema_descr().root_schema_ptr();
        if let Some(name) = task.annotation() {
            if root.get_fields().iter().any(|field| field.name() == name) {
                let refusal = Refusal::ColumnTaken {
                    path: task.original.path.clone(),
                    name: name.to_owned(),
                };
                return Err(Fault::Fatal(refusal.into()));
            }
            root = guarded(|| {
                let mut fields = root.get_fields().to_vec();
                fields.push(lists_of_integers(name, annotation_lists(depth))?);
                Ok(Type::group_type_builder(root.name()).with_fields(fields).build()?.into())
            })?;
        }
        let (mut metadata, mut arrow) = (old.key_value_metadata().cloned(), None);
        if let Some(pairs) = &mut metadata
            && let Some(index) = pairs.iter().position(|pair| pair.key == ARROW_SCHEMA)
        {
            arrow = decoded(&pairs[index]);
            // Parquet's own text column can hold anything, even if Arrow calls it a dictionary.
            if has_ids || task.annotation().is_some() {
                let new = arrow
                    .as_ref()
                    .and_then(|old| BatchEditor::new(task, old).ok()?.new_schema().ok());
                match &new {
                    Some(new) if Some(new) == arrow.as_ref() => {}
                    Some(new) => pairs[index].value = Some(encoded(new)),
                    None => drop(pairs.remove(index)),
                }
                arrow = new;
            }
        }
        let descriptor = SchemaDescriptor::new(root);
        let value_level = level_in_lists(&descriptor, column, depth.min(1));
        let id_level = level_in_lists(&descriptor, column, depth + 1);
        Ok(Self { descriptor, metadata, depth, value_level, id_level, arrow })
    }

    /// Whether a column may have lists that are cut with the ids. Those that Arrow's schema still gives
    /// a fixed size, such as embeddings, have the length of some ids only by chance.
    pub(super) fn may_have_parallel_lists(&self, column: usize) -> bool {
        let column = self.descriptor.column(column);
        let (path, mut lists) = (column.path().parts(), 0);
        let field = self.arrow.as_ref().and_then(|schema| schema.field_with_name(&path[0]).ok());
        let (mut kind, mut names) = (field.map(|field| field.data_type()), path[1..].iter());
        while let Some(outer) = kind {
            kind = match outer {
                DataType::FixedSizeList(..) | DataType::Map(..) if lists == self.depth => {
                    return false;
                }
                DataType::List(item)
                | DataType::LargeList(item)
                | DataType::FixedSizeList(item, _) => {
                    lists += 1;
                    Some(item.data_type()).filter(|_| lists <= self.depth)
                }
                DataType::Struct(fields) => {
                    names.find_map(|name| fields.find(name)).map(|(_, field)| field.data_type())
                }
                _ => None,
            };
        }
        column.max_rep_level() as usize > self.depth
    }

    /// The definition level from which an entry of a column is in an element of a list that
    /// [`depth`](Self::depth) others enclose.
    pub(super) fn element_level(&self, column: usize) -> i16 {
        level_in_lists(&self.descriptor, column, self.depth + 1)
    }
}

/// The definition level from which an entry of a column is inside `lists` nested lists.
fn level_in_lists(schema: &SchemaDescriptor, column: usize, mut lists: usize) -> i16 {
    let (mut node, mut level) = (schema.root_schema(), 0);
    for name in schema.column(column).path().parts() {
        let field = node.get_fields().iter().find(|field| field.name() == name);
        let Some(field) = field.filter(|_| lists > 0) else { break };
        let repetition = field.get_basic_info().repetition();
        level += i16::from(repetition != Repetition::REQUIRED);
        lists -= usize::from(repetition == Repetition::REPEATED);
        node = field;
    }
    level
}

/// An annotation is a list of pairs, or one such list for each value if a row has several.
fn annotation_lists(depth: usize) -> usize {
    2 + usize::from(depth > 0)
}

/// A field of integers in `lists` nested lists. Every level is optional, as Arrow's are by default.
fn lists_of_integers(name: &str, lists: usize) -> Result<TypePtr, ParquetError> {
    if lists == 0 {
        let integer = Type::primitive_type_builder(name, PhysicalType::INT64);
        return Ok(integer.with_repetition(Repetition::OPTIONAL).build()?.into());
    }
    let repeated = Type::group_type_builder("list")
        .with_repetition(Repetition::REPEATED)
        .with_fields(vec![lists_of_integers("item", lists - 1)?]);
    let list = Type::group_type_builder(name)
        .with_repetition(Repetition::OPTIONAL)
        .with_logical_type(Some(LogicalType::List))
        .with_fields(vec![repeated.build()?.into()]);
    Ok(list.build()?.into())
}

fn decoded(pair: &KeyValue) -> Option<SchemaRef> {
    let message = STANDARD.decode(pair.value.as_ref()?).ok()?;
    arrow::guarded(|| try_schema_from_ipc_buffer(&message)).ok().map(Arc::new)
}

fn encoded(schema: &Schema) -> String {
    STANDARD.encode(schema_message(schema, &mut DictionaryTracker::new(false)))
}
