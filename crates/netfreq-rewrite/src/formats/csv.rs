//! Cuts or annotates CSV and TSV. Only the cells that change are edited, and other bytes are copied.

use std::io::Write;
use std::ops::Range;

use netfreq_options::lines::without_final_line_ends;
use netfreq_options::message::Message;
use netfreq_read::detect::Textual;
use netfreq_read::fault::Fault;
use netfreq_read::formats::csv::{Cell, Header, Lines, Row, Table};
use netfreq_read::formats::ids::decimals;

use crate::align::{map_to_original, shifted};
use crate::annotation;
use crate::cuts::{kept, without};
use crate::editor::{Edit, Editor, Step, edit_file, list_edits};
use crate::refusal::Refusal;
use crate::rewriter::Rewriter;
use crate::task::Task;
use crate::text_cutter::Content;
use crate::values::Values;

pub(super) struct Csv {
    pub(super) text: Textual,
}

impl Rewriter for Csv {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        edit_file(task, Some(&self.text), out, |editor| {
            let is_member = task.original.as_input().is_member;
            let Some((table, header)) =
                Table::find(editor.head()?, is_member, task.setting.options)?
            else {
                return Ok(());
            };
            copy_header(task, &table, &header, editor)?;
            let mut rows = Rows { task, table, values: task.values(), cells: Vec::new() };
            editor.for_each_step(|step, edits| rows.edit(step, edits))?;
            rows.values.finish()
        })
    }

    /// The header is only checked when the file is written.
    fn check_annotation(&self, _: &Task<'_>, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}

fn copy_header(
    task: &Task<'_>,
    table: &Table,
    header: &Header,
    editor: &mut Editor<'_>,
) -> Result<(), Fault> {
    let Some(field) = task.annotation() else { return editor.apply([], header.end) };
    let path = task.original.path.clone();
    if header.names.iter().any(|name| name == field) {
        return Err(Fault::Fatal(Refusal::ColumnTaken { path, name: field.to_owned() }.into()));
    } else if table.dialect.separator == b'\n' {
        return Err(Fault::Fatal(Refusal::OneColumn(path).into()));
    } else if !field.is_ascii() && editor.is_transcoded() {
        let problem =
            Message::new("a column that is added to a table in this encoding needs an ASCII name");
        return Err(Fault::Misfit(problem.fix("annotate under another name")));
    }
    let end = without_final_line_ends(editor.peek(header.end)?).len();
    let name = format!("{}\"{}\"", char::from(table.dialect.separator), field.replace('"', "\"\""));
    editor.apply([Edit::insert(end, name)], header.end)
}

struct Rows<'a> {
    task: &'a Task<'a>,
    table: Table,
    values: Values,
    /// The cells of the current row.
    cells: Vec<Cell>,
}

impl Rows<'_> {
    fn edit(&mut self, step: Step<'_>, edits: &mut Vec<Edit>) -> Result<usize, Fault> {
        let len = if step.is_last { step.bytes.len() } else { self.table.whole_rows(step.bytes) };
        let (bytes, mut start) = (&step.bytes[..len], 0);
        while start < len {
            self.cells.clear();
            let row = self
                .table
                .dialect
                .row(Lines { bytes, is_last: true }, start, |cell| self.cells.push(cell));
            let (Row::Complete(end) | Row::Unclosed(end)) = row else {
                unreachable!("it is whole")
            };
            let (first_edit, offset) =
                (edits.len(), self.task.offset(self.values.documents().start)?);
            // An empty cell at the very end of the file is stored at the end of its row.
            let is_in_row = |&at: &u64| at < step.offset + end as u64 || step.is_last && end == len;
            if offset.as_ref().is_some_and(is_in_row) {
                // A malformed row is one empty document.
                let marked = if row == Row::Complete(end) && !self.has_extra_cells(bytes) {
                    self.edit_cells(bytes, edits)?
                } else {
                    self.values.skip(1).map(|()| Vec::new())?
                };
                if self.task.annotation().is_some() && row == Row::Complete(end) {
                    edits.push(self.new_cell(bytes, start..end, &marked));
                }
            }
            if self.values.end_record()? {
                edits.truncate(first_edit);
                edits.push(Edit::cut(start..end));
            }
            start = end;
        }
        Ok(len)
    }

    fn has_extra_cells(&self, bytes: &[u8]) -> bool {
        let is_filled = |cell: &Cell| !bytes[cell.stored.clone()].trim_ascii_start().is_empty();
        self.cells.iter().skip(self.table.dialect.columns).any(is_filled)
    }

    /// Edits the documents of the current row. Returns the ranges for the annotation.
    fn edit_cells(
        &mut self,
        bytes: &[u8],
        edits: &mut Vec<Edit>,
    ) -> Result<Vec<Range<usize>>, Fault> {
        let (first_edit, mut marked) = (edits.len(), Vec::new());
        for field in 0..self.table.columns.len() {
            marked = match self.cells.get(self.table.columns[field]).cloned() {
                Some(cell) => self.edit_cell(bytes, &cell, edits)?,
                None => self.values.skip(1).map(|()| Vec::new())?,
            };
        }
        edits[first_edit..].sort_by_key(|edit| (edit.range.start, edit.range.end));
        Ok(marked)
    }

    fn edit_cell(
        &mut self,
        bytes: &[u8],
        cell: &Cell,
        edits: &mut Vec<Edit>,
    ) -> Result<Vec<Range<usize>>, Fault> {
        let (stored, mut scratch) = (&bytes[cell.stored.clone()], Vec::new());
        if self.task.setting.options.chosen_unit().is_token() {
            return self.edit_ids(bytes, stored, edits);
        } else if !self.values.affects(1)? {
            return self.values.skip(1).map(|()| Vec::new());
        }
        let mut verdict = self.values.text(cell.text(bytes, &mut scratch), Content::Text)?;
        let (start, removed) = (cell.stored.start, &mut verdict.removed);
        if cell.is_quoted {
            map_to_original(removed, cell.escapes(bytes).map(|at| (at..at + 2, 1)));
        } else if !removed.is_empty() && self.needs_quotes(&without(stored, removed)) {
            let start_of = |part: &[u8]| part.as_ptr().addr() - bytes.as_ptr().addr();
            for part in kept(stored, removed) {
                edits.extend(
                    memchr::memchr_iter(b'"', part)
                        .map(|at| Edit::insert(start_of(part) + at, "\"")),
                );
            }
            edits.extend([start, cell.stored.end].map(|at| Edit::insert(at, "\"")));
        }
        edits.extend(shifted(verdict.removed, start).map(Edit::cut));
        Ok(verdict.marked)
    }

    /// Whether what is `left` of a cell without quotes would be misread: as the start of a quoted cell,
    /// or as a blank line.
    fn needs_quotes(&self, left: &[u8]) -> bool {
        left.trim_ascii_start()
            .first()
            .map_or(self.table.dialect.columns == 1, |&first| first == b'"')
    }

    /// Cuts a cell of ids, and each other cell of the row that has as many integers.
    fn edit_ids(
        &mut self,
        bytes: &[u8],
        stored: &[u8],
        edits: &mut Vec<Edit>,
    ) -> Result<Vec<Range<usize>>, Fault> {
        let Some(ids) = decimals(stored).collect::<Option<Vec<u64>>>() else {
            return self.values.skip(1).map(|()| Vec::new());
        };
        let verdict = self.values.ids(&ids)?;
        for (index, cell) in self.cells.iter().enumerate().filter(|_| !verdict.removed.is_empty()) {
            let list = &bytes[cell.stored.clone()];
            // A single number is no list.
            let is_list = index == self.table.columns[0] || ids.len() > 1 || list.starts_with(b"[");
            if is_list
                && decimals(list).try_fold(0, |count, id| id.map(|_| count + 1)) == Some(ids.len())
            {
                edits.extend(list_edits(&integers_in(list), &verdict.removed, cell.stored.start));
                self.task.cuts.tally.lock().parallel_lists +=
                    usize::from(index != self.table.columns[0]);
            }
        }
        Ok(verdict.marked)
    }

    /// The edit that adds the annotation to a `row`, after as many cells as the header has.
    fn new_cell(&self, bytes: &[u8], row: Range<usize>, marked: &[Range<usize>]) -> Edit {
        let (separator, columns) = (self.table.dialect.separator, self.table.dialect.columns);
        let at = match self.cells.get(columns) {
            Some(extra) => {
                memchr::memrchr(separator, &bytes[..extra.stored.start]).unwrap_or(row.end)
            }
            None => row.start + without_final_line_ends(&bytes[row]).len(),
        };
        let separators =
            char::from(separator).to_string().repeat(1 + columns.saturating_sub(self.cells.len()));
        Edit::insert(at, format!("{separators}\"{}\"", annotation::pairs(marked)))
    }
}

/// The range of each integer in a list such as `[1, 2]` or `1 2`.
fn integers_in(list: &[u8]) -> Vec<Range<usize>> {
    let start_of = |part: &[u8]| part.as_ptr().addr() - list.as_ptr().addr();
    let integers =
        list.split(|byte| !byte.is_ascii_digit() && *byte != b'-').filter(|part| !part.is_empty());
    integers.map(|integer| start_of(integer)..start_of(integer) + integer.len()).collect()
}
