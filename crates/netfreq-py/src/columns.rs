//! From batches of results to Arrow record batches.

use std::sync::Arc;

use arrow_array::builder::{LargeListBuilder, UInt32Builder};
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, LargeBinaryArray, LargeStringArray, RecordBatch,
};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use netfreq::io::{Column, Extract, ResultBatch, Values};
use netfreq::{Corpus, Unit};
use netfreq_write::{Found, ValueType};
use pyo3::prelude::*;

use crate::error::exception;

/// The columns that were asked for.
#[derive(Clone)]
pub(crate) struct Layout {
    pub columns: Vec<Column>,
    pub schema: SchemaRef,
    /// The indexes of the columns that give a document's number, as the documents have no names.
    numbered: Vec<usize>,
}

pub(crate) fn parse_columns(names: &[String]) -> PyResult<Vec<Column>> {
    names
        .iter()
        .map(|name| name.parse::<Column>().map_err(|error| exception(error.into())))
        .collect()
}

impl Layout {
    /// For the results of `corpus`, whose sources are in the `references` if there are any.
    pub(crate) fn of_corpus(
        corpus: &Corpus,
        references: &[&Corpus],
        names: &[String],
    ) -> PyResult<Self> {
        let is_named = |corpus: &&Corpus| {
            let documents = corpus.documents();
            (0..documents.len()).any(|document| !documents.name(document).source().is_empty())
        };
        let has_names = |column: Column| match references {
            [_, ..] if column.is_of_source() => references.iter().any(is_named),
            _ => is_named(&corpus),
        };
        Self::new(corpus.unit(), has_names, names)
    }

    /// `has_names` tells whether the documents of a column have names.
    pub(crate) fn new(
        unit: Unit,
        has_names: impl Fn(Column) -> bool,
        names: &[String],
    ) -> PyResult<Self> {
        let columns = parse_columns(names)?;
        let is_numbered = |&index: &usize| {
            matches!(columns[index], Column::Doc | Column::SourceDoc) && !has_names(columns[index])
        };
        let numbered = Vec::from_iter((0..columns.len()).filter(is_numbered));
        let mut fields = Vec::new();
        for (index, field) in Column::fields(&columns, unit).into_iter().enumerate() {
            let data_type = match field.value_type {
                _ if numbered.contains(&index) => DataType::Int64,
                ValueType::Integer => DataType::Int64,
                ValueType::Real => DataType::Float64,
                ValueType::Text => DataType::LargeUtf8,
                ValueType::Bytes => DataType::LargeBinary,
                ValueType::Ids => DataType::new_large_list(DataType::UInt32, true),
            };
            fields.push(Field::new(field.name, data_type, true));
        }
        let schema = Schema::new(fields).into();
        Ok(Self { columns, schema, numbered })
    }

    pub(crate) fn convert(&self, mut batch: ResultBatch) -> RecordBatch {
        self.numbered.iter().for_each(|&column| batch.number_documents(column));
        let arrays = batch.into_columns().into_iter().map(to_array).collect();
        RecordBatch::try_new(self.schema.clone(), arrays)
            .expect("the schema was made from the same columns")
    }

    pub(crate) fn convert_extract(&self, extract: &Extract) -> RecordBatch {
        self.convert(ResultBatch::new(Found::of_extract(extract), &self.columns))
    }
}

fn to_array(values: Values) -> ArrayRef {
    match values {
        // An item that was not found has no source.
        Values::Integers(numbers) if numbers.contains(&u64::MAX) => Arc::new(
            Int64Array::from_iter(numbers.into_iter().map(|number| i64::try_from(number).ok())),
        ),
        // Unsigned columns would wrap or turn to floats in pandas's arithmetic.
        Values::Integers(numbers) => {
            Arc::new(Int64Array::from_iter_values(numbers.into_iter().map(|number| number as i64)))
        }
        Values::Reals(numbers) => Arc::new(Float64Array::from(numbers)),
        Values::Text(strings) => Arc::new(LargeStringArray::from_iter_values(strings)),
        Values::Bytes(strings) => Arc::new(LargeBinaryArray::from_iter_values(strings)),
        Values::Ids(strings) => {
            let mut lists = LargeListBuilder::with_capacity(UInt32Builder::new(), strings.len());
            strings.into_iter().for_each(|ids| lists.append_value(ids.into_iter().map(Some)));
            Arc::new(lists.finish())
        }
        other => unreachable!("{other:?} has no Arrow type"),
    }
}
