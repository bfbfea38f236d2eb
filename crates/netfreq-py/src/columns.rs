//! From rows to Arrow columns.

use std::fmt::Write;
use std::sync::Arc;

use arrow_array::builder::{
    LargeBinaryBuilder, LargeListBuilder, LargeStringBuilder, UInt32Builder,
};
use arrow_array::{ArrayRef, Int64Array, RecordBatch};
use arrow_schema::{Field, Schema, SchemaRef};
use netfreq::io::Column;
use netfreq::{Corpus, Row, Unit};
use pyo3::prelude::*;

use crate::error::exception;

/// The columns that were asked for, of one corpus.
#[derive(Clone)]
pub(crate) struct Layout {
    corpus: Corpus,
    columns: Vec<Column>,
    pub schema: SchemaRef,
}

impl Layout {
    pub(crate) fn new(corpus: &Corpus, names: &[String]) -> PyResult<Self> {
        let documents = corpus.documents();
        let has_names = || (0..documents.len()).any(|d| !documents.name(d).source().is_empty());
        let parse = |name: &String| match name.parse::<Column>() {
            Ok(Column::Doc) if !has_names() => Ok(Column::DocIndex),
            parsed => parsed.map_err(|error| exception(error.into())),
        };
        let columns = names.iter().map(parse).collect::<PyResult<Vec<_>>>()?;
        let field = |(name, &column): (&String, &Column)| {
            Field::new(name, build(corpus, column, &[], &[]).data_type().clone(), true)
        };
        let schema = Schema::new(names.iter().zip(&columns).map(field).collect::<Vec<_>>());
        Ok(Self { corpus: corpus.clone(), columns, schema: Arc::new(schema) })
    }

    pub(crate) fn batch(&self, rows: &[Row]) -> RecordBatch {
        let needs_place = self.columns.iter().any(|column| column.needs_place());
        let locate = |row: &Row| needs_place.then(|| self.corpus.documents().locate(row.start()));
        let places: Vec<_> = rows.iter().map(|row| locate(row).unwrap_or_default()).collect();
        let arrays = self.columns.iter().map(|&column| build(&self.corpus, column, rows, &places));
        RecordBatch::try_new(self.schema.clone(), arrays.collect())
            .expect("the schema was made from the same columns")
    }
}

/// `places` are the document and the offset of each row.
fn build(corpus: &Corpus, column: Column, rows: &[Row], places: &[(usize, usize)]) -> ArrayRef {
    match column {
        Column::String => strings(corpus, rows),
        Column::Doc => {
            let mut names = LargeStringBuilder::with_capacity(places.len(), 0);
            for &(document, _) in places {
                write!(names, "{}", corpus.documents().name(document)).expect("it is in memory");
                names.append_value("");
            }
            Arc::new(names.finish())
        }
        _ => numbers(
            rows.iter().zip(places).map(|(row, &place)| column.number(row, place).unwrap_or(0)),
        ),
    }
}

/// Signed, as unsigned columns wrap or turn to floats in pandas's arithmetic.
fn numbers(values: impl Iterator<Item = usize>) -> ArrayRef {
    Arc::new(Int64Array::from(values.map(|value| value as i64).collect::<Vec<_>>()))
}

fn strings(corpus: &Corpus, rows: &[Row]) -> ArrayRef {
    let alphabet = corpus.alphabet();
    let values = |row: &Row| corpus.codes(row.range()).map(|c| alphabet.value(c).unwrap_or(0));
    let symbols = rows.iter().map(Row::len).sum();
    // The strings lie all over the text. Touching each first overlaps their cache misses.
    std::hint::black_box(rows.iter().filter_map(|r| corpus.codes(r.range()).next()).sum::<usize>());
    match corpus.unit() {
        Unit::Byte => {
            let mut column = LargeBinaryBuilder::with_capacity(rows.len(), symbols);
            let mut bytes = Vec::new();
            for row in rows {
                bytes.clear();
                bytes.extend(values(row).map(|value| value as u8));
                column.append_value(&bytes);
            }
            Arc::new(column.finish())
        }
        unit if unit.is_token() => {
            let ids = UInt32Builder::with_capacity(symbols);
            let mut column = LargeListBuilder::with_capacity(ids, rows.len());
            rows.iter().for_each(|row| column.append_value(values(row).map(Some)));
            Arc::new(column.finish())
        }
        _ => {
            let mut column = LargeStringBuilder::with_capacity(rows.len(), symbols);
            rows.iter().for_each(|row| column.append_value(corpus.string(row.range())));
            Arc::new(column.finish())
        }
    }
}
