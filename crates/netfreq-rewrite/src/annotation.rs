//! Formats the JSON field that lists a record's spans, when they are annotated instead of cut.

use std::ops::Range;

/// Formats `"field":value`. The name is escaped to ASCII, so that it is valid in every encoding.
pub(crate) fn member(field: &str, value: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\":{value}", String::from_iter(field.encode_utf16().map(escape)))
}

pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

pub(crate) fn pairs(ranges: &[Range<usize>]) -> String {
    list(ranges.iter().map(|range| format!("[{},{}]", range.start, range.end)))
}
