//! Parses JSON records: one per line (JSONL), or a series of values, which may be in an array.

mod documents;
mod problems;
pub mod scanner;
pub mod selection;

use std::ops::Range;
use std::sync::Arc;

use netfreq_options::lines::{count_lines, filled_lines, lines, trimmed, whole_lines};
use netfreq_options::message::Message;
use netfreq_options::{InputFormat, ReadOptions};

use super::field::Field;
use crate::fault::Fault;
use crate::feed::Syntax;
use crate::records::Records;
use documents::Documents;
use problems::{describe, list_fields};
use scanner::{Invalid, Scanner};
use selection::Selection;

/// Detects JSON or JSONL from the first bytes. `is_named` says that the extension suggests JSON.
pub(crate) fn recognise(head: &[u8], is_whole: bool, is_named: bool) -> Option<InputFormat> {
    let mut lines = filled_lines(after_empty_records(head));
    let (first, second) = (lines.next()?, lines.next());
    if first[0] == b'{' && parses(first, second.is_none() && !is_whole) {
        let goes_on = second.is_none_or(|line| line[0] == b'{');
        return (first.contains(&b'"') && goes_on).then_some(InputFormat::Jsonl);
    }
    let (first, rest) = head.trim_ascii_start().split_first()?;
    let mut scanner = Scanner::new(head, 0);
    let is_json = match (first, rest.trim_ascii_start().first()?) {
        (b'[', b'{' | b'"') if is_named => true,
        (b'[', b'{' | b'"') | (b'{', b'"') => parses(head, !is_whole),
        (b'[', b'[') => is_named && scanner.value() == Err(Invalid::TooDeep),
        _ => false,
    };
    is_json.then_some(InputFormat::Json)
}

/// What follows any lines with an empty object, which say nothing about the format.
pub(crate) fn after_empty_records(head: &[u8]) -> &[u8] {
    let mut rest = head.trim_ascii_start();
    while let Some(after) =
        rest.strip_prefix(b"{").and_then(|inside| inside.trim_ascii_start().strip_prefix(b"}"))
        && after.iter().find(|&&byte| byte != b' ').is_some_and(|byte| b"\r\n".contains(byte))
    {
        rest = after.trim_ascii_start();
    }
    rest
}

/// Whether `json` is a series of values, the last of which `may_be_cut` short.
fn parses(json: &[u8], may_be_cut: bool) -> bool {
    let mut scanner = Scanner::new(json, 0);
    while scanner.peek().is_ok() {
        match scanner.value() {
            Ok(_) => {}
            Err(Invalid::End) => return may_be_cut,
            Err(invalid) => return invalid == Invalid::TooDeep,
        }
    }
    true
}

#[derive(Clone)]
pub(crate) struct Json {
    /// The fields that hold the documents, and then any `id-field`.
    fields: Arc<[Field]>,
    has_id_field: bool,
    is_by_line: bool,
    is_member: bool,
    place: Place,
    /// One for each of the `fields`.
    presences: Vec<Presence>,
}

/// A position between the records of an input.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: u64,
    pub records: u64,
    in_array: bool,
}

/// Whether any record so far has the field.
#[derive(Clone)]
enum Presence {
    NoRecords,
    /// No record has had it. `first` describes the first record.
    Lacking {
        first: Arc<Message>,
        has_others: bool,
    },
    Present,
}

impl Json {
    /// With `is_member`, a file that is a single object without the field is skipped as metadata.
    pub(crate) fn new(options: &ReadOptions, format: InputFormat, is_member: bool) -> Self {
        let mut fields = Field::all(options);
        fields.extend(
            options
                .id_field
                .as_deref()
                .map(|name| Field { is_default: false, ..Field::new(name, options) }),
        );
        Self {
            presences: vec![Presence::NoRecords; fields.len()],
            fields: fields.into(),
            has_id_field: options.id_field.is_some(),
            is_by_line: format == InputFormat::Jsonl,
            is_member,
            place: Place::START,
        }
    }

    fn look_for_fields(&mut self, piece: &[u8], start: Place) -> Result<(), Fault> {
        (0..self.fields.len()).try_for_each(|index| self.look_for_field(index, piece, start))
    }

    /// Updates a field's presence from a piece of whole records, until one record has had it.
    fn look_for_field(
        &mut self,
        index: usize,
        piece: &[u8],
        mut start: Place,
    ) -> Result<(), Fault> {
        let (field, presence, is_by_line) =
            (&self.fields[index], &mut self.presences[index], self.is_by_line);
        if matches!(presence, Presence::Present) {
            return Ok(());
        }
        let mut selection = Selection::default();
        let look = |record: Range<usize>, place: Place| {
            let is_valid = !record.is_empty()
                && selection.of(field, &piece[..record.end], record.start).is_ok();
            if is_valid && selection.has_field() {
                *presence = Presence::Present;
                return Ok(false);
            }
            // An array of other values, such as a list of labels, counts as one record.
            let counts = is_valid || (!is_by_line && piece[record.start] != b'{');
            if let Presence::Lacking { has_others, .. } = presence {
                *has_others |= is_valid;
            } else if counts {
                let (name, fields) = (&field.spelled, list_fields(&piece[record]));
                let what = format!("no record has the field {name:?} (the first has {fields})");
                let first = Message::new(what).at(place.line).into();
                *presence = Presence::Lacking { first, has_others: false };
            }
            Ok(true)
        };
        start.visit(piece, is_by_line, true, look).map(drop)
    }
}

impl Place {
    pub const START: Self = Self { line: 1, records: 0, in_array: false };

    /// Calls `visit` with each record and its place until it returns `false`. Returns where the
    /// last complete record ends. Unless `is_whole`, `bytes` may end inside a record.
    pub fn visit(
        &mut self,
        bytes: &[u8],
        is_by_line: bool,
        is_whole: bool,
        mut visit: impl FnMut(Range<usize>, Self) -> Result<bool, Fault>,
    ) -> Result<usize, Fault> {
        if is_by_line {
            for line in lines(bytes) {
                self.records = self.line;
                if !visit(trimmed(bytes, line), *self)? {
                    break;
                }
                self.line += 1;
            }
            return Ok(bytes.len());
        }
        let mut scanner = Scanner::new(bytes, 0);
        // `self` only advances past complete records, while `ahead` follows the scanner.
        let mut ahead = *self;
        let mut done = 0;
        while let Ok(first) = scanner.peek() {
            match (first, ahead.in_array) {
                (b',', _) => {}
                (b'[', false) | (b']', true) => ahead.in_array = !ahead.in_array,
                _ if bytes[scanner.at..].starts_with(b"\xEF\xBB\xBF") => scanner.at += 2,
                (0xEF, _) if !is_whole && bytes.len() - scanner.at < 3 => break,
                _ => {
                    let start = scanner.at;
                    ahead.line = self.line + count_lines(&bytes[done..start]);
                    let record = match scanner.value() {
                        Ok(record) => record,
                        Err(Invalid::End) if !is_whole => return Ok(done),
                        // A piece may end with a number.
                        Err(Invalid::End) if !matches!(first, b'{' | b'[' | b'"') => {
                            scanner.at = bytes.len();
                            start..bytes.len()
                        }
                        Err(invalid) => {
                            return Err(Fault::Damaged(describe(invalid, bytes).at(ahead.line)));
                        }
                    };
                    ahead.records += 1;
                    *self =
                        Self { line: ahead.line + count_lines(&bytes[record.clone()]), ..ahead };
                    done = record.end;
                    if !visit(record, ahead)? {
                        return Ok(done);
                    }
                    continue;
                }
            }
            scanner.at += 1;
        }
        self.in_array = if is_whole { ahead.in_array } else { self.in_array };
        Ok(done)
    }
}

impl Syntax for Json {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let start = self.place;
        let len = if self.is_by_line {
            let whole = &bytes[..whole_lines(bytes)];
            self.place.line += count_lines(whole);
            whole.len()
        } else {
            self.place.visit(bytes, false, false, |_, _| Ok(true))?
        };
        self.look_for_fields(&bytes[..len], start)?;
        Ok(len)
    }

    fn check_last_piece(&mut self, last: &[u8]) -> Result<(), Fault> {
        let start = self.place;
        if !self.is_by_line {
            self.place.visit(last, false, true, |_, _| Ok(true))?;
            if self.place.in_array {
                let problem = Message::new("the JSON array has no end, so the file is truncated");
                return Err(Fault::Damaged(problem.at(self.place.line).fix("fetch it again")));
            }
        }
        self.look_for_fields(last, start)?;
        for (index, presence) in self.presences.iter().enumerate() {
            let Presence::Lacking { first, has_others } = presence else { continue };
            let is_id = self.has_id_field && index + 1 == self.fields.len();
            let option = if is_id { "id-field" } else { "field" };
            return Err(match Fault::bad_option(option, (**first).clone(), self.is_member) {
                Fault::Damaged(problem) if !has_others => Fault::Unsupported(problem),
                fault => fault,
            });
        }
        Ok(())
    }

    fn parse(mut self, piece: &[u8], _: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        let (fields, id_field) =
            self.fields.split_at(self.fields.len() - usize::from(self.has_id_field));
        let mut documents = Documents::new(fields, id_field.first());
        let add = |record, place: Place| {
            records.line = Some(place.line);
            documents.add(piece, record, place.records, records).map(|()| true)
        };
        self.place.visit(piece, self.is_by_line, true, add).map(drop)
    }

    fn line(&self) -> Option<u64> {
        Some(self.place.line)
    }
}
