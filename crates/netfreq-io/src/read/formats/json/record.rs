//! The documents of one JSON record.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::scanner::{Invalid, MAX_DEPTH, Scanner, unescape};
use crate::read::fault::Fault;
use crate::read::formats::field::{Field, Step, document_name};
use crate::read::formats::ids::{IdDocuments, decimals};
use crate::read::message::{Message, list_names};
use crate::read::records::{EMPTY_DOCUMENT, Records};

/// Where the values of the field are in a record. An empty range stands for one that is missing.
#[derive(Default)]
pub(super) struct Selection {
    values: Vec<Range<usize>>,
    /// Whether they are elements of a list.
    is_list: bool,
    has_key_twice: bool,
}

impl Selection {
    /// Selects from the record that begins at `start` and ends with `bytes`.
    pub(super) fn of(&mut self, field: &Field, bytes: &[u8], start: usize) -> Result<(), Message> {
        let mut scanner = Scanner::new(bytes, start);
        self.values.clear();
        (self.is_list, self.has_key_twice) = (false, false);
        let scanned = match bytes[start] {
            b'{' => self.select(&mut scanner, &field.steps, Some(&field.spelled)),
            b'"' if field.spelled == "text" => self.select(&mut scanner, &[], None),
            _ if is_value(&bytes[start..]) => {
                let what = format!("the record is {}, not an object", kind_of(&bytes[start..]));
                return Err(mend(Message::new(what)));
            }
            _ => scanner.value().and(Err(Invalid::Expected("an object", start))),
        };
        let end = |()| {
            scanner.peek().map_or(Ok(()), |_| Err(Invalid::Expected("the line's end", scanner.at)))
        };
        scanned.and_then(end).map_err(|invalid| describe(invalid, bytes))?;
        match self.has_key_twice {
            true => Err(mend(Message::new(format!(
                "the record has the field {:?} twice",
                field.spelled
            )))),
            false => Ok(()),
        }
    }

    pub(super) fn has_field(&self) -> bool {
        self.values.iter().any(|value| !value.is_empty())
    }

    /// A key that is spelled as `whole` wins over the steps.
    fn select(
        &mut self,
        scanner: &mut Scanner<'_>,
        steps: &[Step],
        whole: Option<&str>,
    ) -> Result<(), Invalid> {
        match (steps, scanner.peek()?) {
            ([], _) => self.values.push(scanner.value()?),
            ([Step::Each, rest @ ..], b'[') => {
                self.is_list = true;
                scanner.elements(|scanner| self.select(scanner, rest, None))?;
            }
            ([Step::Key(wanted), rest @ ..], b'{') => {
                let (mut is_found, mut exact) = (false, None);
                scanner.members(|scanner, key| match &*key_text(key) {
                    key if key == wanted.as_bytes() => {
                        self.has_key_twice |= std::mem::replace(&mut is_found, true);
                        self.select(scanner, rest, None)
                    }
                    key if Some(key) == whole.map(str::as_bytes) => {
                        Ok(exact = Some(scanner.value()?))
                    }
                    _ => scanner.value().map(drop),
                })?;
                if let Some(exact) = exact {
                    (self.values, self.is_list) = (vec![exact], false);
                } else if !is_found {
                    self.values.push(0..0);
                }
            }
            _ => self.values.push(scanner.value().map(|_| 0..0)?),
        }
        Ok(())
    }
}

fn key_text(stored: &[u8]) -> Cow<'_, [u8]> {
    if !stored.contains(&b'\\') {
        return stored.into();
    }
    let (mut text, mut rest) = (Vec::new(), stored);
    while let Some(after) = unescape(rest, &mut text) {
        text.push(0xFF);
        rest = after;
    }
    text.into()
}

fn is_value(bytes: &[u8]) -> bool {
    Scanner::new(&[bytes, b" "].concat(), 0).value().is_ok_and(|value| value.end == bytes.len())
}

fn kind_of(value: &[u8]) -> &'static str {
    match value[0] {
        b'{' => "an object",
        b'[' => "an array",
        b'"' => "a string",
        b'n' => "null",
        b't' | b'f' => "a boolean",
        _ => "a number",
    }
}

fn mend(problem: Message) -> Message {
    problem.fix("mend the record").pass("input-format", "text", "")
}

pub(super) fn describe(invalid: Invalid, bytes: &[u8]) -> Message {
    mend(Message::new(match invalid {
        Invalid::End => "not valid JSON (it ends inside a value)".to_owned(),
        Invalid::Expected(what, at) => {
            let shown = String::from_utf8_lossy(&bytes[at..bytes.len().min(at + 16)]);
            format!("not valid JSON (expected {what} at {shown:?})")
        }
        Invalid::TooDeep => {
            format!("the JSON is nested deeper than the limit of {MAX_DEPTH} levels")
        }
    }))
}

/// The paths of the values in a valid record, as the option `field` spells them.
pub(super) fn list_fields(record: &[u8]) -> String {
    fn visit(
        scanner: &mut Scanner<'_>,
        path: &str,
        depth: usize,
        paths: &mut BTreeSet<String>,
    ) -> Result<(), Invalid> {
        let start = scanner.peek().map(|_| scanner.at)?;
        let is_shallow = depth < 5 && paths.len() < 100;
        match &scanner.bytes[start..] {
            [b'{', ..] if is_shallow => scanner.members(|scanner, key| {
                let (dot, key) = (if depth == 0 { "" } else { "." }, key_text(key));
                visit(
                    scanner,
                    &format!("{path}{dot}{:.60}", String::from_utf8_lossy(&key)),
                    depth + 1,
                    paths,
                )
            }),
            [b'[', list @ ..]
                if is_shallow && matches!(list.trim_ascii_start(), [b'{' | b'[' | b'"', ..]) =>
            {
                scanner.elements(|scanner| visit(scanner, &format!("{path}[]"), depth + 1, paths))
            }
            _ => {
                paths.extend((paths.len() < 100 && depth > 0).then(|| path.to_owned()));
                scanner.value().map(drop)
            }
        }
    }
    let mut paths = BTreeSet::new();
    let _ = visit(&mut Scanner::new(record, 0), "", 0, &mut paths);
    list_names(paths)
}

/// Hands records' documents on.
pub(super) struct Documents<'a> {
    field: &'a Field,
    selection: Selection,
    name: String,
    text: Vec<u8>,
}

impl<'a> Documents<'a> {
    pub(super) fn new(field: &'a Field) -> Self {
        Self { field, selection: Selection::default(), name: String::new(), text: Vec::new() }
    }

    /// Adds the record with this `number`, which is at `record` in the piece.
    pub(super) fn add(
        &mut self,
        piece: &[u8],
        record: Range<usize>,
        number: u64,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let Self { field, selection, name, text } = self;
        if record.is_empty() {
            return records.begin_numbered(number, record.start);
        } else if let Err(problem) = selection.of(field, &piece[..record.end], record.start) {
            records.malformed(EMPTY_DOCUMENT, || problem)?;
            return records.begin_numbered(number, record.start);
        } else if selection.values.is_empty() {
            return records.begin_numbered(number, record.start);
        }
        let has_ids = records.options.chosen_unit().is_token();
        for (value, element) in selection.values.iter().zip(1..) {
            let name =
                document_name(records.input(), number, selection.is_list.then_some(element), name);
            match &piece[value.clone()] {
                [b'"', string @ .., _] if !has_ids => {
                    records.begin(name, value.start + 1)?;
                    push_string(string, text, records)?;
                }
                list @ [b'[', ..] if has_ids && decimals(list).all(|id| id.is_some()) => {
                    let mut documents = IdDocuments::default();
                    documents.begin(name, value.start, records)?;
                    documents.push_decimals(list, value.start, records)?;
                }
                b"" | b"null" | b"NaN" => {
                    records.notice_missing();
                    records.begin(name, record.start)?;
                }
                other => {
                    let problem = || wrong_kind(field, other, has_ids, &piece[record.clone()]);
                    records.malformed(EMPTY_DOCUMENT, problem)?;
                    records.begin(name, record.start)?;
                }
            }
        }
        Ok(())
    }
}

fn wrong_kind(field: &Field, value: &[u8], has_ids: bool, record: &[u8]) -> Message {
    let (spelled, kind, fields) = (&field.spelled, kind_of(value), list_fields(record));
    let wanted = if has_ids { "a list of integers" } else { "a string" };
    let problem = Message::new(format!(
        "the field {spelled:?} is {kind}, not {wanted} (the record's fields: {fields})"
    ));
    match value {
        [b'[', ..] if !has_ids && decimals(value).all(|id| id.is_some()) => {
            problem.pass("unit", "u32", "for token ids")
        }
        _ => problem.fix("mend the record").pass("field", "", "with another"),
    }
}

fn push_string(stored: &[u8], text: &mut Vec<u8>, records: &mut Records<'_>) -> Result<(), Fault> {
    if memchr::memchr(b'\\', stored).is_none() {
        return records.push_field(stored);
    }
    let mut rest = Some(stored);
    while let Some(stored) = rest {
        text.clear();
        rest = unescape(stored, text);
        records.push_lines(text, rest.is_none())?;
        if rest.is_some() {
            records.notice("half a surrogate pair was read as a gap");
            records.push_gap()?;
        }
    }
    Ok(())
}
