//! Writes typed columns as a Parquet file.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use crate::batch::Values;
use crate::column::{Field, ValueType};

/// A row group ends after the row that takes it to this many bytes or rows. So the file does not
/// depend on how the rows were divided into batches.
const GROUP_BYTES: usize = 4 << 20;
const GROUP_ROWS: usize = 1 << 17;

/// The number of values that are handed to the encoder at one time.
const STEP: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct ParquetFile {
    /// It writes to a vector, which is moved to the output after each row group.
    file: SerializedFileWriter<Vec<u8>>,
    group: Vec<Pending>,
    rows: usize,
    bytes: usize,
}

/// One column of the row group that is being collected.
#[derive(Debug)]
enum Pending {
    Integers(Vec<i64>),
    Reals(Vec<f64>),
    /// The strings one after another, and where each ends.
    Bytes(Vec<u8>, Vec<usize>),
    Ids(Vec<u32>, Vec<usize>),
}

impl ParquetFile {
    pub(super) fn new(fields: &[Field]) -> io::Result<Self> {
        let declare = |Field { name, value_type }: &Field| match value_type {
            ValueType::Integer => format!("required int64 {name};"),
            ValueType::Real => format!("required double {name};"),
            ValueType::Text => format!("required binary {name} (STRING);"),
            ValueType::Bytes => format!("required binary {name};"),
            ValueType::Ids => format!(
                "required group {name} (LIST) {{ repeated group list {{ optional int32 element \
                 (INTEGER(32,false)); }} }}"
            ),
        };
        let empty = |field: &Field| match field.value_type {
            ValueType::Integer => Pending::Integers(Vec::new()),
            ValueType::Real => Pending::Reals(Vec::new()),
            ValueType::Text | ValueType::Bytes => Pending::Bytes(Vec::new(), Vec::new()),
            ValueType::Ids => Pending::Ids(Vec::new(), Vec::new()),
        };
        let group = fields.iter().map(empty).collect();
        let fields: String = fields.iter().map(declare).collect();
        let schema = parse_message_type(&format!("message netfreq {{ {fields} }}"))?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_created_by("netfreq".to_owned())
            // Result strings rarely repeat, so a dictionary would not help.
            .set_column_dictionary_enabled("string".into(), false);
        let file =
            SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))?;
        Ok(Self { file, group, rows: 0, bytes: 0 })
    }

    pub(super) fn push(
        &mut self,
        len: usize,
        columns: &[Values],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for row in 0..len {
            for (pending, values) in self.group.iter_mut().zip(columns) {
                self.bytes += pending.push(values, row);
            }
            self.rows += 1;
            if self.bytes >= GROUP_BYTES || self.rows >= GROUP_ROWS {
                self.write_group()?;
                out.write_all(&std::mem::take(self.file.inner_mut()))?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.rows > 0 {
            self.write_group()?;
        }
        out.write_all(&self.file.into_inner()?)
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        for pending in &mut self.group {
            let mut column = group.next_column()?.expect("the schema has the same columns");
            pending.drain_into(&mut column)?;
            column.close()?;
        }
        (self.rows, self.bytes) = (0, 0);
        group.close().map(drop)
    }
}

impl Pending {
    /// Appends one of `values`, and returns its size in bytes.
    #[inline]
    fn push(&mut self, values: &Values, row: usize) -> usize {
        fn append<T: Copy>(string: &[T], items: &mut Vec<T>, ends: &mut Vec<usize>) -> usize {
            items.extend_from_slice(string);
            ends.push(items.len());
            size_of_val(string)
        }
        match (self, values) {
            (Self::Integers(all), Values::Integers(new)) => all.push(new[row] as i64),
            // Adding zero turns -0 into 0.
            (Self::Reals(all), Values::Reals(new)) => all.push(new[row] + 0.0),
            (Self::Bytes(all, ends), Values::Text(new)) => {
                return append(new[row].as_bytes(), all, ends);
            }
            (Self::Bytes(all, ends), Values::Bytes(new)) => return append(&new[row], all, ends),
            (Self::Ids(all, ends), Values::Ids(new)) => return append(&new[row], all, ends),
            _ => panic!("a batch does not have the writer's columns"),
        }
        size_of::<u64>()
    }

    fn drain_into(&mut self, column: &mut SerializedColumnWriter<'_>) -> Result<()> {
        match self {
            Self::Integers(numbers) => write_all::<Int64Type>(numbers.drain(..), column),
            Self::Reals(numbers) => write_all::<DoubleType>(numbers.drain(..), column),
            Self::Bytes(bytes, ends) => {
                let (bytes, mut start) = (bytes::Bytes::from(std::mem::take(bytes)), 0);
                let string =
                    |end| ByteArray::from(bytes.slice(std::mem::replace(&mut start, end)..end));
                write_all::<ByteArrayType>(ends.drain(..).map(string), column)
            }
            Self::Ids(ids, ends) => {
                // Definition level 0 is an empty list and 2 is an id. Repetition level 0 begins a list.
                let (mut definitions, mut repetitions, mut start) = (Vec::new(), Vec::new(), 0);
                for end in ends.drain(..) {
                    let len = end - std::mem::replace(&mut start, end);
                    definitions
                        .resize(definitions.len() + len.max(1), if len == 0 { 0 } else { 2 });
                    repetitions.push(0);
                    repetitions.resize(definitions.len(), 1);
                }
                let ids = Vec::from_iter(ids.drain(..).map(|id| id as i32));
                let writer = column.typed::<Int32Type>();
                writer.write_batch(&ids, Some(&definitions), Some(&repetitions)).map(drop)
            }
        }
    }
}

fn write_all<D: DataType>(
    mut values: impl ExactSizeIterator<Item = D::T>,
    column: &mut SerializedColumnWriter<'_>,
) -> Result<()> {
    while values.len() > 0 {
        column.typed::<D>().write_batch(&Vec::from_iter(values.by_ref().take(STEP)), None, None)?;
    }
    Ok(())
}
