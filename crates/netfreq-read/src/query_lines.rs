//! Reads queries from a stream, one per line, in blocks that threads can share.

use std::fmt;
use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::Charset;

use crate::stream::{codec_of_content, encoding};

/// Enough lines for all threads to share.
const READ_LEN: usize = 1 << 20;

/// A stream of queries, one per line, returned as soon as they arrive.
///
/// For a corpus of bytes, only LF ends a line. Otherwise the stream is UTF-8, or UTF-16 with a
/// byte-order mark, and CRLF and CR end a line too.
pub struct QueryLines<R> {
    name: String,
    stream: R,
    is_text: bool,
    max_line: usize,
    raw: Vec<u8>,
    utf16: Option<Decoder>,
    /// The lines that were last returned (`handed_out` bytes), followed by an incomplete line.
    lines: Vec<u8>,
    handed_out: usize,
    next_line: u64,
    at_start: bool,
    after_cr: bool,
    at_end: bool,
}

impl<R: Read> QueryLines<R> {
    /// Reads queries for a corpus of `unit` from a stream called `name`. A line of more than
    /// `max_line` bytes is refused.
    pub fn new(name: &str, stream: R, unit: Unit, max_line: usize) -> Self {
        Self {
            name: name.to_owned(),
            stream,
            is_text: unit != Unit::Byte,
            max_line,
            raw: vec![0; READ_LEN],
            utf16: None,
            lines: Vec::new(),
            handed_out: 0,
            next_line: 1,
            at_start: true,
            after_cr: false,
            at_end: false,
        }
    }

    /// Returns the lines that have arrived, waiting until there is at least one. `None` at the end.
    ///
    /// # Errors
    /// If the stream cannot be read, is in another encoding, or has too long a line.
    pub fn next_block(&mut self) -> Result<Option<QueryBlock<'_>>, Error> {
        self.lines.drain(..std::mem::take(&mut self.handed_out));
        while self.handed_out == 0 && !self.at_end {
            if self.lines.len() > self.max_line {
                let problem = "the line does not fit in memory; is a line end missing?";
                return Err(self.malformed(problem));
            }
            let old_len = self.lines.len();
            self.read_more()?;
            if self.at_end && !self.lines.is_empty() {
                self.lines.push(b'\n');
            }
            let last_end = memchr::memrchr(b'\n', &self.lines[old_len..]);
            self.handed_out = last_end.map_or(0, |at| old_len + at + 1);
        }
        let block =
            QueryBlock { bytes: &self.lines[..self.handed_out], first_line: self.next_line };
        self.next_line += block.len() as u64;
        Ok((!block.is_empty()).then_some(block))
    }

    fn read_more(&mut self) -> Result<(), Error> {
        let mut len = self.read_into(0)?;
        let mut start = 0;
        if self.is_text && std::mem::take(&mut self.at_start) {
            // A byte-order mark may arrive in parts.
            while !self.at_end && len < 3 && self.raw[0] >= 0xEF {
                len += self.read_into(len)?;
            }
            let encoding;
            (encoding, start) = self.choose_encoding(&self.raw[..len])?;
            self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        let (raw, old_len) = (&self.raw[start..len], self.lines.len());
        if let Some(decoder) = &mut self.utf16 {
            let mut text = String::with_capacity(2 * raw.len() + 16);
            let (result, _) =
                decoder.decode_to_string_without_replacement(raw, &mut text, self.at_end);
            if result != DecoderResult::InputEmpty {
                let problem = "not valid UTF-16 at or after this line; save it as UTF-8";
                return Err(self.malformed(problem));
            }
            self.lines.extend_from_slice(text.as_bytes());
        } else {
            self.lines.extend_from_slice(raw);
        }
        if self.is_text
            && (self.after_cr || memchr::memchr(b'\r', &self.lines[old_len..]).is_some())
        {
            for byte in self.lines.split_off(old_len) {
                if !(self.after_cr && byte == b'\n') {
                    self.lines.push(if byte == b'\r' { b'\n' } else { byte });
                }
                self.after_cr = byte == b'\r';
            }
        }
        Ok(())
    }

    fn read_into(&mut self, start: usize) -> Result<usize, Error> {
        loop {
            match self.stream.read(&mut self.raw[start..]) {
                Ok(len) => {
                    self.at_end = len == 0;
                    return Ok(len);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(Error::io(&self.name, cause)),
            }
        }
    }

    fn choose_encoding(&self, head: &[u8]) -> Result<(&'static Encoding, usize), Error> {
        if codec_of_content(head).is_some() {
            return Err(self.malformed("the queries are compressed; unpack them into `-f -`"));
        }
        let Ok((Charset::Named(encoding), mark_len)) = encoding::choose(head, None) else {
            let problem = "the queries look like UTF-32 or unmarked UTF-16; save them as UTF-8";
            return Err(self.malformed(problem));
        };
        Ok((encoding, mark_len))
    }

    fn malformed(&self, problem: &str) -> Error {
        Error::malformed(&self.name, Some(self.next_line), problem)
    }
}

impl<R> fmt::Debug for QueryLines<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("QueryLines").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Consecutive lines of [`QueryLines`].
#[derive(Clone, Copy, Debug)]
pub struct QueryBlock<'a> {
    /// Each line ends in LF.
    bytes: &'a [u8],
    first_line: u64,
}

impl<'a> QueryBlock<'a> {
    /// The number of the first line, counted from 1.
    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    /// The number of lines.
    pub fn len(&self) -> usize {
        memchr::memchr_iter(b'\n', self.bytes).count()
    }

    /// Whether there are no lines.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The lines, without their line ends. They have not been checked to be UTF-8.
    pub fn lines(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let (bytes, mut start) = (self.bytes, 0);
        memchr::memchr_iter(b'\n', bytes)
            .map(move |end| &bytes[std::mem::replace(&mut start, end + 1)..end])
    }

    /// Cuts the block into parts of about 32 KiB, for threads to share.
    pub fn split(mut self) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let from = self.bytes.len().checked_sub(1)?.min(1 << 15);
            let (bytes, rest) =
                self.bytes.split_at(from + memchr::memchr(b'\n', &self.bytes[from..])? + 1);
            let part = Self { bytes, first_line: self.first_line };
            self = Self { bytes: rest, first_line: part.first_line + part.len() as u64 };
            Some(part)
        })
    }
}
