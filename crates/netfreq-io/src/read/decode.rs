//! Bytes to text with LF line ends, a piece at a time.

use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};

use super::encoding;
use super::source::Source;
use crate::Error;

type Visit<'a> = &'a mut dyn FnMut(&str) -> Result<(), Error>;

/// Hands `visit` the text of `source`. With `allow_strays`, the odd byte that is not UTF-8 is read
/// as windows-1252; the result is how many were.
pub(super) fn decode(
    source: &mut Source<'_>,
    encoding: &'static Encoding,
    allow_strays: bool,
    visit: Visit<'_>,
) -> Result<u64, Error> {
    let mut line_ends = LineEnds::default();
    let visit = &mut |text: &str| visit(line_ends.convert(text));
    if encoding == UTF_8 {
        return decode_utf8(source, allow_strays, visit);
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(3 * source.bytes().len() + 16);
    loop {
        text.clear();
        let (bytes, last) = (source.bytes(), source.at_end());
        let (result, used) = decoder.decode_to_string_without_replacement(bytes, &mut text, last);
        visit(&text)?;
        match result {
            DecoderResult::Malformed(bad, after) => {
                let end = source.offset() + used as u64;
                return Err(invalid(source, end - u64::from(bad + after), encoding));
            }
            DecoderResult::InputEmpty if last => return Ok(0),
            _ => source.advance(used)?,
        }
    }
}

fn decode_utf8(
    source: &mut Source<'_>,
    allow_strays: bool,
    visit: Visit<'_>,
) -> Result<u64, Error> {
    let mut strays = 0;
    while !source.bytes().is_empty() {
        let bytes = source.bytes();
        let whole = &bytes[..if source.at_end() { bytes.len() } else { before_last_char(bytes) }];
        if let Ok(text) = simdutf8::basic::from_utf8(whole) {
            visit(text)?;
        } else {
            let mut offset = source.offset();
            for chunk in whole.utf8_chunks() {
                visit(chunk.valid())?;
                offset += chunk.valid().len() as u64;
                strays += chunk.invalid().len() as u64;
                // More than one byte in a hundred is another encoding, not dirt.
                if strays > if allow_strays { 16 + offset / 100 } else { 0 } {
                    return Err(invalid(source, offset, UTF_8));
                }
                visit(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0)?;
                offset += chunk.invalid().len() as u64;
            }
        }
        source.advance(whole.len())?;
    }
    Ok(strays)
}

/// Where the last character begins, as it may go on in the next bufferful.
fn before_last_char(bytes: &[u8]) -> usize {
    let lead = bytes.iter().rev().take(4).position(|&byte| byte & 0xC0 != 0x80);
    bytes.len() - lead.map_or(0, |back| back + 1)
}

fn invalid(source: &Source<'_>, offset: u64, tried: &'static Encoding) -> Error {
    let sample = &source.bytes()[(source.offset() % 2) as usize..];
    // The buffer may begin inside a character; an ASCII control or space is never part of one.
    let bad = offset.saturating_sub(source.offset()) as usize;
    let whole_chars = match source.offset() {
        0..=3 => 0,
        _ => sample.iter().take(bad).position(|&byte| byte <= b' ').unwrap_or(0) & !1,
    };
    let remedy = encoding::remedy(&sample[whole_chars..], tried);
    source.malformed(format!("not valid {} at byte offset {offset}; {remedy}", tried.name()))
}

/// Turns CRLF and CR into LF, also across pieces.
#[derive(Default)]
pub(super) struct LineEnds {
    after_cr: bool,
    converted: String,
}

impl LineEnds {
    pub(super) fn convert<'a>(&'a mut self, piece: &'a str) -> &'a str {
        let text = if self.after_cr { piece.strip_prefix('\n').unwrap_or(piece) } else { piece };
        self.after_cr = piece.ends_with('\r') || (self.after_cr && piece.is_empty());
        let mut start = 0;
        self.converted.clear();
        for cr in memchr::memchr_iter(b'\r', text.as_bytes()) {
            self.converted.push_str(&text[start..cr]);
            start = cr + 1;
            if !text[start..].starts_with('\n') {
                self.converted.push('\n');
            }
        }
        if start == 0 {
            return text;
        }
        self.converted.push_str(&text[start..]);
        &self.converted
    }
}
