//! Formats rows, on any number of threads.

use std::fmt;
use std::io::{self, Write};

use netfreq_core::{Corpus, Locus, Row, Score, Symbol, prefetch, with_text};

use super::buffer::Buffer;
use super::column::Column;
use super::extract::Extract;
use super::format::Format;
use super::layout::Layout;
use super::short_rows::ShortRows;
use super::strings::{FULL, Spill, Strings};
use super::writer::Writer;

/// Rows point all over the text. Their strings are fetched a group ahead and all at once, which
/// lets the misses of the TLB overlap too.
const GROUP: usize = 32;

/// Formats the rows of a corpus. Threads share it to [`format`](Self::format) batches, and one
/// [`write`](Self::write)s them in order.
///
/// A net occurrence is written as a [`Row`] of its range, without the columns `nf` and `freq`.
pub struct RowFormatter {
    corpus: Corpus,
    layout: Layout,
    columns: Vec<Column>,
    strings: Option<Strings>,
    short_rows: Option<ShortRows>,
    locates: bool,
}

/// Rows that are ready to be written.
#[derive(Debug)]
pub struct FormattedRows {
    lines: Buffer,
    /// The rows that would have made `lines` too long. They are streamed when written.
    deferred: Vec<Row>,
}

impl RowFormatter {
    /// Prepares to write these columns, in this order.
    pub fn new(corpus: &Corpus, format: Format, columns: &[Column]) -> Self {
        let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
        let layout = Layout::new(format, &names);
        let strings = columns
            .contains(&Column::String)
            .then(|| Strings::new(corpus.alphabet(), layout.style));
        Self {
            corpus: corpus.clone(),
            columns: columns.to_vec(),
            short_rows: strings.as_ref().and_then(|s| ShortRows::new(&layout, columns, s)),
            strings,
            locates: columns.iter().any(|column| column.needs_place()),
            layout,
        }
    }

    /// The corpus whose rows it formats.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The most memory that a formatter for `corpus` takes, without its batches.
    pub fn size_for(corpus: &Corpus) -> usize {
        Strings::size_for(corpus.alphabet()) + 2 * FULL
    }

    /// The same for this one, with the row group that the writer of a Parquet file holds.
    pub fn size_in_bytes(&self) -> usize {
        let row_group = if self.layout.format == Format::Parquet { 24 << 20 } else { 0 };
        Self::size_for(&self.corpus) + row_group
    }

    /// A writer with this formatter's header.
    pub fn writer<W: Write>(&self, out: W) -> Writer<W> {
        let types = self.columns.iter().map(|column| column.cell_type(self.corpus.unit()));
        Writer::new(out, &self.layout, types.collect())
    }

    /// Formats as many of `rows` as fit in 2 MiB, and keeps the others for `write`.
    ///
    /// # Panics
    /// If a row is outside the text.
    pub fn format(&self, rows: &[Row]) -> FormattedRows {
        let symbols = self.strings.as_ref().map_or(0, |_| rows.iter().map(Row::len).sum());
        let expected = symbols + 3 * self.columns.len() * rows.len();
        let mut lines = Buffer::with_room(expected.min(FULL));
        let refuse: Spill<'_> = &mut |_| Err(io::ErrorKind::OutOfMemory.into());
        let done =
            self.push_rows(rows, &mut lines, refuse).err().map_or(rows.len(), |(done, _)| done);
        FormattedRows { lines, deferred: rows[done..].to_vec() }
    }

    /// Writes rows that this formatter has formatted.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write<W: Write>(
        &self,
        mut rows: FormattedRows,
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        writer.drain(&mut rows.lines)?;
        if rows.deferred.is_empty() { Ok(()) } else { self.write_rows(&rows.deferred, writer) }
    }

    /// Formats and writes rows on the calling thread.
    ///
    /// # Errors
    /// If the output fails.
    ///
    /// # Panics
    /// If a row is outside the text.
    pub fn write_rows<W: Write>(&self, rows: &[Row], writer: &mut Writer<W>) -> io::Result<()> {
        let mut lines = Buffer::default();
        self.push_rows(rows, &mut lines, &mut |lines| writer.drain(lines)).map_err(|(_, e)| e)?;
        writer.drain(&mut lines)
    }

    /// Whether a column is about the sources of spans.
    #[doc(hidden)]
    pub fn has_sources(&self) -> bool {
        self.columns.iter().any(|column| column.is_of_source())
    }

    /// Formats and writes spans on the calling thread.
    ///
    /// # Errors
    /// If the output fails.
    ///
    /// # Panics
    /// If a span is outside the text, or lacks a source that a column needs.
    pub fn write_spans<W: Write>(
        &self,
        spans: impl IntoIterator<Item = std::ops::Range<usize>>,
        sources: &[Locus<'_>],
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        let rows = spans.into_iter().map(|span| Row::new(span.start, span.len(), 0, 0));
        self.write_with(rows, writer, |index, column, out| {
            column.is_of_source().then(|| self.push_source(column, sources[index], out))
        })
    }

    /// Writes the rows of an extract in a format, on the calling thread.
    ///
    /// # Errors
    /// If the output fails.
    ///
    /// # Panics
    /// If the extract lacks what a column needs.
    pub fn write_extract<W: Write>(
        extract: &Extract,
        (format, columns): (Format, &[Column]),
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        let (rows, formatter) = (
            extract.rows(),
            Self { locates: false, ..Self::new(extract.strings(), format, columns) },
        );
        if columns.iter().all(|column| Column::ROW.contains(column)) {
            return formatter.write_rows(rows, writer);
        }
        formatter.write_with(rows.iter().copied(), writer, |index, column, out| {
            if column == Column::At {
                out.push_number(extract.at());
                return Some(());
            } else if column.is_of_score() {
                formatter.layout.push_real(column.real(&extract.scores()[index])?, out);
                return Some(());
            }
            let addresses =
                if column.is_of_source() { extract.sources() } else { extract.places() };
            let address = column.needs_address().then(|| &addresses[index])?;
            match column.number(&rows[index], address.document_and_offset()) {
                Some(number) => out.push_number(number as u64),
                None if column.is_strand() => formatter.layout.push_strand(address.strand(), out),
                None => formatter.layout.push_cell(address.name().as_bytes(), false, out),
            }
            Some(())
        })
    }

    /// Whether a column needs the scores of the rows.
    #[doc(hidden)]
    pub fn has_scores(&self) -> bool {
        self.columns.iter().any(|column| column.is_of_score())
    }

    /// Formats and writes rows with their scores, on the calling thread. The other methods leave
    /// those columns 0.
    ///
    /// # Errors
    /// If the output fails.
    ///
    /// # Panics
    /// If a row is outside the text, or lacks a score that a column needs.
    pub fn write_scored<W: Write>(
        &self,
        rows: &[Row],
        scores: &[Score],
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        self.write_with(rows.iter().copied(), writer, |index, column, out| {
            let real = column.is_of_score().then(|| column.real(&scores[index]))??;
            self.layout.push_real(real, out);
            Some(())
        })
    }

    /// `push_other` appends the cells that a row alone does not tell, given its index.
    fn write_with<W: Write>(
        &self,
        rows: impl Iterator<Item = Row>,
        writer: &mut Writer<W>,
        push_other: impl Fn(usize, Column, &mut Buffer) -> Option<()>,
    ) -> io::Result<()> {
        let (mut lines, mut place) = (Buffer::default(), Place::default());
        let spill: Spill<'_> = &mut |lines| writer.drain(lines);
        for (index, row) in rows.enumerate() {
            if self.locates {
                place.move_to(Locus::of(&self.corpus, row.range()));
            }
            for (&column, prefix) in self.columns.iter().zip(&self.layout.prefixes) {
                prefix.push_to(&mut lines);
                if push_other(index, column, &mut lines).is_none() {
                    with_text!(self.corpus, |text| {
                        self.push_cell(text.padded(), column, &row, &mut place, &mut lines, spill)
                    })?;
                }
            }
            self.layout.line_end.push_to(&mut lines);
            if lines.len() >= FULL {
                spill(&mut lines)?;
            }
        }
        spill(&mut lines)
    }

    fn push_source(&self, column: Column, source: Locus<'_>, out: &mut Buffer) {
        let mut place = Place::default();
        place.move_to(source);
        match column {
            Column::SourceDoc => out.push_slice(place.name_cell(source.corpus(), &self.layout)),
            Column::SourceStrand => self.layout.push_strand(source.strand(), out),
            _ => out.push_number(place.offset as u64),
        }
    }

    /// If `spill` fails, `out` ends after a whole row, and the error says how many are done.
    fn push_rows(
        &self,
        rows: &[Row],
        out: &mut Buffer,
        spill: Spill<'_>,
    ) -> Result<(), (usize, io::Error)> {
        with_text!(self.corpus, |text| self.push_rows_of(text.padded(), rows, out, spill))
    }

    fn push_rows_of<S: Symbol>(
        &self,
        text: &[S],
        rows: &[Row],
        out: &mut Buffer,
        spill: Spill<'_>,
    ) -> Result<(), (usize, io::Error)> {
        let mut place = Place::default();
        for (index, row) in rows.iter().enumerate() {
            if self.strings.is_some() && index.is_multiple_of(GROUP) {
                for later in rows.iter().skip(index + GROUP).take(GROUP) {
                    prefetch(text, later.start());
                    prefetch(text, later.start() + later.len().clamp(16, 64) - 1);
                }
            }
            if out.len() >= FULL {
                spill(out).map_err(|error| (index, error))?;
            }
            if let Some(short_rows) = self.short_rows.as_ref().filter(|_| size_of::<S>() == 1)
                && short_rows.push(text, row, out)
            {
                continue;
            }
            if self.locates {
                place.move_to(Locus::of(&self.corpus, row.range()));
            }
            let old_len = out.len();
            if let Err(error) = self.push_row(text, row, &mut place, out, spill) {
                out.truncate(old_len);
                return Err((index, error));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push_row<S: Symbol>(
        &self,
        text: &[S],
        row: &Row,
        place: &mut Place,
        out: &mut Buffer,
        spill: Spill<'_>,
    ) -> io::Result<()> {
        for (&column, prefix) in self.columns.iter().zip(&self.layout.prefixes) {
            prefix.push_to(out);
            self.push_cell(text, column, row, place, out, spill)?;
        }
        self.layout.line_end.push_to(out);
        Ok(())
    }

    #[inline(always)]
    fn push_cell<S: Symbol>(
        &self,
        text: &[S],
        column: Column,
        row: &Row,
        place: &mut Place,
        out: &mut Buffer,
        spill: Spill<'_>,
    ) -> io::Result<()> {
        match (column.number(row, (place.document, place.offset)), &self.strings) {
            (Some(number), _) => out.push_number(number as u64),
            (None, Some(strings)) if column == Column::String => {
                strings.push_cell(text, row.range(), out, spill)?
            }
            (None, _) if column.is_of_score() => out.push(b'0'),
            (None, _) if column.is_strand() => {
                self.layout.push_strand(Locus::of(&self.corpus, row.range()).strand(), out)
            }
            (None, _) => out.push_slice(place.name_cell(&self.corpus, &self.layout)),
        }
        Ok(())
    }
}

impl fmt::Debug for RowFormatter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("RowFormatter").field("format", &self.layout.format))
            .field("columns", &self.columns)
            .finish_non_exhaustive()
    }
}

/// The document of the latest row, which is often that of the next.
#[derive(Default)]
struct Place {
    document: usize,
    offset: usize,
    range: std::ops::Range<usize>,
    name: Vec<u8>,
    /// Empty until it is needed.
    name_cell: Buffer,
}

impl Place {
    #[inline]
    fn move_to(&mut self, locus: Locus<'_>) {
        let (corpus, position) = (locus.corpus(), locus.position());
        if !self.range.contains(&position) {
            self.document = corpus.documents().locate(position).0;
            self.range = corpus.documents().range(self.document);
            self.name_cell.truncate(0);
        }
        self.offset = position.saturating_sub(self.range.start);
    }

    fn name_cell(&mut self, corpus: &Corpus, layout: &Layout) -> &[u8] {
        if self.name_cell.len() == 0 {
            let name = corpus.documents().name(self.document);
            self.name.clear();
            self.name.extend_from_slice(name.source().as_bytes());
            if let Some(line) = name.line() {
                self.name.push(b':');
                self.name.extend_from_slice(itoa::Buffer::new().format(line).as_bytes());
            }
            layout.push_cell(&self.name, false, &mut self.name_cell);
        }
        self.name_cell.as_slice()
    }
}
