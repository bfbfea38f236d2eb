//! TREC's SGML, which is not XML: tags need not balance, `<` and `&` may stand alone, and entities
//! may be undeclared.

use std::borrow::Cow;

use netfreq_core::DocumentName;

use super::Parser;
use crate::Error;
use crate::read::cleanup::squeeze;
use crate::read::sink::Sink;

/// A `<` or `&` that is not closed within this many bytes is text.
const MAX_TAG: usize = 1024;
const MAX_ENTITY: usize = 34;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Document,
    Id,
    Text,
}

pub(in crate::read) struct Trec<'a> {
    name: &'a str,
    /// Input that may end inside a tag or an entity.
    unparsed: String,
    line: u64,
    place: Place,
    document_line: u64,
    id: String,
    begun: bool,
    /// The document's text that the sink has not had yet. A final space stays here.
    text: String,
    after_space: bool,
}

impl<'a> Trec<'a> {
    pub(in crate::read) fn new(name: &'a str) -> Self {
        let (unparsed, id, text) = Default::default();
        let place = Place::Outside;
        Self {
            name,
            unparsed,
            line: 1,
            place,
            document_line: 1,
            id,
            begun: false,
            text,
            after_space: true,
        }
    }

    fn parse(&mut self, is_last: bool, sink: &mut Sink) -> Result<(), Error> {
        let mut unparsed = std::mem::take(&mut self.unparsed);
        let mut rest = &*unparsed;
        loop {
            let plain = memchr::memchr2(b'<', b'&', rest.as_bytes()).unwrap_or(rest.len());
            self.add_text(&rest[..plain], sink)?;
            self.line += count_lines(&rest[..plain]);
            rest = &rest[plain..];
            if rest.is_empty() || (!is_last && rest.len() < MAX_TAG) {
                break;
            }
            let used = self.add_markup(rest, sink)?;
            self.line += count_lines(&rest[..used]);
            rest = &rest[used..];
        }
        unparsed.drain(..unparsed.len() - rest.len());
        self.unparsed = unparsed;
        self.release_text(sink)
    }

    /// Handles the `<` or `&` that `rest` begins with, and returns how many bytes that took.
    fn add_markup(&mut self, rest: &str, sink: &mut Sink) -> Result<usize, Error> {
        if let Some(tag) = tag(rest) {
            self.add_tag(tag, sink)?;
            return Ok(tag.len() + 2);
        }
        let Some(entity) = entity(rest) else {
            self.add_text(&rest[..1], sink)?;
            return Ok(1);
        };
        let decoded = decode_entity(entity);
        if decoded.is_none() && self.place == Place::Text {
            sink.notices.add(self.name, "undeclared entities, such as &LR;, were read as spaces");
        }
        self.add_text(decoded.as_deref().unwrap_or(" "), sink)?;
        Ok(entity.len())
    }

    fn add_text(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error> {
        match self.place {
            Place::Text => squeeze(text, &mut self.after_space, &mut self.text),
            Place::Id if self.id.len() > MAX_TAG => {
                return Err(self.malformed(self.line, "<DOCNO> is not closed; mend the file"));
            }
            Place::Id => self.id.push_str(text),
            Place::Outside if !text.trim().is_empty() => {
                sink.notices.add(self.name, "text outside any <DOC> was skipped");
            }
            Place::Outside | Place::Document => {}
        }
        Ok(())
    }

    fn add_tag(&mut self, tag: &str, sink: &mut Sink) -> Result<(), Error> {
        let (name, attributes) = tag.split_once(char::is_whitespace).unwrap_or((tag, ""));
        let is = |expected: &str| name.eq_ignore_ascii_case(expected);
        self.add_text(" ", sink)?;
        if is("DOC") {
            self.require_closed()?;
            (self.place, self.document_line, self.begun) = (Place::Document, self.line, false);
            self.id.clear();
            // Later collections give the id as an attribute.
            let id = attributes.strip_prefix("id=\"").and_then(|rest| rest.split('"').next());
            self.id.extend(id);
        } else if self.place == Place::Outside {
        } else if is("/DOC") {
            self.begin(sink)?;
            self.release_text(sink)?;
            self.text.clear();
            (self.place, self.after_space) = (Place::Outside, true);
        } else if is("TEXT") {
            self.begin(sink)?;
            self.place = Place::Text;
        } else if is("DOCNO") && self.place == Place::Document {
            self.id.clear();
            self.place = Place::Id;
        } else if is("/TEXT") || self.place == Place::Id {
            self.place = Place::Document;
        }
        Ok(())
    }

    fn begin(&mut self, sink: &mut Sink) -> Result<(), Error> {
        if !std::mem::replace(&mut self.begun, true) {
            sink.begin(match self.id.trim() {
                "" => DocumentName::at_line(self.name, self.document_line),
                id => DocumentName::new(id),
            })?;
        }
        Ok(())
    }

    fn release_text(&mut self, sink: &mut Sink) -> Result<(), Error> {
        let ready = self.text.trim_end().len();
        if ready > 0 {
            sink.push(&self.text[..ready])?;
            self.text.drain(..ready);
        }
        Ok(())
    }

    fn require_closed(&self) -> Result<(), Error> {
        const PROBLEM: &str = "this <DOC> has no </DOC>; the file is truncated or needs mending";
        match self.place {
            Place::Outside => Ok(()),
            _ => Err(self.malformed(self.document_line, PROBLEM)),
        }
    }

    fn malformed(&self, line: u64, problem: &str) -> Error {
        Error::malformed(self.name, Some(line), problem)
    }
}

impl Parser for Trec<'_> {
    fn push(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error> {
        self.unparsed.push_str(text);
        self.parse(false, sink)
    }

    fn finish(&mut self, sink: &mut Sink) -> Result<(), Error> {
        self.parse(true, sink)?;
        self.require_closed()
    }
}

fn count_lines(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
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
    let basic = [("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'")];
    match basic.iter().find(|(name, _)| name.eq_ignore_ascii_case(entity)) {
        Some(&(_, text)) => Some(text.into()),
        None => Some(html_escape::decode_html_entities(entity)).filter(|text| text != entity),
    }
}
