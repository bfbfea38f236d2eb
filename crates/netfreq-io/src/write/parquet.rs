//! Turns tab-separated lines into the typed columns of a Parquet file.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use super::column::CellType;
use crate::escape::unescape;

/// A row group ends after the line that takes it to either of these.
const GROUP_LEN: usize = 4 << 20;
const GROUP_ROWS: usize = 1 << 17;

/// Values that are handed to the encoder at one time.
const BATCH: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct ParquetFile {
    /// What it writes is taken out of its vector after each row group.
    file: SerializedFileWriter<Vec<u8>>,
    types: Vec<CellType>,
    lines: Vec<u8>,
    /// Where each whole cell of `lines` ends.
    cell_ends: Vec<usize>,
}

impl ParquetFile {
    /// The names must need no escaping.
    pub(super) fn new(names: &[String], types: Vec<CellType>) -> io::Result<Self> {
        let field = |(name, cell_type): (&String, &CellType)| match cell_type {
            CellType::Number => format!("required int64 {name};"),
            CellType::Real => format!("required double {name};"),
            CellType::Text => format!("required binary {name} (STRING);"),
            CellType::Bytes => format!("required binary {name};"),
            CellType::Ids => format!(
                "required group {name} (LIST) {{ repeated group list {{ optional int32 element \
                 (INTEGER(32,false)); }} }}"
            ),
        };
        let fields: String = names.iter().zip(&types).map(field).collect();
        let schema = parse_message_type(&format!("message netfreq {{ {fields} }}"))?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_created_by("netfreq".to_owned())
            // Strings hardly repeat.
            .set_column_dictionary_enabled("string".into(), false);
        let file =
            SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))?;
        Ok(Self { file, types, lines: Vec::new(), cell_ends: Vec::new() })
    }

    /// Takes lines, the last of which may go on in the next call.
    pub(super) fn push(&mut self, mut lines: &[u8], out: &mut dyn Write) -> io::Result<()> {
        while !lines.is_empty() {
            let (before, mut taken) = (self.lines.len(), lines.len());
            let mut is_full = false;
            for end in memchr::memchr2_iter(b'\t', b'\n', lines) {
                self.cell_ends.push(before + end);
                let has_enough = before + end >= GROUP_LEN
                    || self.cell_ends.len() >= GROUP_ROWS * self.types.len();
                if lines[end] == b'\n' && has_enough {
                    (taken, is_full) = (end + 1, true);
                    break;
                }
            }
            self.lines.extend_from_slice(&lines[..taken]);
            lines = &lines[taken..];
            if is_full {
                self.write_group()?;
                out.write_all(&std::mem::take(self.file.inner_mut()))?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        if !self.cell_ends.is_empty() && !self.types.is_empty() {
            self.write_group()?;
        }
        out.write_all(&self.file.into_inner()?)
    }

    fn write_group(&mut self) -> Result<()> {
        let (lines, ends) = (Bytes::from(std::mem::take(&mut self.lines)), &self.cell_ends);
        let mut group = self.file.next_row_group()?;
        for (index, &cell_type) in self.types.iter().enumerate() {
            let mut column = group.next_column()?.expect("the schema was made from the types");
            let start_of = |cell: usize| cell.checked_sub(1).map_or(0, |before| ends[before] + 1);
            let mut cells = (index..ends.len())
                .step_by(self.types.len())
                .map(|cell| start_of(cell)..ends[cell])
                .peekable();
            while cells.peek().is_some() {
                write_cells(&mut column, cell_type, &lines, cells.by_ref().take(BATCH))?;
            }
            column.close()?;
        }
        self.cell_ends.clear();
        group.close().map(drop)
    }
}

fn write_cells(
    column: &mut SerializedColumnWriter<'_>,
    cell_type: CellType,
    lines: &Bytes,
    cells: impl Iterator<Item = Range<usize>>,
) -> Result<usize> {
    let unescaped = |cell| unescape(&lines[cell]).expect("the formatter has escaped it");
    match cell_type {
        CellType::Number => {
            let add =
                |sum: i64, digit: &u8| sum.wrapping_mul(10).wrapping_add((digit - b'0').into());
            let numbers: Vec<i64> = cells.map(|cell| lines[cell].iter().fold(0, add)).collect();
            column.typed::<Int64Type>().write_batch(&numbers, None, None)
        }
        CellType::Real => {
            let parse = |cell| String::from_utf8_lossy(&lines[cell]).parse().unwrap_or(f64::NAN);
            let numbers: Vec<f64> = cells.map(parse).collect();
            column.typed::<DoubleType>().write_batch(&numbers, None, None)
        }
        CellType::Text | CellType::Bytes => {
            let string = |cell: Range<usize>| match unescaped(cell.clone()) {
                Cow::Borrowed(_) => ByteArray::from(lines.slice(cell)),
                Cow::Owned(bytes) => bytes.into(),
            };
            column.typed::<ByteArrayType>().write_batch(
                &Vec::from_iter(cells.map(string)),
                None,
                None,
            )
        }
        CellType::Ids => {
            // An entry is defined to level 0 in an empty list, 1 if it is null, and 2 for an id.
            let (mut ids, mut definitions, mut repetitions) = (Vec::new(), Vec::new(), Vec::new());
            for cell in cells {
                let entries = definitions.len();
                for decimal in String::from_utf8_lossy(&unescaped(cell)).split_whitespace() {
                    let id = decimal.parse::<u32>().ok();
                    ids.extend(id.map(|id| id as i32));
                    definitions.push(1 + i16::from(id.is_some()));
                }
                definitions.resize(definitions.len().max(entries + 1), 0);
                repetitions.push(0);
                repetitions.resize(definitions.len(), 1);
            }
            column.typed::<Int32Type>().write_batch(&ids, Some(&definitions), Some(&repetitions))
        }
    }
}
