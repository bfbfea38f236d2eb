//! Parses Common Crawl's WET files: WARC records (ISO 28500) that hold the text of web pages.
//!
//! A record is a version line, header lines, an empty line, and as many bytes as its
//! `Content-Length` says. Empty lines separate records.

use std::ops::Range;

use netfreq_core::DocumentName;
use netfreq_options::message::Message;

use crate::fault::Fault;
use crate::feed::Syntax;
use crate::records::Records;

const VERSION: &[u8] = b"WARC/";

/// A header that is longer than this is taken for damage.
const MAX_HEADER: usize = 1 << 20;

pub(crate) fn recognise(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    matches!(lines.next(), Some(b"WARC/1.0" | b"WARC/1.1" | b"WARC/0.17" | b"WARC/0.18"))
        && lines.take_while(|line| !line.is_empty()).any(|line| has_name(line, "WARC-Type"))
}

fn has_name(line: &[u8], name: &str) -> bool {
    line.split_at_checked(name.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(name.as_bytes()) && rest.starts_with(b":")
    })
}

/// One record, with ranges in the bytes that it was found in.
pub struct WarcRecord<'a> {
    bytes: &'a [u8],
    pub header: Range<usize>,
    pub content: Range<usize>,
}

/// One line of a header.
pub struct HeaderField {
    /// The whole line, with its line end.
    pub line: Range<usize>,
    pub value: Range<usize>,
}

impl<'a> WarcRecord<'a> {
    /// The next record from `from` on, or `None` if there is no complete one.
    pub fn find(bytes: &'a [u8], from: usize) -> Result<Option<Self>, Message> {
        let damaged = |what| Err(Message::new(what).fix("fetch the file again"));
        let start = bytes.len() - bytes[from..].trim_ascii_start().len();
        if !bytes[start..].starts_with(VERSION) && !VERSION.starts_with(&bytes[start..]) {
            return damaged(
                "no WARC record begins here, so an earlier Content-Length may be wrong",
            );
        }
        let end_of_header = |line_end: usize| match &bytes[start + line_end + 1..] {
            [b'\n', ..] => Some(start + line_end + 2),
            [b'\r', b'\n', ..] => Some(start + line_end + 3),
            _ => None,
        };
        let searched = &bytes[start..bytes.len().min(start + MAX_HEADER)];
        let Some(end) = memchr::memchr_iter(b'\n', searched).find_map(end_of_header) else {
            return match searched.len() {
                MAX_HEADER => damaged("the WARC header is over the limit of 1 MiB"),
                _ => Ok(None),
            };
        };
        let mut record = Self { bytes, header: start..end, content: end..end };
        let len = str::from_utf8(record.value("Content-Length")).ok();
        let Some(len) = len.and_then(|len| len.parse::<usize>().ok()) else {
            return damaged("the WARC record has no valid Content-Length");
        };
        record.content.end = end.saturating_add(len);
        Ok((record.content.end <= bytes.len()).then_some(record))
    }

    pub fn field(&self, name: &str) -> Option<HeaderField> {
        let mut start = self.header.start;
        for line in self.bytes[self.header.clone()].split_inclusive(|&byte| byte == b'\n') {
            let end = start + line.len();
            if has_name(line, name) {
                let value = line[name.len() + 1..].trim_ascii_start();
                let first = end - value.len();
                let value = first..first + value.trim_ascii_end().len();
                return Some(HeaderField { line: start..end, value });
            }
            start = end;
        }
        None
    }

    fn value(&self, name: &str) -> &'a [u8] {
        self.field(name).map_or(&[], |field| &self.bytes[field.value])
    }

    /// Whether it holds the text of a page.
    pub fn is_document(&self) -> bool {
        self.value("WARC-Type").eq_ignore_ascii_case(b"conversion")
    }
}

#[derive(Clone)]
pub(crate) struct Wet {
    pub(super) line: u64,
}

impl Syntax for Wet {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let mut end = 0;
        loop {
            match WarcRecord::find(bytes, end) {
                Ok(Some(record)) => end = record.content.end,
                Ok(None) => break,
                Err(problem) => return Err(self.damaged_after(end, bytes, problem)),
            }
        }
        self.line += count_line_feeds(&bytes[..end]);
        Ok(end)
    }

    fn check_last_piece(&mut self, last: &[u8]) -> Result<(), Fault> {
        let end = self.clone().skim(last)?;
        if last[end..].trim_ascii().is_empty() {
            return Ok(());
        }
        let problem = Message::new("the file ends inside this WARC record, so it is truncated");
        Err(self.damaged_after(end, last, problem.fix("fetch it again")))
    }

    fn parse(mut self, piece: &[u8], _: bool, records: &mut Records<'_>) -> Result<(), Fault> {
        let (mut counted, mut end) = (0, 0);
        while let Some(record) = WarcRecord::find(piece, end).map_err(Fault::Damaged)? {
            self.line += count_line_feeds(&piece[counted..record.header.start]);
            (counted, end) = (record.header.start, record.content.end);
            records.line = Some(self.line);
            if record.is_document() {
                let uri = String::from_utf8_lossy(record.value("WARC-Target-URI"));
                // Version 1.0 of the standard puts a URI in angle brackets.
                match uri.trim_start_matches('<').trim_end_matches('>') {
                    "" => records.begin_numbered(self.line, record.content.start),
                    uri => records.begin(DocumentName::new(uri), record.content.start),
                }?;
                records.push_field(&piece[record.content])?;
            } else if matches!(record.value("WARC-Type"), b"response" | b"resource") {
                records.notice(
                    "a WARC response was skipped, as only `conversion` records are read; use the \
                     crawl's WET files, or extract the text of the pages",
                );
            }
        }
        Ok(())
    }

    fn line(&self) -> Option<u64> {
        Some(self.line)
    }
}

impl Wet {
    /// Adds to `problem` the line of the record that follows `end`.
    fn damaged_after(&self, end: usize, bytes: &[u8], problem: Message) -> Fault {
        let start = bytes.len() - bytes[end..].trim_ascii_start().len();
        Fault::Damaged(problem.at(self.line + count_line_feeds(&bytes[..start])))
    }
}

fn count_line_feeds(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
