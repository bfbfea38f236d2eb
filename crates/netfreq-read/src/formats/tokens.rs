//! Binary token ids: bare, or as NumPy, llm.c or Megatron store them.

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

/// What stands before the ids of a file.
#[derive(Clone, Copy, PartialEq)]
enum Preamble {
    Nothing,
    Npy,
    Llmc,
}

/// How a file holds its ids.
pub struct TokenFile {
    array: TokenArray,
    preamble: Preamble,
    pub header_len: usize,
    is_transposed: bool,
}

impl TokenFile {
    /// As `described` by another file, or else by its header, or else as the unit says.
    pub fn new(head: &[u8], described: Option<TokenArray>, unit: Unit) -> Result<Self, Fault> {
        let bare = |array| Self {
            array,
            preamble: Preamble::Nothing,
            header_len: 0,
            is_transposed: false,
        };
        Ok(if let Some(array) = described {
            bare(array)
        } else if head.starts_with(npy::MAGIC) {
            let npy::Header { len, array, is_transposed } = npy::Header::parse(head)?;
            Self { array, preamble: Preamble::Npy, header_len: len, is_transposed }
        } else if let Some(array) = llmc_array(head) {
            Self { preamble: Preamble::Llmc, header_len: LLMC_HEADER, ..bare(array) }
        } else {
            let integer = Integer::unsigned(if unit == Unit::U16 { 2 } else { 4 });
            bare(TokenArray { integer, rows: Rows::One, len: None })
        })
    }

    /// The bytes of an id.
    pub fn width(&self) -> u64 {
        self.array.integer.width as u64
    }

    /// Where its ids end, if that is known.
    pub fn end(&self) -> Option<u64> {
        Some(self.header_len as u64 + self.array.len?.checked_mul(self.width())?)
    }

    /// Whether all rows must have one length.
    pub fn is_rectangle(&self) -> bool {
        matches!(self.array.rows, Rows::Equal { .. })
    }

    /// The header at the start of `head`, for a file with `removed` ids fewer. It is as long.
    pub fn header_without(&self, head: &[u8], removed: u64) -> Option<Vec<u8>> {
        let mut header = head.get(..self.header_len)?.to_vec();
        let len = || self.array.len?.checked_sub(removed);
        match self.preamble {
            _ if removed == 0 => {}
            Preamble::Nothing => {}
            Preamble::Npy => npy::shorten(&mut header, len()?)?,
            Preamble::Llmc => header[8..12].copy_from_slice(&(len()? as u32).to_le_bytes()),
        }
        Some(header)
    }
}

pub(crate) fn read(
    source: &mut Source<'_>,
    described: Option<TokenArray>,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let context = feed.context;
    let TokenFile { array, preamble, header_len, is_transposed } =
        TokenFile::new(source.head()?.0, described, context.options.chosen_unit())?;
    if preamble == Preamble::Llmc {
        context.notice(Message::new("skipped the 1 KiB header of an llm.c file"));
    }
    source.consume(header_len);
    let (input, separator) = (context.input.into(), context.options.separator);
    let (position, begun, documents) = Default::default();
    let tokens = Tokens { input, separator, array, position, begun, documents };
    if !is_transposed {
        return feed.read(source, tokens);
    }
    let (bytes, _reservation) = npy::transpose(source, &tokens.array, feed)?;
    feed.read(&mut Source::of_bytes(bytes, context.monitor), tokens)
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
    array: TokenArray,
    /// The ids and the rows so far.
    position: u64,
    begun: u64,
    documents: IdDocuments,
}

enum Stretch {
    /// The row with this number begins at this byte.
    Row(u64, usize),
    Ids(Range<usize>),
}

impl Tokens {
    /// Moves on in a piece of `len` bytes, from its byte `at`.
    fn next(&mut self, at: &mut usize, len: usize, is_last: bool) -> Option<Stretch> {
        let next_row = self.array.rows.start(self.begun);
        if next_row == Some(self.position) && (*at < len || is_last) {
            self.begun += 1;
            return Some(Stretch::Row(self.begun, *at));
        }
        let (width, start) = (self.array.integer.width, *at);
        let in_row = next_row.map_or(u64::MAX, |next_row| next_row - self.position);
        let count = in_row.min(BLOCK.min((len - start) / width) as u64);
        (self.position, *at) = (self.position + count, start + count as usize * width);
        (count > 0).then_some(Stretch::Ids(start..*at))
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
        while let Some(stretch) = self.next(&mut at, len, false) {
            match (stretch, self.separator) {
                (_, None) => {}
                (Stretch::Row(row, _), _) => self.documents.restart(self.name_of(&input, row)),
                (Stretch::Ids(range), Some(separator)) => {
                    self.array.integer.decode(&bytes[range], &mut ids);
                    self.documents.skim(&ids, separator);
                }
            }
        }
        Ok(len)
    }

    fn conclude(&mut self, last: &[u8]) -> Result<(), Fault> {
        self.check_len(last.len(), true)
    }

    fn parse(
        mut self,
        piece: &[u8],
        is_last: bool,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let (integer, mut at, mut ids) = (self.array.integer, 0, Vec::new());
        while let Some(stretch) = self.next(&mut at, piece.len(), is_last) {
            records.line = self.name_of("", self.begun).line();
            match stretch {
                Stretch::Row(row, start) => {
                    self.documents.begin(self.name_of(records.input(), row), start, records)?;
                }
                Stretch::Ids(range) => {
                    integer.decode(&piece[range.clone()], &mut ids);
                    self.documents.push(&ids, (range.start, integer.width), records)?;
                }
            }
        }
        Ok(())
    }

    fn line(&self) -> Option<u64> {
        None
    }
}
