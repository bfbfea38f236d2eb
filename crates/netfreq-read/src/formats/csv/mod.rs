//! CSV and TSV: each cell of the chosen columns is a document.
//!
//! The `csv` crate is not used, because it looks at every byte, does not report where a cell is
//! stored, and lets an unclosed quote swallow the rest of a file.

mod header;
mod row;

use std::io::BufRead;

pub use header::Header;
use netfreq_core::DocumentName;
use netfreq_options::lines::{count_lines, lines, whole_lines};
use netfreq_options::message::Message;
use netfreq_options::{InputFormat, ReadOptions};
pub use row::{Cell, Dialect, Lines, Row};

use super::field::{Address, id_of};
use super::ids::{add_decimals, decimals};
use crate::fault::Fault;
use crate::feed::{Feed, Syntax};
use crate::records::{EMPTY_DOCUMENT, Records};
use crate::stream::Source;

/// How a table is laid out, according to its header.
#[derive(Clone)]
pub struct Table {
    pub dialect: Dialect,
    /// The indexes of the columns that hold the documents.
    pub columns: Vec<usize>,
    id_column: Option<usize>,
    pub format: InputFormat,
}

impl Table {
    /// Finds the header in `head`, the result of [`Source::head`]. Returns `None` for a blank file.
    pub fn find(
        (head, is_whole): (&[u8], bool),
        is_member: bool,
        options: &ReadOptions,
    ) -> Result<Option<(Self, Header)>, Fault> {
        let field = options.chosen_field();
        let only_tabs = options.input_format == Some(InputFormat::Tsv);
        let Some(header) = Header::with_column(field, head, is_whole, only_tabs) else {
            let Some((header, _)) = Header::most_likely(head, is_whole, only_tabs) else {
                let problem =
                    Message::new("there is no header in the first 128 KiB").fix("add one");
                return if is_whole { Ok(None) } else { Err(Fault::Damaged(problem)) };
            };
            let names = header.listed_names();
            let problem =
                Message::new(format!("there is no column {field:?} (the header has {names})"));
            let is_garbled = names.contains(char::REPLACEMENT_CHARACTER);
            let problem = if is_garbled { problem.pass("encoding", "auto", "") } else { problem };
            return Err(Fault::bad_field(problem, is_member));
        };
        let find = |option, name: &str| {
            header.column_of(name).ok_or_else(|| {
                let what = format!(
                    "there is no column {name:?} (the header has {})",
                    header.listed_names()
                );
                Fault::bad_option(option, Message::new(what), is_member)
            })
        };
        let chosen =
            options.chosen_fields().map(|name| find("field", name)).collect::<Result<_, _>>()?;
        let id_column =
            options.id_field.as_deref().map(|name| find("id-field", name)).transpose()?;
        let columns = header.names.len();
        let is_tsv = only_tabs || (columns > 1 && header.separator == b'\t');
        let separator = if columns > 1 || is_tsv { header.separator } else { b'\n' };
        let format = if is_tsv { InputFormat::Tsv } else { InputFormat::Csv };
        let dialect = Dialect { separator, columns };
        Ok(Some((Self { dialect, columns: chosen, id_column, format }, header)))
    }

    /// The length of the complete rows with which `bytes` begin, if more input follows.
    pub fn whole_rows(&self, bytes: &[u8]) -> usize {
        let bytes = &bytes[..whole_lines(bytes)];
        // Up to the line of the first quote, each line is a row.
        let mut at =
            memchr::memchr(b'"', bytes).map_or(bytes.len(), |quote| whole_lines(&bytes[..=quote]));
        while at < bytes.len()
            && let Row::Complete(next) | Row::Unclosed(next) =
                self.dialect.row(Lines { bytes, is_last: false }, at, drop)
        {
            at = next;
        }
        at
    }
}

/// Reads a table, and returns whether it was CSV or TSV.
pub(crate) fn read(
    source: &mut Source<'_>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<InputFormat, Fault> {
    let (options, head) = (feed.context.options, source.head()?);
    let Some((table, header)) = Table::find(head, is_member, options)? else {
        return Ok(InputFormat::Csv);
    };
    if header.unnamed > 0 && !header.begins_quoted {
        let what = "every row has more cells than the header, so its first ones were taken for an unnamed index";
        feed.context.notice(Message::new(what));
    }
    let line = 1 + count_lines(&head.0[..header.end]);
    source.consume(header.end);
    feed.context.detected.borrow_mut().format =
        options.forced_format().is_none().then(|| table.format.name());
    let format = table.format;
    feed.read(source, Csv { table, line }).map(|()| format)
}

#[derive(Clone)]
struct Csv {
    table: Table,
    line: u64,
}

impl Syntax for Csv {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let at = self.table.whole_rows(bytes);
        self.line += count_lines(&bytes[..at]);
        Ok(at)
    }

    fn parse(mut self, piece: &[u8], _: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        let (mut at, mut cells, mut scratch) = (0, Vec::new(), Scratch::default());
        let last_wanted =
            self.table.columns.iter().chain(&self.table.id_column).max().map_or(0, |&last| last);
        while at < piece.len() {
            let (mut count, mut filled) = (0, 0);
            let mut has_quotes = false;
            cells.clear();
            let row = self.table.dialect.row(Lines { bytes: piece, is_last: true }, at, |cell| {
                count += 1;
                if !piece[cell.stored.clone()].trim_ascii_start().is_empty() {
                    filled = count;
                }
                has_quotes |= cell.is_quoted;
                if cells.len() <= last_wanted {
                    cells.push(cell);
                }
            });
            let (Row::Complete(next) | Row::Unclosed(next)) = row else {
                unreachable!("it is whole")
            };
            records.line = Some(self.line);
            match row {
                Row::Unclosed(_) => self.refuse("a quote is not closed", at, records)?,
                _ if filled > self.table.dialect.columns => {
                    let columns = self.table.dialect.columns;
                    let what = format!("the row has {filled} cells, but the header has {columns}");
                    self.refuse(&what, at, records)?;
                }
                _ if filled == 0 => {}
                _ => self.add_row(piece, at, &cells, &mut scratch, records)?,
            }
            let stored = &piece[at..next];
            let line_count = if has_quotes { count_lines(stored) } else { 1 };
            if line_count > 1
                && lines(stored).all(|line| self.table.dialect.could_be_row(&stored[line]))
            {
                records.notice("quotes join lines into one row, although each could be a row");
            }
            self.line += line_count;
            at = next;
        }
        Ok(())
    }

    fn line(&self) -> Option<u64> {
        Some(self.line)
    }
}

/// Buffers that are reused from one row to the next.
#[derive(Default)]
struct Scratch {
    text: Vec<u8>,
    name: String,
}

impl Csv {
    /// Adds the documents of the row that is stored from `start`.
    fn add_row(
        &self,
        piece: &[u8],
        start: usize,
        cells: &[Cell],
        scratch: &mut Scratch,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let id_cell = self.table.id_column.and_then(|column| cells.get(column));
        let id = id_cell.and_then(|cell| id_of(cell.text(piece, &mut scratch.text)));
        records.check_id(id.as_deref());
        for (field, &column) in self.table.columns.iter().enumerate() {
            let address = Address { record: self.line, id: id.as_deref(), field, element: None };
            let name = address.name(records, &mut scratch.name);
            match cells.get(column) {
                Some(cell) => self.add(name, cell, cell.text(piece, &mut scratch.text), records)?,
                None => {
                    records.notice_missing();
                    records.begin(name, start)?;
                }
            }
        }
        Ok(())
    }

    fn add(
        &self,
        name: DocumentName<'_>,
        cell: &Cell,
        text: &[u8],
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let start = cell.stored.start;
        if !records.options.chosen_unit().is_token() {
            if cell.has_stray_quote && self.table.dialect.separator != b'\t' {
                records.notice("quotes that do not enclose a whole cell were read as they are");
            } else if cell.has_stray_quote && memchr::memrchr(b'"', text) == Some(0) {
                records.notice(
                    "a quote that its line does not close was read as it is, and joins no lines",
                );
            }
            records.begin(name, start)?;
            return records.push_field(text);
        } else if decimals(text).any(|id| id.is_none()) {
            return self.refuse("the cell is not a list of integers", start, records);
        }
        add_decimals(name, text, start, records)
    }

    fn refuse(&self, problem: &str, start: usize, records: &mut Records<'_>) -> Result<(), Fault> {
        records.malformed(EMPTY_DOCUMENT, || Message::new(problem).fix("mend the row"))?;
        records.begin_numbered(self.line, start)
    }
}
