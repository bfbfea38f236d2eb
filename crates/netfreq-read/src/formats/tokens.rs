//! Parses files of binary token ids: raw, or in the formats of NumPy, llm.c, Megatron and datatrove.

use std::io::BufRead;
use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{DocumentName, Unit};
use netfreq_options::message::Message;

use super::ids::{BLOCK, IdDocuments};
use super::npy;
use super::token_array::{Integer, Rows, TokenArray};
use crate::fault::Fault;
use crate::feed::{Feed, Syntax};
use crate::records::Records;
use crate::stream::Source;

const LLMC_HEADER: usize = 1024;

/// The kind of header that comes before the ids.
#[derive(Clone, Copy, PartialEq)]
enum HeaderKind {
    Nothing,
    Npy,
    Llmc,
}

/// How a file holds its ids.
pub struct TokenFile {
    array: TokenArray,
    header_kind: HeaderKind,
    pub header_len: usize,
    is_transposed: bool,
}

impl TokenFile {
    /// Takes the layout from an index (`described`), or else from the header, or else from `unit`.
    pub fn new(head: &[u8], described: Option<TokenArray>, unit: Unit) -> Result<Self, Fault> {
        let bare = |array| Self {
            array,
            header_kind: HeaderKind::Nothing,
            header_len: 0,
            is_transposed: false,
        };
        Ok(if let Some(array) = described {
            bare(array)
        } else if head.starts_with(npy::MAGIC) {
            let npy::Header { len, array, is_transposed } = npy::Header::parse(head)?;
            Self { array, header_kind: HeaderKind::Npy, header_len: len, is_transposed }
        } else if let Some(array) = llmc_array(head) {
            Self { header_kind: HeaderKind::Llmc, header_len: LLMC_HEADER, ..bare(array) }
        } else {
            let integer = Integer::unsigned(width_of(unit));
            bare(TokenArray { integer, rows: Rows::One, len: None })
        })
    }

    /// The size of an id in bytes.
    pub fn width(&self) -> u64 {
        self.array.integer.width as u64
    }

    /// Where its ids end, if that is known.
    pub fn end(&self) -> Option<u64> {
        Some(self.header_len as u64 + self.array.len?.checked_mul(self.width())?)
    }

    /// Where each document starts, counted in ids, if an index says so.
    pub fn starts(&self) -> &[u64] {
        match &self.array.rows {
            Rows::Listed(starts) => starts,
            _ => &[],
        }
    }

    /// Whether all rows must have one length.
    pub fn is_rectangle(&self) -> bool {
        matches!(self.array.rows, Rows::Equal { .. })
    }

    /// Rewrites the header in `head` for a file with `removed` fewer ids. Its size stays the same.
    pub fn header_without(&self, head: &[u8], removed: u64) -> Option<Vec<u8>> {
        let mut header = head.get(..self.header_len)?.to_vec();
        let len = || self.array.len?.checked_sub(removed);
        match self.header_kind {
            _ if removed == 0 => {}
            HeaderKind::Nothing => {}
            HeaderKind::Npy => npy::shorten(&mut header, len()?)?,
            HeaderKind::Llmc => header[8..12].copy_from_slice(&(len()? as u32).to_le_bytes()),
        }
        Some(header)
    }
}

/// With `has_end_marks`, the last id of each row only marks its end, and is left out.
pub(crate) fn read(
    source: &mut Source<'_>,
    described: Option<TokenArray>,
    has_end_marks: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let context = feed.context;
    let TokenFile { array, header_kind, header_len, is_transposed } =
        TokenFile::new(source.head()?.0, described, context.options.chosen_unit())?;
    if header_kind == HeaderKind::Llmc {
        context.notice(Message::new("skipped the 1 KiB header of an llm.c file"));
    }
    source.consume(header_len);
    let (input, separator) = (context.input.into(), context.options.separator);
    let documents = IdDocuments::default();
    let tokens =
        Tokens { input, separator, has_end_marks, array, position: 0, begun: 0, documents };
    if !is_transposed {
        return feed.read(source, tokens);
    }
    let (bytes, _reservation) = npy::transpose(source, &tokens.array, feed)?;
    feed.read(&mut Source::of_bytes(bytes, context.monitor), tokens)
}

/// The bytes in an id of a file that does not say.
pub(crate) fn width_of(unit: Unit) -> usize {
    if unit == Unit::U16 { 2 } else { 4 }
}

pub(crate) fn has_header(head: &[u8]) -> bool {
    head.starts_with(npy::MAGIC) || llmc_array(head).is_some()
}

/// The header is 256 `i32`: a magic number, a version and the number of ids.
fn llmc_array(head: &[u8]) -> Option<TokenArray> {
    let fields = head.get(..LLMC_HEADER)?.as_chunks().0;
    let [magic, version, len] = [0, 1, 2].map(|index| u32::from_le_bytes(fields[index]));
    let width = match (magic, version) {
        (20240520, 1) => 2,
        (20240801, 7) => 4,
        _ => return None,
    };
    Some(TokenArray { integer: Integer::unsigned(width), rows: Rows::One, len: Some(len.into()) })
}

#[derive(Clone)]
struct Tokens {
    input: Arc<str>,
    separator: Option<u32>,
    has_end_marks: bool,
    array: TokenArray,
    /// The number of ids so far.
    position: u64,
    /// The number of rows that have begun.
    begun: u64,
    documents: IdDocuments,
}

enum Event {
    /// The row with this number begins at this byte.
    Row(u64, usize),
    Ids(Range<usize>),
}

impl Tokens {
    /// Returns what comes next at byte `at` of a piece of `len` bytes, and advances past it.
    fn next(&mut self, at: &mut usize, len: usize, is_last: bool) -> Option<Event> {
        let next_row = self.array.rows.start(self.begun);
        if next_row == Some(self.position) && (*at < len || is_last) {
            self.begun += 1;
            return Some(Event::Row(self.begun, *at));
        }
        let (width, start) = (self.array.integer.width, *at);
        let in_row = next_row.map_or(u64::MAX, |next_row| next_row - self.position);
        let count = in_row.min(BLOCK.min((len - start) / width) as u64);
        (self.position, *at) = (self.position + count, start + count as usize * width);
        let ends_row = self.has_end_marks && next_row.or(self.array.len) == Some(self.position);
        (count > 0).then(|| Event::Ids(start..*at - usize::from(ends_row) * width))
    }

    fn name_of<'a>(&self, input: &'a str, row: u64) -> DocumentName<'a> {
        match self.array.rows {
            Rows::One => DocumentName::new(input),
            _ => DocumentName::at_line(input, row),
        }
    }

    fn check_len(&self, more_bytes: usize, is_all: bool) -> Result<(), Fault> {
        let width = self.array.integer.width as u64;
        let bytes = self.position * width + more_bytes as u64;
        let problem = match self.array.len.map(|len| (len, len.saturating_mul(width))) {
            Some((len, expected)) if bytes > expected || (is_all && bytes < expected) => {
                let state = if bytes < expected { "is truncated" } else { "goes on after them" };
                Message::new(format!("it should hold {len} ids, but {state}"))
                    .fix("fetch the file again")
            }
            None if is_all && !bytes.is_multiple_of(width) => Message::new(format!(
                "its length of {bytes} bytes is not a multiple of {width}, the size of an id"
            ))
            .fix("fetch the file again if it is truncated")
            .pass("unit", "", "with another size"),
            _ => return Ok(()),
        };
        Err(Fault::Damaged(problem))
    }
}

impl Syntax for Tokens {
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        let len = bytes.len() - bytes.len() % self.array.integer.width;
        self.check_len(len, false)?;
        let (input, mut at, mut ids) = (self.input.clone(), 0, Vec::new());
        while let Some(event) = self.next(&mut at, len, false) {
            match (event, self.separator) {
                (_, None) => {}
                (Event::Row(row, _), _) => self.documents.restart(self.name_of(&input, row)),
                (Event::Ids(range), Some(separator)) => {
                    self.array.integer.decode(&bytes[range], &mut ids);
                    self.documents.skim(&ids, separator);
                }
            }
        }
        Ok(len)
    }

    fn check_last_piece(&mut self, last: &[u8]) -> Result<(), Fault> {
        self.check_len(last.len(), true)
    }

    fn parse(
        mut self,
        piece: &[u8],
        is_last: bool,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let (integer, mut at, mut ids) = (self.array.integer, 0, Vec::new());
        while let Some(event) = self.next(&mut at, piece.len(), is_last) {
            records.line = self.name_of("", self.begun).line();
            match event {
                Event::Row(row, start) => {
                    self.documents.begin(self.name_of(records.input(), row), start, records)?;
                }
                Event::Ids(range) => {
                    integer.decode(&piece[range.clone()], &mut ids);
                    self.documents.push(&ids, range.start, integer.width, records)?;
                }
            }
        }
        Ok(())
    }

    fn line(&self) -> Option<u64> {
        None
    }
}
