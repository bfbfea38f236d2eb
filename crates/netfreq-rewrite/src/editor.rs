//! Copies an input file to the output while cutting or replacing ranges, and keeps its encoding.

use std::io::{BufRead, Write};
use std::ops::Range;

use netfreq_core::{Budget, Reservation};
use netfreq_options::Charset;
use netfreq_read::detect::Textual;
use netfreq_read::fault::{Fault, LONG_RECORD};
use netfreq_read::stream::{Source, Transcoder, decompress};

use crate::original::changed;
use crate::stored_cursor::StoredCursor;
use crate::task::Task;

/// How many bytes are processed at a time, unless a record or a word is longer.
pub(crate) const STEP: usize = if cfg!(test) { 7 } else { 1 << 18 };

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Action {
    Keep,
    Cut,
}

/// Replaces a range of bytes with text, which must be ASCII unless the file is in UTF-8.
pub(crate) struct Edit {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Edit {
    pub(crate) fn cut(range: Range<usize>) -> Self {
        Self { range, text: String::new() }
    }

    pub(crate) fn insert(at: usize, text: impl Into<String>) -> Self {
        Self { range: at..at, text: text.into() }
    }
}

/// The next bytes of an input.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where they start in the input.
    pub(crate) offset: u64,
    pub(crate) is_last: bool,
}

/// The edits that remove some ranges of the `elements` of a list that is stored from `start`. An
/// element goes with the separator after it, or at the end of the list with the one before it.
pub(crate) fn list_edits<'a>(
    elements: &'a [Range<usize>],
    removed: &'a [Range<usize>],
    start: usize,
) -> impl Iterator<Item = Edit> + 'a {
    removed.iter().map(move |range| {
        let first = elements[range.start].start;
        let cut = match (elements[..range.start].last(), elements.get(range.end)) {
            (_, Some(next)) => first..next.start,
            (before, None) => {
                before.map_or(first, |before| before.end)..elements[range.end - 1].end
            }
        };
        Edit::cut(start + cut.start..start + cut.end)
    })
}

/// Copies a file to `out`, with the changes that `edit` makes. `text` describes the file's encoding,
/// and is `None` if its bytes are not decoded.
pub(crate) fn edit_file(
    task: &Task<'_>,
    text: Option<&Textual>,
    out: &mut dyn Write,
    edit: impl FnOnce(&mut Editor<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    task.read_unchanged(|mut source, context| {
        let (mut cursor, monitor) = (None, context.monitor);
        if let Some(&Textual { charset, mark_len, .. }) = text {
            out.write_all(&take_bom(&mut source, mark_len)?)?;
            if charset != Charset::Named(encoding_rs::UTF_8) {
                // The file is read twice in step: as UTF-8 to find the cuts, and as stored to copy.
                let (mut stored, _) = decompress(task.source(), context)?;
                take_bom(&mut stored, mark_len)?;
                cursor = Some(StoredCursor::new(stored, context));
                source = Source::new(Transcoder::new(source, charset, false, context), monitor);
            }
        }
        let mut editor = Editor::new(source, cursor, out, context.budget);
        edit(&mut editor)?;
        editor.finish()
    })
}

/// Consumes the byte-order mark, which has `len` bytes, and returns it.
fn take_bom(source: &mut Source<'_>, len: usize) -> Result<Vec<u8>, Fault> {
    let mark = source.peek(len)?.to_vec();
    source.consume(mark.len());
    Ok(mark)
}

/// Moves forwards through an input. Offsets count bytes as the first pass parsed them, which is
/// after decompression and transcoding.
pub(crate) struct Editor<'a> {
    parsed: Source<'a>,
    /// The same position in the stored bytes, if the input is transcoded.
    cursor: Option<StoredCursor<'a>>,
    out: &'a mut dyn Write,
    _buffer: Reservation,
    long_record: Reservation,
}

impl<'a> Editor<'a> {
    pub(crate) fn new(
        parsed: Source<'a>,
        cursor: Option<StoredCursor<'a>>,
        out: &'a mut dyn Write,
        budget: &Budget,
    ) -> Self {
        let _buffer = budget.record(Budget::INPUT, 12 * STEP);
        Self { parsed, cursor, out, _buffer, long_record: budget.record(LONG_RECORD, 0) }
    }

    pub(crate) fn offset(&self) -> u64 {
        self.parsed.offset()
    }

    pub(crate) fn is_transcoded(&self) -> bool {
        self.cursor.is_some()
    }

    /// See [`Source::head`].
    pub(crate) fn head(&mut self) -> Result<(&[u8], bool), Fault> {
        self.parsed.head()
    }

    /// The next `len` bytes, or fewer at the end of the input.
    pub(crate) fn peek(&mut self, len: usize) -> Result<&[u8], Fault> {
        // The text is also unescaped and cleaned up, which makes copies of it.
        self.long_record.resize(len.saturating_sub(STEP).saturating_mul(4))?;
        if self.parsed.buffered().len() < len {
            self.parsed.fill(len.max(STEP))?;
        }
        Ok(&self.parsed.buffered()[..len.min(self.parsed.buffered().len())])
    }

    /// Keeps or cuts the bytes up to the offset `end`, or up to the end of the input if it is `None`.
    pub(crate) fn advance(&mut self, end: Option<u64>, action: Action) -> Result<(), Fault> {
        loop {
            let left = end.map_or(u64::MAX, |end| end.saturating_sub(self.offset()));
            if left > 0 && self.parsed.buffered().is_empty() {
                self.parsed.fill(STEP)?;
            }
            let len = left.min(self.parsed.buffered().len() as u64) as usize;
            if len == 0 {
                break if left > 0 && end.is_some() { Err(changed()) } else { Ok(()) };
            }
            if let Some(cursor) = &mut self.cursor {
                cursor.advance(len, action == Action::Keep, self.out)?;
            } else if action == Action::Keep {
                self.out.write_all(&self.parsed.buffered()[..len])?;
            }
            self.parsed.consume(len);
        }
    }

    /// Copies the next `len` bytes with the sorted `edits`, whose ranges count from here.
    pub(crate) fn apply(
        &mut self,
        edits: impl IntoIterator<Item = Edit>,
        len: usize,
    ) -> Result<(), Fault> {
        let start = self.offset();
        for Edit { range, text } in edits {
            self.advance(Some(start + range.start as u64), Action::Keep)?;
            self.advance(Some(start + range.end as u64), Action::Cut)?;
            match &mut self.cursor {
                Some(cursor) => cursor.insert(&text, self.out)?,
                None => self.out.write_all(text.as_bytes())?,
            }
        }
        self.advance(Some(start + len as u64), Action::Keep)
    }

    /// Copies the rest of the input in steps. `edit` gets the next bytes, adds the edits for the
    /// whole records with which they begin, and returns the length of those.
    pub(crate) fn for_each_step(
        &mut self,
        mut edit: impl FnMut(Step<'_>, &mut Vec<Edit>) -> Result<usize, Fault>,
    ) -> Result<(), Fault> {
        let (mut wanted, mut edits) = (STEP, Vec::new());
        loop {
            let (offset, bytes) = (self.offset(), self.peek(wanted)?);
            let is_last = bytes.len() < wanted;
            let len = edit(Step { bytes, offset, is_last }, &mut edits)?;
            self.apply(edits.drain(..), len)?;
            if is_last {
                return Ok(());
            }
            wanted = if len == 0 { wanted + wanted.div_ceil(2) } else { STEP };
        }
    }

    pub(crate) fn flush(&mut self) -> Result<(), Fault> {
        Ok(self.out.flush()?)
    }

    /// Copies the rest of the input.
    pub(crate) fn finish(mut self) -> Result<(), Fault> {
        self.advance(None, Action::Keep)?;
        self.cursor.map_or(Ok(()), |cursor| cursor.finish(self.out))
    }
}
