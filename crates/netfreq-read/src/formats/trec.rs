//! Parses TREC's SGML. It is not XML: tags need not balance, `<` and `&` may stand alone, and
//! entities may be undeclared.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use netfreq_core::DocumentName;
use netfreq_options::cleanup::squeeze;
use netfreq_options::lines::count_lines;
use netfreq_options::message::Message;

use super::head::Head;
use crate::fault::Fault;
use crate::feed::Syntax;
use crate::records::{EMPTY_DOCUMENT, Records};
use crate::stream::GAP_BYTE;

pub(super) fn recognise(head: Head<'_>) -> bool {
    let start = head.start()[..head.start().len().min(4096)].to_ascii_uppercase();
    let has = |tag: &[u8]| memchr::memmem::find(&start, tag).is_some();
    (start.starts_with(b"<DOC>") && has(b"<DOCNO>"))
        || start.starts_with(b"<DOC ID=") && has(b"<TEXT>")
}

/// A `<` or `&` that is not closed within this many bytes is text.
const MAX_TAG: usize = 1024;
const MAX_ENTITY: usize = 34;

/// Pieces end after a `</DOC>`. The input is transcoded, so it is valid UTF-8 apart from gap bytes.
#[derive(Clone)]
pub(crate) struct Trec {
    pub(super) line: u64,
}

impl Syntax for Trec {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let mut ends = memchr::memrchr_iter(b'<', bytes).map(|start| start + "</DOC>".len());
        let closes = |&end: &usize| {
            bytes.get(end - 6..end).is_some_and(|tag| tag.eq_ignore_ascii_case(b"</DOC>"))
        };
        let len = ends.find(closes).unwrap_or(0);
        self.line += count_lines(&bytes[..len]);
        Ok(len)
    }

    fn parse(self, piece: &[u8], _: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        let (place, document) = (Place::Outside, Document::default());
        let mut parser =
            Parser { records, piece, at: 0, line: self.line, counted: 0, place, document };
        for end in memchr::memchr_iter(GAP_BYTE, piece).chain([piece.len()]) {
            parser.add(&String::from_utf8_lossy(&piece[parser.at..end]))?;
            parser.at = end + 1;
            if parser.place == Place::Text && end < piece.len() {
                parser.document.gaps.push(parser.document.text.len());
                parser.document.after_word = true;
            }
        }
        parser.require_closed()
    }

    fn line(&self) -> Option<u64> {
        Some(self.line)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Document,
    Id,
    Text,
}

#[derive(Default)]
struct Document {
    line: u64,
    id: String,
    /// Where its first `<TEXT>` is stored.
    start: Option<usize>,
    text: String,
    gaps: Vec<usize>,
    after_word: bool,
}

struct Parser<'a, 'b> {
    records: &'a mut Records<'b>,
    piece: &'a [u8],
    at: usize,
    /// The line number at the byte offset `counted`.
    line: u64,
    counted: usize,
    place: Place,
    document: Document,
}

impl Parser<'_, '_> {
    fn add(&mut self, mut rest: &str) -> Result<(), Fault> {
        while !rest.is_empty() {
            let used = match memchr::memchr2(b'<', b'&', rest.as_bytes()).unwrap_or(rest.len()) {
                0 => self.add_markup(rest)?,
                plain => self.add_text(&rest[..plain]).map(|()| plain)?,
            };
            (rest, self.at) = (&rest[used..], self.at + used);
        }
        Ok(())
    }

    fn line(&mut self) -> u64 {
        self.line += count_lines(&self.piece[self.counted..self.at]);
        self.counted = self.at;
        self.line
    }

    fn notice(&mut self, what: &str) {
        self.records.line = Some(self.line());
        self.records.notice(what);
    }

    /// Handles the `<` or `&` that `rest` begins with, and returns how many bytes that took.
    fn add_markup(&mut self, rest: &str) -> Result<usize, Fault> {
        if let Some(tag) = tag(rest) {
            self.add_tag(tag)?;
            return Ok(tag.len() + 2);
        }
        let Some(entity) = entity(rest) else { return self.add_text(&rest[..1]).map(|()| 1) };
        let decoded = decode_entity(entity);
        if decoded.is_none() && self.place == Place::Text {
            self.notice("undeclared entities, such as &LR;, were read as spaces");
        }
        self.add_text(decoded.as_deref().unwrap_or(" "))?;
        Ok(entity.len())
    }

    fn add_text(&mut self, text: &str) -> Result<(), Fault> {
        let document = &mut self.document;
        match self.place {
            Place::Text => {
                let mut after_space = !document.after_word;
                squeeze(text, &mut after_space, &mut document.text);
                document.after_word = !after_space;
            }
            Place::Id if document.id.len() > MAX_TAG => {
                document.id.clear();
                return self.give_up("this <DOC> has no </DOCNO>");
            }
            Place::Id => document.id.push_str(&text.replace("\r\n", "\n").replace('\r', "\n")),
            Place::Outside if !text.trim().is_empty() => {
                self.notice("text outside any <DOC> was skipped");
            }
            Place::Outside | Place::Document => {}
        }
        Ok(())
    }

    fn add_tag(&mut self, tag: &str) -> Result<(), Fault> {
        let (name, attributes) = tag.split_once(char::is_whitespace).unwrap_or((tag, ""));
        let is = |expected: &str| name.eq_ignore_ascii_case(expected);
        self.add_text(" ")?;
        if is("DOC") {
            self.require_closed()?;
            // Later collections give the id as an attribute.
            let id = attributes.strip_prefix("id=\"").and_then(|rest| rest.split('"').next());
            let id = id.unwrap_or_default().to_owned();
            self.document = Document { line: self.line(), id, ..Document::default() };
            self.place = Place::Document;
        } else if self.place == Place::Outside {
        } else if is("/DOC") {
            self.end_document()?;
        } else if is("TEXT") {
            self.document.start.get_or_insert(self.at + tag.len() + 2);
            self.place = Place::Text;
        } else if is("DOCNO") && self.place == Place::Document && self.document.start.is_none() {
            self.document.id.clear();
            self.place = Place::Id;
        } else if is("/TEXT") || self.place == Place::Id {
            self.place = Place::Document;
        }
        Ok(())
    }

    fn end_document(&mut self) -> Result<(), Fault> {
        let Document { line, id, start, text, gaps, .. } = std::mem::take(&mut self.document);
        let start = start.unwrap_or(self.at).min(self.piece.len());
        match id.trim() {
            "" => self.records.begin_numbered(line, start),
            id => self.records.begin(DocumentName::new(id), start),
        }?;
        let mut from = 0;
        for gap in gaps {
            self.records.push_str(&text[std::mem::replace(&mut from, gap)..gap])?;
            self.records.part.push_gap()?;
        }
        self.place = Place::Outside;
        self.records.push_str(text[from..].trim_end())
    }

    fn require_closed(&mut self) -> Result<(), Fault> {
        match self.place {
            Place::Outside => Ok(()),
            _ => self.give_up("this <DOC> has no </DOC>, so the file may be truncated"),
        }
    }

    fn give_up(&mut self, problem: &str) -> Result<(), Fault> {
        let problem = || Message::new(problem).at(self.document.line).fix("mend the file");
        self.records.malformed(EMPTY_DOCUMENT, problem)?;
        self.document.text.clear();
        self.document.gaps.clear();
        self.end_document()
    }
}

/// What is between the brackets of the tag that `text` begins with.
fn tag(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('<')?;
    let end = memchr::memchr2(b'<', b'>', &inside.as_bytes()[..inside.len().min(MAX_TAG - 1)])?;
    let opens = inside.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
    (opens && inside.as_bytes()[end] == b'>').then(|| &inside[..end])
}

/// The entity that `text` begins with, from its `&` to its `;`.
fn entity(text: &str) -> Option<&str> {
    let name = text.strip_prefix('&')?.bytes().take(MAX_ENTITY);
    let len = name.take_while(|&c| c.is_ascii_alphanumeric() || c == b'#').count();
    // No entity has one letter: "AT&T;" ends a clause.
    (len > 1 && text[1 + len..].starts_with(';')).then(|| &text[..len + 2])
}

fn decode_entity(entity: &str) -> Option<Cow<'_, str>> {
    if let Some(byte) = number_of(entity).filter(|number| (0x80..0xA0).contains(number)) {
        // As in HTML, the numbers of these controls stand for the characters of windows-1252.
        return Some(WINDOWS_1252.decode_without_bom_handling(&[byte]).0.into_owned().into());
    }
    let basic = [("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'")];
    match basic.iter().find(|(name, _)| name.eq_ignore_ascii_case(entity)) {
        Some(&(_, text)) => Some(text.into()),
        None => Some(html_escape::decode_html_entities(entity)).filter(|text| text != entity),
    }
}

fn number_of(entity: &str) -> Option<u8> {
    let digits = entity.strip_prefix("&#")?.strip_suffix(';')?;
    match digits.strip_prefix(['x', 'X']) {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => digits.parse().ok(),
    }
}
