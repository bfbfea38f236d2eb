//! Puts lines out in order, after their header.

use std::io::{self, Write};

use super::Format;
use super::buffer::Buffer;
use super::layout::Layout;
use super::table::Table;

/// Puts lines out in order, after their header. Call [`finish`](Self::finish) at the end.
///
/// It writes large pieces, so `W` needs no buffer. Nothing is written before the first line, so a
/// run that fails early leaves its output empty.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    header: Option<String>,
    table: Option<Table>,
}

impl<W: Write> Writer<W> {
    pub(super) fn new(out: W, layout: &Layout, is_text: Vec<bool>) -> Self {
        let table = (layout.format == Format::Table).then(|| Table::new(is_text));
        Self { out, header: layout.header.clone(), table }
    }

    /// Writes rows of numbers, under column names that need no escaping.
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
        let layout = Layout::new(format, names);
        let mut writer = Self::new(out, &layout, vec![false; names.len()]).header(header);
        let mut lines = Buffer::default();
        for row in rows {
            assert_eq!(row.as_ref().len(), names.len(), "each column needs one number");
            for (prefix, &number) in layout.prefixes.iter().zip(row.as_ref()) {
                prefix.push_to(&mut lines);
                lines.push_number(number);
            }
            layout.line_end.push_to(&mut lines);
            if lines.len() >= 1 << 16 {
                writer.drain(&mut lines)?;
            }
        }
        writer.drain(&mut lines)?;
        writer.finish()
    }

    /// Whether to write the header line, if the format has one. The default is to.
    #[must_use]
    pub fn header(mut self, yes: bool) -> Self {
        self.header = self.header.filter(|_| yes);
        self
    }

    pub(super) fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        if let Some(header) = self.header.take() {
            self.write(header.as_bytes())?;
        }
        match &mut self.table {
            Some(table) => table.push(lines, &mut self.out),
            None => self.out.write_all(lines),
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
        if let Some(table) = &mut self.table {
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
        if let Some(table) = &mut self.table {
            table.flush(&mut self.out)?;
        }
        self.out.flush()?;
        Ok(self.out)
    }
}
