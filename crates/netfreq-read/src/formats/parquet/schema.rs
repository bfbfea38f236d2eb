//! Lists the columns of a Parquet file, as paths that the option `field` accepts.

use parquet::basic::{ConvertedType, LogicalType, Repetition, Type as PhysicalType};
use parquet::schema::types::{SchemaDescriptor, Type};

use crate::formats::columns::Leaf;

/// Each column that holds values, in the file's order.
pub(super) fn leaves(schema: &SchemaDescriptor) -> Vec<Leaf> {
    let mut paths = Vec::new();
    for field in schema.root_schema().get_fields() {
        visit(field, field.name().to_owned(), &mut paths);
    }
    let leaf = |(index, path)| {
        let column = schema.column(index);
        // Arrow writes a column that has only nulls as integers of an unknown logical type.
        let holds_text = column.physical_type() == PhysicalType::BYTE_ARRAY
            || column.logical_type_ref() == Some(&LogicalType::Unknown);
        let holds_integers =
            matches!(column.physical_type(), PhysicalType::INT32 | PhysicalType::INT64);
        let root = schema.get_column_root(index).name().to_owned();
        Leaf { path, root, holds_text, holds_integers, is_in_list: column.max_rep_level() > 0 }
    };
    (0..schema.num_columns()).zip(paths).map(leaf).collect()
}

fn visit(node: &Type, mut path: String, paths: &mut Vec<String>) {
    if is_repeated(node) {
        path.push_str("[]");
    }
    if node.is_primitive() {
        return paths.push(path);
    }
    let info = node.get_basic_info();
    let is_list = info.converted_type() == ConvertedType::LIST
        || info.logical_type_ref() == Some(&LogicalType::List);
    match node.get_fields() {
        // A list is a repeated group around each element. Old writers left that group out.
        [group] if is_list && is_repeated(group) => match wrapped_element(group) {
            Some(element) => visit(element, path + "[]", paths),
            None => visit(group, path, paths),
        },
        fields => {
            fields.iter().for_each(|field| visit(field, format!("{path}.{}", field.name()), paths))
        }
    }
}

fn is_repeated(node: &Type) -> bool {
    let info = node.get_basic_info();
    info.has_repetition() && info.repetition() == Repetition::REPEATED
}

fn wrapped_element(group: &Type) -> Option<&Type> {
    let is_element_itself =
        group.is_primitive() || group.name() == "array" || group.name().ends_with("_tuple");
    match (!is_element_itself).then(|| group.get_fields())? {
        [element] => Some(element),
        _ => None,
    }
}
