//! Cuts or annotates JSONL and JSON. Only the selected values are edited, and other bytes are copied.

use std::io::Write;
use std::ops::Range;

use netfreq_core::Reservation;
use netfreq_options::InputFormat;
use netfreq_options::lines::{line_end, lines, trimmed, whole_lines};
use netfreq_options::message::Message;
use netfreq_read::detect::Textual;
use netfreq_read::fault::{Fault, LONG_RECORD};
use netfreq_read::formats::field::Field;
use netfreq_read::formats::ids::decimals;
use netfreq_read::formats::json::Place;
use netfreq_read::formats::json::scanner::{
    elements_of, has_key, lists_in, read_escape, unescaped,
};
use netfreq_read::formats::json::selection::{Selection, select_all};

use crate::align::{map_to_original, shifted};
use crate::annotation;
use crate::editor::{Edit, Step, edit_file, list_edits};
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::Rewriter;
use crate::task::Task;
use crate::text_cutter::Content;
use crate::values::{ListCuts, Values};

/// The memory for each value and each edit of a record, with room for vectors that grow.
const BYTES_PER_EDIT: usize = 2 * size_of::<Edit>() + size_of::<Range<usize>>();

pub(super) struct Json {
    pub(super) text: Textual,
}

impl Rewriter for Json {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        let mut records = Records {
            task,
            fields: Field::all(task.setting.options),
            selections: Vec::new(),
            values: task.values(),
            memory: task.setting.budget.record(LONG_RECORD, 0),
            place: Place::START,
            has_kept_any: false,
        };
        edit_file(task, Some(&self.text), out, |editor| {
            editor.for_each_step(|step, edits| match self.text.format {
                InputFormat::Jsonl => records.edit_lines(step, edits),
                _ => records.edit_series(step, edits),
            })
        })?;
        records.values.finish()
    }

    /// A record that already has the field is only detected when it is written.
    fn check_annotation(&self, _: &Task<'_>, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}

struct Records<'a> {
    task: &'a Task<'a>,
    fields: Vec<Field>,
    selections: Vec<Selection>,
    values: Values,
    memory: Reservation,
    place: Place,
    /// Whether a record of the current array has been kept, so that the next needs its comma.
    has_kept_any: bool,
}

impl Records<'_> {
    fn edit_lines(&mut self, step: Step<'_>, edits: &mut Vec<Edit>) -> Result<usize, Fault> {
        let bytes = if step.is_last { step.bytes } else { &step.bytes[..whole_lines(step.bytes)] };
        for line in lines(bytes) {
            let is_reached = |offset| offset <= step.offset + line.end as u64;
            let count = self.task.count_while(self.values.documents(), is_reached)?;
            if self.edit(bytes, trimmed(bytes, line.clone()), count, self.place.line, edits)? {
                let end = line_end(bytes, line.end).map_or(line.end, |(_, next)| next);
                edits.push(Edit::cut(line.start..end));
            }
            self.place.line += 1;
        }
        Ok(bytes.len())
    }

    /// Edits records that may be in an array, and may each have several lines.
    fn edit_series(&mut self, step: Step<'_>, edits: &mut Vec<Edit>) -> Result<usize, Fault> {
        let (mut place, mut previous_end) = (self.place, 0);
        let len = place.visit(step.bytes, false, step.is_last, |record, place| {
            let between = std::mem::replace(&mut previous_end, record.end)..record.start;
            let begins_array = step.bytes[between.clone()].contains(&b'[');
            self.has_kept_any &= !begins_array;
            if !self.has_kept_any && !begins_array && place.records > 1 {
                edits.push(Edit::cut(between.clone()));
            }
            let is_reached = |offset| offset < step.offset + record.end as u64;
            let count = self.task.count_while(self.values.documents(), is_reached)?;
            if !self.edit(step.bytes, record.clone(), count, place.line, edits)? {
                self.has_kept_any = true;
            } else if self.has_kept_any && !step.bytes[between.clone()].contains(&b']') {
                edits.push(Edit::cut(between.start..record.end));
            } else {
                edits.push(Edit::cut(record));
            }
            Ok(true)
        })?;
        self.place = place;
        Ok(len)
    }

    /// Adds the edits for the `record` in `bytes`, which has `count` documents and is on `line`.
    /// Returns true, and adds none, if the record is left out.
    fn edit(
        &mut self,
        bytes: &[u8],
        record: Range<usize>,
        count: usize,
        line: u64,
        edits: &mut Vec<Edit>,
    ) -> Result<bool, Fault> {
        let (end, first_edit) = (self.values.documents().start + count, edits.len());
        if !record.is_empty() && (self.values.affects(count)? || self.task.annotation().is_some()) {
            let needed = BYTES_PER_EDIT * (edits.len() + count);
            let reserved = self.memory.resize(needed.max(self.memory.bytes())).map_err(Fault::from);
            reserved.and_then(|()| self.edit_values(bytes, record, edits)).map_err(|fault| {
                match fault {
                    Fault::Misfit(problem) => Fault::Misfit(problem.at(line)),
                    other => other.at_line(Some(line)),
                }
            })?;
        }
        self.values.skip(end.checked_sub(self.values.documents().start).ok_or_else(changed)?)?;
        let is_left_out = self.values.end_record()?;
        if is_left_out {
            edits.truncate(first_edit);
        }
        Ok(is_left_out)
    }

    fn edit_values(
        &mut self,
        bytes: &[u8],
        record: Range<usize>,
        edits: &mut Vec<Edit>,
    ) -> Result<(), Fault> {
        if select_all(&self.fields, &bytes[..record.end], record.start, &mut self.selections)
            .is_err()
        {
            return Ok(());
        }
        let has_ids = self.task.setting.options.chosen_unit().is_token();
        let (mut annotations, mut id_cuts) = (Vec::new(), Vec::new());
        let first_edit = edits.len();
        for value in self.selections.iter().flat_map(Selection::documents) {
            let marked = match &bytes[value.clone()] {
                [b'"', string @ .., _] if !has_ids => {
                    let mut verdict = self.values.text(&unescaped(string), Content::Text)?;
                    map_to_original(&mut verdict.removed, escapes(string));
                    edits.extend(shifted(verdict.removed, value.start + 1).map(Edit::cut));
                    verdict.marked
                }
                list @ [b'[', ..] if has_ids && decimals(list).all(|id| id.is_some()) => {
                    // Each id has a digit and a comma, and is held as a number and as a range.
                    self.memory.resize(self.memory.bytes().max(12 * list.len()))?;
                    let ids = Vec::from_iter(decimals(list).flatten());
                    let verdict = self.values.ids(&ids)?;
                    id_cuts.push((value.start - record.start, ids.len(), verdict.removed));
                    verdict.marked
                }
                _ => self.values.skip(1).map(|()| Vec::new())?,
            };
            if self.task.annotation().is_some() && !self.selections[0].values.is_empty() {
                annotations.push(annotation::pairs(&marked));
            }
        }
        edits[first_edit..].sort_by_key(|edit| edit.range.start);
        if id_cuts.iter().any(|(.., removed)| !removed.is_empty()) {
            self.cut_lists(&bytes[record.clone()], record.start, id_cuts, edits);
        }
        let Some(field) = self.task.annotation() else { return Ok(()) };
        let is_list = self.selections[0].is_list;
        let value = if is_list { annotation::list(annotations) } else { annotations.concat() };
        edits.push(new_field(&bytes[record.clone()], record.start, field, &value)?);
        Ok(())
    }

    /// Cuts the lists of ids in a `record` that is stored from `start`, and its other lists alike.
    /// `id_cuts` has the offset in the record, the length and the cuts of each list of ids.
    fn cut_lists(
        &self,
        record: &[u8],
        start: usize,
        id_cuts: Vec<(usize, usize, Vec<Range<usize>>)>,
        edits: &mut Vec<Edit>,
    ) {
        let mut lists = lists_in(record, self.fields[0].depth());
        lists.sort_unstable_by_key(|(_, list)| list.start);
        let mut cuts = ListCuts::default();
        for (offset, len, removed) in id_cuts {
            cuts.add(
                &lists[lists.partition_point(|(_, list)| list.start < offset)].0,
                len,
                removed,
            );
        }
        let (mut cut_lists, mut done) = (0, 0);
        for (place, list) in lists {
            let elements = elements_of(&record[list.clone()]);
            let removed = cuts.of(&place, elements.len());
            if list.start >= done && !removed.is_empty() {
                edits.extend(list_edits(&elements, removed, start + list.start));
                (cut_lists, done) = (cut_lists + 1, list.end);
            }
        }
        self.task.cuts.tally.lock().parallel_lists += usize::saturating_sub(cut_lists, cuts.len());
    }
}

/// The edit that adds a field to a `record` that is stored from `start`.
fn new_field(record: &[u8], start: usize, field: &str, value: &str) -> Result<Edit, Fault> {
    let refuse = |what, remedy| Err(Fault::Misfit(Message::new(what).fix(remedy)));
    let Some(open) = record.strip_suffix(b"}").map(<[u8]>::trim_ascii_end) else {
        return refuse("the record is no object, so it takes no field".to_owned(), "correct it");
    };
    if has_key(record, field) {
        let what = format!("the record has the field {field:?} already");
        return refuse(what, "annotate under another name");
    }
    let comma = if open == b"{" { "" } else { "," };
    Ok(Edit::insert(start + open.len(), format!("{comma}{}", annotation::member(field, value))))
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
