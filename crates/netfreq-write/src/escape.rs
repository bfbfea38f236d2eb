//! Escapes text for each output format, and parses backslash escapes.

use std::borrow::Cow;

use netfreq_files::Error;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Tsv,
    /// Like `Tsv`, but characters that a terminal would act on are escaped too.
    Terminal,
    /// The inside of a JSON string.
    Json,
    /// The inside of a CSV cell, quoted or not.
    Csv,
}

impl Style {
    /// Appends UTF-8 text, or with `is_bytes` arbitrary bytes.
    #[inline]
    pub(crate) fn escape(self, raw: &[u8], is_bytes: bool, out: &mut impl Extend<u8>) {
        if is_bytes { self.escape_bytes(raw, out) } else { self.escape_text(raw, out) }
    }

    /// Appends UTF-8 `text`, which may be cut anywhere unless the style is `Terminal`.
    fn escape_text(self, text: &[u8], out: &mut impl Extend<u8>) {
        if self == Self::Terminal {
            return String::from_utf8_lossy(text).chars().for_each(|c| push_for_terminal(c, out));
        }
        for &byte in text {
            match (self, byte) {
                (Self::Csv, b'"') => out.extend(*b"\"\""),
                (Self::Json, b'"') => out.extend(*b"\\\""),
                (Self::Csv, _) | (_, 0x80..) => out.extend([byte]),
                (Self::Json, 0..=8 | 11 | 12 | 14..=31 | 127) => {
                    out.extend(*b"\\u00");
                    out.extend(hex(byte));
                }
                _ => push_escaped_byte(byte, out),
            }
        }
    }

    /// Appends bytes that need not be text. Every style shows them in the backslash notation.
    fn escape_bytes(self, bytes: &[u8], out: &mut impl Extend<u8>) {
        if matches!(self, Self::Tsv | Self::Terminal) {
            return bytes.iter().for_each(|&byte| push_escaped_byte(byte, out));
        }
        let mut notation = Vec::with_capacity(bytes.len());
        bytes.iter().for_each(|&byte| push_escaped_byte(byte, &mut notation));
        self.escape_text(&notation, out);
    }
}

/// Whether `text` needs no escaping in any style.
#[inline]
pub(crate) fn is_plain(text: &[u8]) -> bool {
    // No early exit, so that it vectorises.
    text.iter().fold(true, |all, &c| all & (b' '..=b'~').contains(&c) & (c != b'\\') & (c != b'"'))
}

fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}

fn push_escaped_byte(byte: u8, out: &mut impl Extend<u8>) {
    match byte {
        b'\\' => out.extend(*b"\\\\"),
        b'\t' => out.extend(*b"\\t"),
        b'\n' => out.extend(*b"\\n"),
        b'\r' => out.extend(*b"\\r"),
        b' '..=b'~' => out.extend([byte]),
        _ => {
            out.extend(*b"\\x");
            out.extend(hex(byte));
        }
    }
}

fn push_for_terminal(c: char, out: &mut impl Extend<u8>) {
    use GeneralCategory::{Control, Format, LineSeparator, ParagraphSeparator};
    // The two joiners are part of the spelling of Persian, Indic scripts and emoji.
    let is_unsafe = || {
        matches!(c.general_category(), Control | Format | LineSeparator | ParagraphSeparator)
            && !matches!(c, '\u{200C}' | '\u{200D}')
    };
    if c.is_ascii() {
        push_escaped_byte(c as u8, out);
    } else if is_unsafe() {
        out.extend(c.escape_unicode().map(|c| c as u8));
    } else {
        out.extend(c.encode_utf8(&mut [0; 4]).bytes());
    }
}

/// Escapes `text` as a table shows it. It uses the backslash notation of TSV, and `\u{…}` for any
/// other character that a terminal would act on or would not show.
pub fn escape_for_terminal(text: &str) -> String {
    let mut escaped = Vec::with_capacity(text.len());
    Style::Terminal.escape_text(text.as_bytes(), &mut escaped);
    String::from_utf8_lossy(&escaped).into_owned()
}

/// Appends UTF-8 `text` as the inside of a JSON string.
pub fn escape_json(text: &[u8], out: &mut Vec<u8>) {
    Style::Json.escape_text(text, out);
}

/// Reads the backslash notation: `\\`, `\t`, `\n`, `\r`, `\xhh` for a byte, and `\u{…}`.
///
/// ```
/// assert_eq!(*netfreq_write::unescape(br"a\tb\xff")?, *b"a\tb\xff");
/// # Ok::<(), netfreq_files::Error>(())
/// ```
///
/// # Errors
/// [`Error::Options`] for a backslash that begins none of those.
pub fn unescape(escaped: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    if !escaped.contains(&b'\\') {
        return Ok(escaped.into());
    }
    let (mut rest, mut bytes) = (escaped, Vec::with_capacity(escaped.len()));
    while let Some(at) = memchr::memchr(b'\\', rest) {
        bytes.extend_from_slice(&rest[..at]);
        rest = read_escape(&rest[at + 1..], &mut bytes).ok_or_else(|| {
            Error::Options(format!(
                r"the backslash at offset {} begins no escape: use \\, \t, \n, \r, \xhh or \u{{h}}",
                escaped.len() - rest.len() + at
            ))
        })?;
    }
    bytes.extend_from_slice(rest);
    Ok(bytes.into())
}

/// Appends what the text after a backslash stands for, and returns what follows it.
fn read_escape<'a>(text: &'a [u8], bytes: &mut Vec<u8>) -> Option<&'a [u8]> {
    let number = |digits: &[u8]| {
        digits
            .iter()
            .try_fold(0, |value, &digit| Some(16 * value + char::from(digit).to_digit(16)?))
    };
    let (byte, rest) = match text {
        [b'\\', rest @ ..] => (b'\\', rest),
        [b't', rest @ ..] => (b'\t', rest),
        [b'n', rest @ ..] => (b'\n', rest),
        [b'r', rest @ ..] => (b'\r', rest),
        [b'x', high, low, rest @ ..] => (number(&[*high, *low])? as u8, rest),
        [b'u', b'{', rest @ ..] => {
            let end = rest.iter().take(7).position(|&c| c == b'}').filter(|&end| end > 0)?;
            bytes.extend(char::from_u32(number(&rest[..end])?)?.encode_utf8(&mut [0; 4]).bytes());
            return Some(&rest[end + 1..]);
        }
        _ => return None,
    };
    bytes.push(byte);
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notation_reads_back() {
        let bytes: Vec<u8> = (0..=255).collect();
        let mut escaped = Vec::new();
        Style::Tsv.escape_bytes(&bytes, &mut escaped);
        assert!(escaped.iter().all(|c| (b' '..=b'~').contains(c)));
        assert_eq!(unescape(&escaped).unwrap(), bytes);

        let text = "\x1b[2J\u{9b}\u{202e}é中\\";
        assert_eq!(escape_for_terminal(text), r"\x1b[2J\u{9b}\u{202e}é中\\");
        assert_eq!(unescape(escape_for_terminal(text).as_bytes()).unwrap(), text.as_bytes());
    }

    #[test]
    fn a_broken_escape_is_an_error() {
        for broken in
            [r"a\", r"\q", r"\x4", r"\x+4", r"\u{}", r"\u{d800}", r"\u{1234567}", r"\u{41"]
        {
            assert!(unescape(broken.as_bytes()).is_err(), "{broken}");
        }
    }
}
