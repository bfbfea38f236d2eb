//! Turns batches into the bytes of a format, on any number of threads.

use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use netfreq_core::{Corpus, Symbol, prefetch, with_text};

use crate::batch::{Cells, ResultBatch, Values};
use crate::buffer::Buffer;
use crate::column::Field;
use crate::format::Format;
use crate::layout::Layout;
use crate::short_rows::ShortRows;
use crate::strings::{FULL, Flush, Strings};

/// Rows point all over the text, so their strings are prefetched this many rows ahead. Doing that
/// for a whole group at once lets the misses of the TLB overlap too.
const PREFETCH_GROUP: usize = 32;

/// About the most memory that a Parquet writer takes for one row group.
const ROW_GROUP_MEMORY: usize = 24 << 20;

/// Does the part of writing that can run in parallel. Threads share it, or clones of it.
#[derive(Clone, Debug)]
pub struct Formatter {
    /// What it writes.
    pub format: Format,
    pub(crate) fields: Vec<Field>,
    /// `None` for a format that is not lines of text.
    pub(crate) layout: Option<Layout>,
    /// The escaped symbols of the latest batch's corpus. In a run in memory, that never changes.
    strings: Arc<Mutex<Option<Arc<Strings>>>>,
}

/// Rows that are ready to be written.
#[derive(Debug)]
pub struct FormattedRows(pub(crate) Formatted);

#[derive(Debug)]
pub(crate) enum Formatted {
    Lines(Buffer),
    /// The lines of a batch's first `done` rows. The others would have made the buffer too long, so
    /// the writer formats them as it writes.
    FirstLines {
        lines: Buffer,
        done: usize,
        batch: ResultBatch,
    },
    #[cfg_attr(not(feature = "parquet"), expect(dead_code))]
    Columns {
        len: usize,
        columns: Vec<Values>,
    },
}

impl Formatter {
    /// A formatter for batches with these columns.
    pub fn new(format: Format, fields: Vec<Field>) -> Self {
        let layout = Layout::new(format, &fields);
        Self { format, fields, layout, strings: Arc::default() }
    }

    /// The names of its columns.
    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &*field.name)
    }

    /// The most memory that writing results of `corpus` takes, besides the batches.
    pub fn size_for(corpus: &Corpus, format: Format, has_strings: bool) -> usize {
        let row_group = if format == Format::Parquet { ROW_GROUP_MEMORY } else { 0 };
        let strings = if has_strings { Strings::size_for(corpus.alphabet()) } else { 0 };
        strings + 2 * FULL + row_group
    }

    /// Formats as many rows as fit in 2 MiB, and keeps the others for the writer.
    pub fn format(&self, batch: ResultBatch) -> FormattedRows {
        let Some(layout) = &self.layout else {
            let (len, columns) = (batch.len, batch.into_columns());
            return FormattedRows(Formatted::Columns { len, columns });
        };
        let symbols = strings_in(&batch).map_or(0, |(_, at)| at.iter().map(Range::len).sum());
        let expected = symbols + 3 * batch.columns.len() * batch.len;
        let (mut lines, mut done) = (Buffer::with_room(expected.min(FULL)), 0);
        let stop_when_full: Flush<'_> = &mut |_| Err(io::ErrorKind::OutOfMemory.into());
        match self.push_lines(layout, &batch, &mut done, &mut lines, stop_when_full) {
            Ok(()) => FormattedRows(Formatted::Lines(lines)),
            Err(_) => FormattedRows(Formatted::FirstLines { lines, done, batch }),
        }
    }

    /// Appends the rows from `done` on, and counts them in `done`. If `flush` fails, `out` ends
    /// after a whole row.
    pub(crate) fn push_lines(
        &self,
        layout: &Layout,
        batch: &ResultBatch,
        done: &mut usize,
        out: &mut Buffer,
        flush: Flush<'_>,
    ) -> io::Result<()> {
        let Some((corpus, ranges)) = strings_in(batch) else {
            let lines = Lines::<u8> { layout, batch, text: &[], ranges: &[], strings: None };
            return lines.push_all(done, out, flush);
        };
        let strings = self.strings_of(corpus, layout);
        with_text!(corpus, |text| {
            let lines =
                Lines { layout, batch, text: text.padded(), ranges, strings: Some(&strings) };
            lines.push_all(done, out, flush)
        })
    }

    fn strings_of(&self, corpus: &Corpus, layout: &Layout) -> Arc<Strings> {
        let mut latest = self.strings.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|strings| !strings.alphabet.is_same(corpus.alphabet()));
        latest.get_or_insert_with(|| Strings::new(corpus.alphabet(), layout.style).into()).clone()
    }
}

/// The corpus and the text positions of a batch's strings, if it has such a column.
fn strings_in(batch: &ResultBatch) -> Option<(&Corpus, &[Range<usize>])> {
    batch.columns.iter().find_map(|cells| match cells {
        Cells::Strings(corpus, ranges) => Some((corpus, &ranges[..])),
        _ => None,
    })
}

/// Formats one batch as lines. It is generic over the symbol type of the batch's corpus.
struct Lines<'a, S> {
    layout: &'a Layout,
    batch: &'a ResultBatch,
    /// These three are empty unless there is a column of strings.
    text: &'a [S],
    ranges: &'a [Range<usize>],
    strings: Option<&'a Strings>,
}

impl<S: Symbol> Lines<'_, S> {
    fn push_all(&self, done: &mut usize, out: &mut Buffer, flush: Flush<'_>) -> io::Result<()> {
        let short_rows = match self.strings {
            Some(strings) if size_of::<S>() == 1 => {
                ShortRows::new(self.layout, &self.batch.columns, strings)
            }
            _ => None,
        };
        for row in *done..self.batch.len {
            if row.is_multiple_of(PREFETCH_GROUP) {
                for later in self.ranges.iter().skip(row + PREFETCH_GROUP).take(PREFETCH_GROUP) {
                    prefetch(self.text, later.start);
                    prefetch(self.text, later.start + later.len().clamp(16, 64) - 1);
                }
            }
            if out.len() >= FULL {
                flush(out)?;
            }
            if !short_rows.as_ref().is_some_and(|short_rows| short_rows.push(self.text, row, out)) {
                let old_len = out.len();
                self.push_row(row, out, flush).inspect_err(|_| out.truncate(old_len))?;
            }
            *done = row + 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn push_row(&self, row: usize, out: &mut Buffer, flush: Flush<'_>) -> io::Result<()> {
        let layout = self.layout;
        for (cells, prefix) in self.batch.columns.iter().zip(&layout.prefixes) {
            prefix.push_to(out);
            match cells {
                Cells::Integers(numbers) => out.push_number(numbers[row]),
                Cells::Reals(numbers) => layout.push_real(numbers[row], out),
                Cells::NoScores => out.push(b'0'),
                Cells::Strings(_, ranges) => {
                    let strings = self.strings.expect("they are made for a batch with strings");
                    strings.push_cell(self.text, ranges[row].clone(), out, flush)?;
                }
                Cells::Spelled(unit, queries) => layout.push_query(queries.get(row), *unit, out),
                Cells::Names(all) => layout.push_cell(all.names.get(all.of_row[row]), false, out),
                Cells::Strands(signs) => layout.push_strand(signs[row], out),
            }
        }
        layout.line_end.push_to(out);
        Ok(())
    }
}
