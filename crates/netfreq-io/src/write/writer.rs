//! Puts lines out in order, after their header.

use std::io::{self, Write};

use super::buffer::Buffer;
use super::column::CellType;
use super::format::Format;
use super::layout::Layout;
use super::table::Table;

/// Puts lines out in order, after their header. Call [`finish`](Self::finish) at the end.
///
/// It writes large pieces, so `W` needs no buffer. Nothing is written before the first line, so a
/// run that fails early leaves its output empty.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    layout: Layout,
    types: Vec<CellType>,
    has_header: bool,
    has_bom: bool,
    width: usize,
    /// `None` before the first line.
    encoder: Option<Encoder>,
}

/// What becomes of the lines.
#[derive(Debug)]
enum Encoder {
    AsTheyAre,
    Table(Table),
    #[cfg(feature = "parquet")]
    Parquet(Box<super::parquet::ParquetFile>),
}

impl<W: Write> Writer<W> {
    pub(super) fn new(out: W, layout: &Layout, types: Vec<CellType>) -> Self {
        Self {
            out,
            layout: layout.clone(),
            types,
            has_header: true,
            has_bom: false,
            width: usize::MAX,
            encoder: None,
        }
    }

    /// A writer for rows of numbers, under column names that need no escaping.
    #[doc(hidden)]
    pub fn for_numbers(out: W, format: Format, names: &[&str]) -> Self {
        Self::new(out, &Layout::new(format, names), vec![CellType::Number; names.len()])
    }

    /// Writes rows of numbers to a writer [`for_numbers`](Self::for_numbers).
    ///
    /// # Errors
    /// If `W` fails.
    ///
    /// # Panics
    /// If a row has not one number for each name.
    #[doc(hidden)]
    pub fn push_numbers<R: AsRef<[u64]>>(
        &mut self,
        rows: impl IntoIterator<Item = R>,
    ) -> io::Result<()> {
        let mut lines = Buffer::default();
        for row in rows {
            assert_eq!(row.as_ref().len(), self.types.len(), "each column needs one number");
            for (prefix, &number) in self.layout.prefixes.iter().zip(row.as_ref()) {
                prefix.push_to(&mut lines);
                lines.push_number(number);
            }
            self.layout.line_end.push_to(&mut lines);
            if lines.len() >= 1 << 16 {
                self.drain(&mut lines)?;
            }
        }
        self.drain(&mut lines)
    }

    /// Writes a whole file of numbers: see [`for_numbers`](Self::for_numbers).
    ///
    /// # Errors
    /// If `out` fails.
    ///
    /// # Panics
    /// If a row has not one number for each name.
    pub fn write_numbers<R: AsRef<[u64]>>(
        out: W,
        format: Format,
        names: &[&str],
        header: bool,
        rows: impl IntoIterator<Item = R>,
    ) -> io::Result<W> {
        let mut writer = Self::for_numbers(out, format, names).header(header);
        writer.push_numbers(rows)?;
        writer.finish()
    }

    /// Whether to write the header line, if the format has one. The default is to.
    #[must_use]
    pub fn header(self, yes: bool) -> Self {
        Self { has_header: self.has_header && yes, ..self }
    }

    /// Whether to begin CSV with the byte-order mark by which Excel knows UTF-8.
    #[must_use]
    pub fn bom(self, yes: bool) -> Self {
        Self { has_bom: yes, ..self }
    }

    /// Has a table shorten its texts, so that its lines take at most this many terminal columns.
    #[must_use]
    #[doc(hidden)]
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    fn begin(&mut self) -> io::Result<()> {
        self.encoder = Some(match self.layout.format {
            Format::Table => {
                let is_text = self
                    .types
                    .iter()
                    .map(|kind| !matches!(kind, CellType::Number | CellType::Real));
                Encoder::Table(Table::new(is_text.collect(), self.width))
            }
            #[cfg(feature = "parquet")]
            Format::Parquet => {
                let file =
                    super::parquet::ParquetFile::new(&self.layout.names, self.types.clone())?;
                Encoder::Parquet(file.into())
            }
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => {
                let problem = "Parquet needs a build with the Cargo feature `parquet`";
                return Err(io::Error::new(io::ErrorKind::Unsupported, problem));
            }
            _ => Encoder::AsTheyAre,
        });
        if self.has_bom && self.layout.format == Format::Csv {
            self.write("\u{FEFF}".as_bytes())?;
        }
        let header = self.layout.header().filter(|_| self.has_header);
        header.map_or(Ok(()), |header| self.write(header.as_bytes()))
    }

    pub(super) fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        match &mut self.encoder {
            None => self.begin().and_then(|()| self.write(lines)),
            Some(Encoder::AsTheyAre) => self.out.write_all(lines),
            Some(Encoder::Table(table)) => table.push(lines, &mut self.out),
            #[cfg(feature = "parquet")]
            Some(Encoder::Parquet(file)) => file.push(lines, &mut self.out),
        }
    }

    pub(super) fn drain(&mut self, lines: &mut Buffer) -> io::Result<()> {
        self.write(lines.as_slice())?;
        lines.truncate(0);
        Ok(())
    }

    /// Puts out all lines so far, for someone who is waiting for them. A table then guesses how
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

    /// Puts out what is left, and the header if there were no lines.
    ///
    /// # Errors
    /// If `W` fails.
    pub fn finish(mut self) -> io::Result<W> {
        self.write(&[])?;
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
