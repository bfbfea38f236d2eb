//! Error messages for JSON records that cannot be read.

use std::collections::BTreeSet;

use netfreq_options::message::{Message, list_names};

use super::scanner::{Invalid, MAX_DEPTH, Scanner, unescaped};
use crate::formats::field::Field;
use crate::formats::ids::decimals;

pub(super) fn kind_of(value: &[u8]) -> &'static str {
    match value[0] {
        b'{' => "an object",
        b'[' => "an array",
        b'"' => "a string",
        b'n' => "null",
        b't' | b'f' => "a boolean",
        _ => "a number",
    }
}

pub(super) fn with_remedies(problem: Message) -> Message {
    problem.fix("mend the record").pass("input-format", "text", "")
}

pub(super) fn describe(invalid: Invalid, bytes: &[u8]) -> Message {
    with_remedies(Message::new(match invalid {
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
                let (dot, key) = (if depth == 0 { "" } else { "." }, unescaped(key));
                let path = format!("{path}{dot}{:.60}", String::from_utf8_lossy(&key));
                visit(scanner, &path, depth + 1, paths)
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

pub(super) fn wrong_kind(field: &Field, value: &[u8], has_ids: bool, record: &[u8]) -> Message {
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
