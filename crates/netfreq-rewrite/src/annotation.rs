//! Ranges as a field of a JSON record.

use std::ops::Range;

/// `"field"` in ASCII, which every encoding has.
pub(crate) fn key(field: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", String::from_iter(field.encode_utf16().map(escape)))
}

pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

pub(crate) fn pairs(ranges: &[Range<usize>]) -> String {
    list(ranges.iter().map(|range| format!("[{},{}]", range.start, range.end)))
}
