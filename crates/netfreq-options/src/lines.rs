//! Finds and trims lines that end in LF, CRLF or CR.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memrchr2};

/// Where the line at `start` ends, and where the next one starts. `None` if it has no line end.
#[inline]
pub fn line_end(bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let end = start + memchr2(b'\n', b'\r', &bytes[start..])?;
    Some((end, end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"))))
}

/// The ranges of the lines, without their line ends. No empty line follows a final line end.
#[inline]
pub fn lines(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let (end, next) = line_end(bytes, start).unwrap_or((bytes.len(), bytes.len()));
        (start < bytes.len()).then(|| std::mem::replace(&mut start, next)..end)
    })
}

/// The lines that are not blank, trimmed.
pub fn filled_lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(bytes).map(|line| trim_start(&bytes[line]).trim_ascii()).filter(|line| !line.is_empty())
}

/// The length of the complete lines in `bytes`. A final CR does not count, as an LF may follow.
pub fn whole_lines(bytes: &[u8]) -> usize {
    memrchr2(b'\n', b'\r', bytes.strip_suffix(b"\r").unwrap_or(bytes)).map_or(0, |end| end + 1)
}

/// The number of line ends.
pub fn count_lines(bytes: &[u8]) -> u64 {
    let lone_crs = memchr_iter(b'\r', bytes).filter(|&cr| bytes.get(cr + 1) != Some(&b'\n'));
    (memchr_iter(b'\n', bytes).count() + lone_crs.count()) as u64
}

#[inline]
pub fn without_final_line_ends(text: &[u8]) -> &[u8] {
    &text[..text.len() - text.iter().rev().take_while(|c| matches!(c, b'\n' | b'\r')).count()]
}

/// The range of `line` without surrounding whitespace or a leading byte-order mark.
#[inline]
pub fn trimmed(bytes: &[u8], line: Range<usize>) -> Range<usize> {
    let record = trim_start(&bytes[line.clone()]).trim_ascii_start();
    let start = line.end - record.len();
    start..start + record.trim_ascii_end().len()
}

/// Converts CRLF and CR to LF, using `scratch` if anything changes.
#[inline]
pub fn with_lf<'a>(text: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    if memchr(b'\r', text).is_none() {
        return text;
    }
    scratch.clear();
    let mut start = 0;
    for cr in memchr_iter(b'\r', text) {
        scratch.extend_from_slice(&text[start..cr]);
        start = cr + 1;
        if text.get(start) != Some(&b'\n') {
            scratch.push(b'\n');
        }
    }
    scratch.extend_from_slice(&text[start..]);
    scratch
}

/// Removes leading spaces, tabs and byte-order marks. Files joined with `cat` have such marks in
/// the middle.
#[inline]
pub fn trim_start(mut line: &[u8]) -> &[u8] {
    loop {
        line = match line {
            [b' ' | b'\t', rest @ ..] | [0xEF, 0xBB, 0xBF, rest @ ..] => rest,
            _ => return line,
        };
    }
}
