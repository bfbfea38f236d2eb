//! Lines that end in LF, CRLF or CR.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memrchr2};

/// Where the line at `start` ends, and where the next one starts. `None` if it has no line end.
#[inline]
pub fn line_end(bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let end = start + memchr2(b'\n', b'\r', &bytes[start..])?;
    Some((end, end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"))))
}

/// The lines, without their line ends. A final line end adds none.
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

/// The length of the whole lines that `bytes` begins with. An LF may yet follow a final CR.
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

/// The record on a line of `bytes`: the line without the spaces and any byte-order mark around it.
#[inline]
pub fn trimmed(bytes: &[u8], line: Range<usize>) -> Range<usize> {
    let record = trim_start(&bytes[line.clone()]).trim_ascii_start();
    let start = line.end - record.len();
    start..start + record.trim_ascii_end().len()
}

/// `text` with LF for each CRLF and CR.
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

/// A line without the spaces before it, or the byte-order mark that a file keeps when it is joined
/// to another with `cat`.
#[inline]
pub fn trim_start(mut line: &[u8]) -> &[u8] {
    loop {
        line = match line {
            [b' ' | b'\t', rest @ ..] | [0xEF, 0xBB, 0xBF, rest @ ..] => rest,
            _ => return line,
        };
    }
}
