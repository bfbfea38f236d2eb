//! Writes formatted batches in order, after the header.

#[cfg(feature = "parquet")]
mod parquet;
mod table;

use std::io::{self, Write};

use self::table::Table;
use crate::batch::ResultBatch;
use crate::buffer::Buffer;
use crate::column::Field;
use crate::format::Format;
use crate::formatter::{Formatted, FormattedRows, Formatter};

/// Writes results in order, after their header. Call [`finish`](Self::finish) at the end.
///
/// It writes large pieces, so `W` needs no buffer. Nothing is written before the first result, so a
/// run that fails early leaves its output empty.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    formatter: Formatter,
    has_header: bool,
    has_bom: bool,
    width: usize,
    /// `None` before the first result.
    encoder: Option<Encoder>,
}

/// The last step before the output, for the formats that need to see many rows at once.
#[derive(Debug)]
enum Encoder {
    Direct,
    Table(Table),
    #[cfg(feature = "parquet")]
    Parquet(Box<parquet::ParquetFile>),
}

#[doc(hidden)]
impl<W: Write> Writer<W> {
    pub fn new(out: W, formatter: Formatter) -> Self {
        Self { out, formatter, has_header: true, has_bom: false, width: usize::MAX, encoder: None }
    }

    pub fn formatter(&self) -> &Formatter {
        &self.formatter
    }

    /// Makes a table shorten its text cells, so that its lines fit this many terminal columns.
    #[must_use]
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// Formats and writes a batch on the calling thread.
    pub fn push(&mut self, batch: ResultBatch) -> io::Result<()> {
        self.push_formatted(self.formatter.format(batch))
    }

    /// Writes what this writer's formatter, or a clone of it, has formatted.
    pub fn push_formatted(&mut self, rows: FormattedRows) -> io::Result<()> {
        match rows.0 {
            Formatted::Lines(mut lines) => self.drain(&mut lines),
            Formatted::FirstLines { mut lines, mut done, batch } => {
                let formatter = self.formatter.clone();
                let layout = formatter.layout.as_ref().expect("it has made lines");
                formatter.push_lines(layout, &batch, &mut done, &mut lines, &mut |full| {
                    self.drain(full)
                })?;
                self.drain(&mut lines)
            }
            #[cfg(not(feature = "parquet"))]
            Formatted::Columns { .. } => self.begin(),
            #[cfg(feature = "parquet")]
            Formatted::Columns { len, columns } => {
                self.begin()?;
                if let Some(Encoder::Parquet(file)) = &mut self.encoder {
                    file.push(len, &columns, &mut self.out)?;
                }
                Ok(())
            }
        }
    }
}

impl<W: Write> Writer<W> {
    /// Writes a whole file of numbers, under column names that need no escaping.
    ///
    /// # Errors
    /// If `out` fails.
    ///
    /// # Panics
    /// If a row does not have one number for each name.
    pub fn write_numbers<R: AsRef<[u64]>>(
        out: W,
        format: Format,
        names: &[&str],
        header: bool,
        rows: impl IntoIterator<Item = R>,
    ) -> io::Result<W> {
        let fields = names.iter().map(|name| Field::integer(name)).collect();
        let mut writer = Self::new(out, Formatter::new(format, fields)).header(header);
        let mut rows = rows.into_iter().peekable();
        while rows.peek().is_some() {
            let some = Vec::from_iter(rows.by_ref().take(1 << 12));
            writer.push(ResultBatch::of_integers(&some, names.len()))?;
        }
        writer.finish()
    }

    /// Whether to write the header line, if the format has one. It is written by default.
    #[must_use]
    pub fn header(self, yes: bool) -> Self {
        Self { has_header: self.has_header && yes, ..self }
    }

    /// Whether to begin CSV with a byte-order mark, which Excel needs to recognize UTF-8.
    #[must_use]
    pub fn bom(self, yes: bool) -> Self {
        Self { has_bom: yes, ..self }
    }

    /// Writes what comes before the first result, unless that has been done.
    fn begin(&mut self) -> io::Result<()> {
        if self.encoder.is_some() {
            return Ok(());
        }
        let Formatter { format, fields, layout, .. } = self.formatter.clone();
        self.encoder = Some(match format {
            Format::Table => Encoder::Table(Table::new(&fields, self.width)),
            #[cfg(feature = "parquet")]
            Format::Parquet => Encoder::Parquet(parquet::ParquetFile::new(&fields)?.into()),
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => {
                let problem = "Parquet needs a build with the Cargo feature `parquet`";
                return Err(io::Error::new(io::ErrorKind::Unsupported, problem));
            }
            _ => Encoder::Direct,
        });
        if self.has_bom && format == Format::Csv {
            self.write_lines("\u{FEFF}".as_bytes())?;
        }
        match layout {
            Some(layout) if self.has_header && format.has_header() => {
                self.write_lines(layout.header.as_bytes())
            }
            _ => Ok(()),
        }
    }

    fn drain(&mut self, lines: &mut Buffer) -> io::Result<()> {
        self.begin()?;
        self.write_lines(lines.as_slice())?;
        lines.truncate(0);
        Ok(())
    }

    fn write_lines(&mut self, lines: &[u8]) -> io::Result<()> {
        match &mut self.encoder {
            Some(Encoder::Table(table)) => table.push(lines, &mut self.out),
            _ => self.out.write_all(lines),
        }
    }

    /// Writes all lines so far, for a reader who is waiting for them. A table then has to guess how
    /// wide later lines will be.
    ///
    /// # Errors
    /// If `W` fails.
    pub fn flush(&mut self) -> io::Result<()> {
        if let Some(Encoder::Table(table)) = &mut self.encoder {
            table.widen();
            table.flush(&mut self.out)?;
        }
        self.out.flush()
    }

    /// Writes what is left, and the header if there were no lines.
    ///
    /// # Errors
    /// If `W` fails.
    pub fn finish(mut self) -> io::Result<W> {
        self.begin()?;
        match self.encoder {
            Some(Encoder::Table(mut table)) => table.flush(&mut self.out)?,
            #[cfg(feature = "parquet")]
            Some(Encoder::Parquet(file)) => file.finish(&mut self.out)?,
            _ => {}
        }
        self.out.flush()?;
        Ok(self.out)
    }
}
