//! From rows to Arrow columns.

use std::fmt::Write;
use std::sync::Arc;

use arrow_array::builder::{
    LargeBinaryBuilder, LargeListBuilder, LargeStringBuilder, UInt32Builder,
};
use arrow_array::{ArrayRef, Float64Array, Int64Array, LargeStringArray, RecordBatch};
use arrow_schema::{Field, Schema, SchemaRef};
use netfreq::io::{Address, Column, Extract};
use netfreq::{Corpus, Locus, Row, Score, Unit};
use pyo3::prelude::*;

use crate::error::exception;

/// What is known of each of some rows besides, or nothing if no column needs it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Details<'a> {
    pub sources: &'a [Locus<'a>],
    pub scores: &'a [Score],
}

impl Details<'_> {
    /// Takes off those of the first rows.
    pub(crate) fn split_off(&mut self, rows: usize) -> Self {
        Self {
            sources: self.sources.split_off(..rows).unwrap_or_default(),
            scores: self.scores.split_off(..rows).unwrap_or_default(),
        }
    }
}

#[derive(Clone, Copy)]
enum Place<'a> {
    /// With its document and its offset there, if a column needs those.
    InMemory(Locus<'a>, (usize, usize)),
    OnDisk(&'a Address),
}

impl Place<'_> {
    fn document_and_offset(&self) -> (usize, usize) {
        match *self {
            Self::InMemory(_, place) => place,
            Self::OnDisk(address) => address.document_and_offset(),
        }
    }

    fn strand(&self) -> &'static str {
        match self {
            Self::InMemory(locus, _) => locus.strand(),
            Self::OnDisk(address) => address.strand(),
        }
    }

    fn write_name(&self, out: &mut impl Write) -> std::fmt::Result {
        match *self {
            Self::InMemory(locus, (document, _)) => {
                write!(out, "{}", locus.corpus().documents().name(document))
            }
            Self::OnDisk(address) => out.write_str(address.name()),
        }
    }
}

/// The columns that were asked for, of one corpus.
#[derive(Clone)]
pub(crate) struct Layout {
    corpus: Corpus,
    /// Each with whether it is about the source, and not the row itself.
    columns: Vec<(Column, bool)>,
    pub schema: SchemaRef,
}

impl Layout {
    pub(crate) fn new(corpus: &Corpus, names: &[String]) -> PyResult<Self> {
        Self::with_reference(corpus, None, names)
    }

    pub(crate) fn with_reference(
        corpus: &Corpus,
        reference: Option<&Corpus>,
        names: &[String],
    ) -> PyResult<Self> {
        Self::naming(
            corpus,
            &|is_source| has_names(reference.filter(|_| is_source).unwrap_or(corpus)),
            names,
        )
    }

    pub(crate) fn of_extracts(unit: Unit, has_names: bool, names: &[String]) -> PyResult<Self> {
        let empty =
            Corpus::from_documents(unit, [""; 0]).map_err(|error| exception(error.into()))?;
        Self::naming(&empty, &|_| has_names, names)
    }

    /// `has_names` tells that of the documents of rows, or of their sources.
    fn naming(
        corpus: &Corpus,
        has_names: &dyn Fn(bool) -> bool,
        names: &[String],
    ) -> PyResult<Self> {
        let parse = |name: &String| {
            let column = name.parse::<Column>().map_err(|error| exception(error.into()))?;
            let is_index = matches!(column, Column::Doc | Column::SourceDoc)
                && !has_names(column.is_of_source());
            Ok((if is_index { Column::DocIndex } else { column }, column.is_of_source()))
        };
        let columns = names.iter().map(parse).collect::<PyResult<Vec<_>>>()?;
        let field = |(name, &(column, _)): (&String, &(Column, bool))| {
            Field::new(name, build(corpus, column, &[], &[], &[]).data_type().clone(), true)
        };
        let schema = Schema::new(names.iter().zip(&columns).map(field).collect::<Vec<_>>());
        Ok(Self { corpus: corpus.clone(), columns, schema: Arc::new(schema) })
    }

    pub(crate) fn columns(&self) -> Vec<Column> {
        self.columns.iter().map(|&(column, _)| column).collect()
    }

    pub(crate) fn has_sources(&self) -> bool {
        self.columns.iter().any(|&(_, is_of_source)| is_of_source)
    }

    pub(crate) fn has_scores(&self) -> bool {
        self.columns.iter().any(|(column, _)| column.is_of_score())
    }

    pub(crate) fn batch(
        &self,
        rows: &[Row],
        Details { sources, scores }: Details<'_>,
    ) -> RecordBatch {
        let (corpus, columns) = (&self.corpus, &self.columns);
        let needs_place = columns.iter().any(|(column, _)| column.needs_place());
        let locate = |at: Locus<'_>| if needs_place { at.document_and_offset() } else { (0, 0) };
        let places = Vec::from_iter(
            rows.iter()
                .map(|row| Locus::of(corpus, row.range()))
                .map(|at| Place::InMemory(at, locate(at))),
        );
        let sources =
            Vec::from_iter(sources.iter().map(|&at| Place::InMemory(at, at.document_and_offset())));
        self.assemble(corpus, rows, [places, sources], (scores, 0))
    }

    pub(crate) fn extract(&self, extract: &Extract) -> RecordBatch {
        let places = [extract.places(), extract.sources()]
            .map(|all| all.iter().map(Place::OnDisk).collect());
        self.assemble(extract.strings(), extract.rows(), places, (extract.scores(), extract.at()))
    }

    fn assemble(
        &self,
        corpus: &Corpus,
        rows: &[Row],
        [places, sources]: [Vec<Place<'_>>; 2],
        (scores, at): (&[Score], u64),
    ) -> RecordBatch {
        let arrays = self.columns.iter().map(|&(column, is_of_source)| match column {
            Column::At => Arc::new(Int64Array::from_value(at as i64, rows.len())),
            _ => build(corpus, column, rows, if is_of_source { &sources } else { &places }, scores),
        });
        RecordBatch::try_new(self.schema.clone(), arrays.collect())
            .expect("the schema was made from the same columns")
    }
}

fn has_names(corpus: &Corpus) -> bool {
    let documents = corpus.documents();
    (0..documents.len()).any(|document| !documents.name(document).source().is_empty())
}

fn build(
    corpus: &Corpus,
    column: Column,
    rows: &[Row],
    places: &[Place<'_>],
    scores: &[Score],
) -> ArrayRef {
    match column {
        Column::String => strings(corpus, rows),
        Column::Doc | Column::SourceDoc => {
            let mut names = LargeStringBuilder::with_capacity(places.len(), 0);
            for place in places {
                place.write_name(&mut names).expect("it is in memory");
                names.append_value("");
            }
            Arc::new(names.finish())
        }
        _ if column.is_strand() => {
            Arc::new(LargeStringArray::from_iter_values(places.iter().map(Place::strand)))
        }
        _ if column.is_of_score() => {
            Arc::new(Float64Array::from_iter_values(scores.iter().filter_map(|s| column.real(s))))
        }
        _ => numbers(rows.iter().enumerate().map(|(index, row)| {
            let place = places.get(index).map_or((0, 0), Place::document_and_offset);
            column.number(row, place).unwrap_or(0)
        })),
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
