//! Cuts or annotates JSONL. Only the selected values are edited, and all other bytes are copied.

use std::io::Write;
use std::ops::Range;

use netfreq_options::lines::{line_end, lines, trimmed, whole_lines, without_final_line_ends};
use netfreq_options::message::Message;
use netfreq_read::detect::Textual;
use netfreq_read::fault::{Fault, LONG_RECORD};
use netfreq_read::formats::field::Field;
use netfreq_read::formats::ids::decimals;
use netfreq_read::formats::json::scanner::{has_key, read_escape, unescaped};
use netfreq_read::formats::json::selection::Selection;

use crate::align::{Aligner, CharacterRanges, map_to_original, push_joined, shifted};
use crate::annotation;
use crate::editor::{Edit, Editor, STEP, edit_file};
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::Rewriter;
use crate::task::Task;

/// The memory for each value and each span of a record, with room for vectors that grow.
const BYTES_PER_EDIT: usize = 2 * size_of::<Edit>() + size_of::<Range<usize>>();

pub(super) struct Jsonl {
    pub(super) text: Textual,
}

impl Rewriter for Jsonl {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        edit_file(task, Some(&self.text), out, |editor| cut(task, editor))
    }

    /// A record that already has the field is only detected when it is written.
    fn check_annotation(&self, _: &Task<'_>, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}

fn cut(task: &Task<'_>, editor: &mut Editor<'_>) -> Result<(), Fault> {
    let mut reservation = task.setting.budget.record(LONG_RECORD, 0);
    let (field, is_annotated) = (Field::new(task.setting.options), task.annotation().is_some());
    let mut records = Records { task, field, selection: Selection::default(), edits: Vec::new() };
    let mut affected = task.cuts.affected(task.documents());
    let mut upcoming = affected.next().transpose()?;
    let (mut next, mut number, mut wanted) = (task.documents().start, 0, STEP);
    while is_annotated || upcoming.is_some() {
        let (start, bytes) = (editor.offset(), editor.peek(wanted)?);
        let is_last = bytes.len() < wanted;
        let bytes = if is_last { bytes } else { &bytes[..whole_lines(bytes)] };
        for line in lines(bytes) {
            let is_reached = |offset| offset <= start + line.end as u64;
            let count = task.count_while(next..task.documents().end, is_reached)?;
            (next, number) = (next + count, number + 1);
            let mut spans = 0;
            while let Some(cuts) = upcoming.take_if(|cuts| cuts.document < next) {
                (spans, upcoming) = (spans + cuts.count, affected.next().transpose()?);
            }
            if spans > 0 || is_annotated {
                let needed = BYTES_PER_EDIT * (records.edits.len() + count + spans);
                if needed > reservation.bytes() {
                    reservation.resize(needed).map_err(|e| Fault::from(e).at_line(Some(number)))?;
                }
                let edited = records.edit(bytes, start, line, next - count..next);
                edited.map_err(|fault| match fault {
                    Fault::Misfit(problem) => Fault::Misfit(problem.at(number)),
                    other => other,
                })?;
            }
        }
        let len = bytes.len();
        editor.apply(records.edits.drain(..), len)?;
        if is_last {
            return if upcoming.is_none() { Ok(()) } else { Err(changed()) };
        }
        wanted = if len == 0 { wanted + wanted.div_ceil(2) } else { STEP };
    }
    Ok(())
}

/// Collects the edits for the records in the current buffer.
struct Records<'a> {
    task: &'a Task<'a>,
    field: Field,
    selection: Selection,
    edits: Vec<Edit>,
}

impl Records<'_> {
    /// Edits the record at `line` of `bytes`, which has these `documents`. `start` is the offset of
    /// `bytes` in the file.
    fn edit(
        &mut self,
        bytes: &[u8],
        start: u64,
        line: Range<usize>,
        mut documents: Range<usize>,
    ) -> Result<(), Fault> {
        let (cuts, options) = (self.task.cuts, self.task.setting.options);
        let record = trimmed(bytes, line.clone());
        if cuts.drops_all(documents.clone())? {
            let end = line_end(bytes, line.end).map_or(line.end, |(_, next)| next);
            self.edits.push(Edit::cut(line.start..end));
            return Ok(());
        } else if record.is_empty()
            || self.selection.of(&self.field, &bytes[..record.end], record.start).is_err()
        {
            return Ok(());
        }
        let (has_ids, mut annotations) = (options.chosen_unit().is_token(), Vec::new());
        for value in self.selection.values.clone() {
            let own = |count: usize| documents.start..documents.end.min(documents.start + count);
            let (count, ranges) = match &bytes[value.clone()] {
                [b'"', string @ .., _] if !has_ids && !documents.is_empty() => {
                    (1, self.edit_string(string, value.start + 1, documents.start)?)
                }
                list @ [b'[', ..] if has_ids && decimals(list).all(|id| id.is_some()) => {
                    let offset = start + value.start as u64;
                    let count = self.task.count_while(documents.clone(), |at| at == offset)?;
                    (count, self.edit_ids(list, value.start, own(count))?)
                }
                _ => (1, Vec::new()),
            };
            documents.start = own(count).end;
            if self.task.annotation().is_some() {
                annotations.push(annotation::pairs(&ranges));
            }
        }
        let Some(field) = self.task.annotation() else { return Ok(()) };
        let is_list = self.selection.is_list;
        let value = if is_list { annotation::list(annotations) } else { annotations.concat() };
        self.add_field(&bytes[record.clone()], record.start, field, &value)
    }

    /// Cuts a string whose escaped contents are `stored`. When annotating, it returns the spans as
    /// ranges of characters instead.
    fn edit_string(
        &mut self,
        stored: &[u8],
        start: usize,
        document: usize,
    ) -> Result<Vec<Range<usize>>, Fault> {
        let (cuts, options) = (self.task.cuts.of(document)?, self.task.setting.options);
        if cuts.is_dropped {
            self.edits.push(Edit::cut(start..start + stored.len()));
        }
        if cuts.is_dropped || cuts.count == 0 {
            return Ok(Vec::new());
        }
        let (text, mut aligner) = (unescaped(stored), Aligner::new(&cuts, options)?);
        let text = if options.keeps_line_ends() { &text } else { without_final_line_ends(&text) };
        let (mut ranges, mut characters) =
            (aligner.cuts_in_text(text)?, CharacterRanges::default());
        if aligner.position != cuts.range.end {
            return Err(changed());
        } else if self.task.annotation().is_some() {
            characters.add(text, &ranges);
        } else {
            map_to_original(&mut ranges, escapes(stored));
            self.edits.extend(shifted(ranges, start).map(Edit::cut));
        }
        Ok(characters.ranges)
    }

    /// Cuts a list of ids. When annotating, it removes only dropped documents, and returns the spans
    /// as ranges of the remaining ids.
    fn edit_ids(
        &mut self,
        list: &[u8],
        start: usize,
        documents: Range<usize>,
    ) -> Result<Vec<Range<usize>>, Fault> {
        let is_in_id = |byte: &u8| byte.is_ascii_digit() || *byte == b'-';
        let starts = (1..list.len()).filter(|&at| is_in_id(&list[at]) && !is_in_id(&list[at - 1]));
        let (mut removed, mut marked, mut count) = (Vec::new(), Vec::new(), 0);
        for (range, is_dropped) in self.task.cuts.in_ids(documents, starts.clone().count())? {
            if is_dropped || self.task.annotation().is_none() {
                count += range.len();
                push_joined(&mut removed, range);
            } else {
                marked.push(range.start - count..range.end - count);
            }
        }
        let end_before = |at: usize| list[..at].iter().rposition(is_in_id).map(|at| at + 1);
        let mut starts = starts.enumerate();
        let mut start_of = |id: usize| starts.find(|&(number, _)| number == id).map(|(_, at)| at);
        for range in removed.into_iter().filter(|range| !range.is_empty()) {
            let first = start_of(range.start).expect("the range is among the ids");
            // An id is cut with the comma after it, or at the end of the list with the one before it.
            let cut = match start_of(range.end) {
                Some(next) => first..next,
                None => end_before(first).unwrap_or(first)..end_before(list.len()).unwrap_or(first),
            };
            self.edits.push(Edit::cut(start + cut.start..start + cut.end));
        }
        Ok(marked)
    }

    fn add_field(
        &mut self,
        record: &[u8],
        start: usize,
        field: &str,
        value: &str,
    ) -> Result<(), Fault> {
        let refuse = |what, remedy| Err(Fault::Misfit(Message::new(what).fix(remedy)));
        let Some(open) = record.strip_suffix(b"}").map(<[u8]>::trim_ascii_end) else {
            return refuse("the record is no object, so it takes no field".to_owned(), "mend it");
        };
        if has_key(record, field) {
            let what = format!("the record has the field {field:?} already");
            return refuse(what, "annotate under another name");
        }
        let (comma, end) = (if open == b"{" { "" } else { "," }, start + open.len());
        let text = format!("{comma}{}", annotation::member(field, value));
        self.edits.push(Edit { range: end..end, text });
        Ok(())
    }
}

/// The range of each escape in a JSON string, with its length in bytes once it is unescaped.
fn escapes(stored: &[u8]) -> impl Iterator<Item = (Range<usize>, usize)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + memchr::memchr(b'\\', &stored[end..])?;
        let (c, len) = read_escape(&stored[start..]);
        end = start + len;
        Some((start..end, c.map_or(1, char::len_utf8)))
    })
}
