//! Copies an input and leaves some ranges out, in the encoding that the input has.

use std::io::{BufRead, Write};
use std::ops::Range;

use netfreq_core::{Budget, Reservation};
use netfreq_options::Charset;
use netfreq_read::detect::Textual;
use netfreq_read::fault::{Fault, LONG_RECORD};
use netfreq_read::stream::{Source, Stored, Transcoder, decompress};

use crate::follower::Follower;
use crate::original::changed;
use crate::task::Task;

/// The bytes that are looked at together, unless a record or a word is longer.
pub(crate) const STEP: usize = if cfg!(test) { 7 } else { 1 << 18 };

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Action {
    Keep,
    Cut,
}

/// Replaces a range of bytes with ASCII.
pub(crate) struct Edit(pub(crate) Range<usize>, pub(crate) String);

impl Edit {
    pub(crate) fn cut(range: Range<usize>) -> Self {
        Self(range, String::new())
    }
}

/// Copies a file to `out`, and has `edit` make changes on the way. `text` describes its encoding,
/// and is `None` for bytes that are taken as they are.
pub(crate) fn edit_file(
    task: &Task<'_>,
    text: Option<&Textual>,
    out: &mut dyn Write,
    edit: impl FnOnce(&mut Editor<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    task.read_unchanged(|mut source, context| {
        let mut follower = None;
        if let Some(&Textual { charset, mark_len, .. }) = text {
            out.write_all(&take_mark(&mut source, mark_len)?)?;
            if charset != Charset::Named(encoding_rs::UTF_8) {
                let again =
                    Source::new(Stored::new(&task.file, task.original.len), context.monitor);
                let (mut stored, _) = decompress(again, context)?;
                take_mark(&mut stored, mark_len)?;
                follower = Some(Follower::new(stored, context));
                source =
                    Source::new(Transcoder::new(source, charset, false, context), context.monitor);
            }
        }
        let mut editor = Editor::new(source, follower, out, context.budget);
        edit(&mut editor)?;
        editor.finish()
    })
}

fn take_mark(source: &mut Source<'_>, len: usize) -> Result<Vec<u8>, Fault> {
    let mark = source.peek(len)?.to_vec();
    source.consume(mark.len());
    Ok(mark)
}

/// Moves through an input once. Offsets count the bytes that the parsers saw in the first pass.
pub(crate) struct Editor<'a> {
    parsed: Source<'a>,
    /// The stored bytes, if they were transcoded.
    follower: Option<Follower<'a>>,
    out: &'a mut dyn Write,
    _buffer: Reservation,
    long_record: Reservation,
}

impl<'a> Editor<'a> {
    pub(crate) fn new(
        parsed: Source<'a>,
        follower: Option<Follower<'a>>,
        out: &'a mut dyn Write,
        budget: &Budget,
    ) -> Self {
        Self {
            parsed,
            follower,
            out,
            _buffer: budget.record(Budget::INPUT, 12 * STEP),
            long_record: budget.record(LONG_RECORD, 0),
        }
    }

    pub(crate) fn offset(&self) -> u64 {
        self.parsed.offset()
    }

    /// The next `len` bytes, or fewer if they are the last.
    pub(crate) fn peek(&mut self, len: usize) -> Result<&[u8], Fault> {
        // The text is also unescaped and cleaned up, which makes copies of it.
        self.long_record.resize(len.saturating_sub(STEP).saturating_mul(4))?;
        if self.parsed.buffered().len() < len {
            self.parsed.fill(len.max(STEP))?;
        }
        Ok(&self.parsed.buffered()[..len.min(self.parsed.buffered().len())])
    }

    /// Keeps or cuts what comes before `end`, or with `None` all the rest.
    pub(crate) fn pass(&mut self, end: Option<u64>, action: Action) -> Result<(), Fault> {
        loop {
            let left = end.map_or(u64::MAX, |end| end.saturating_sub(self.offset()));
            if left > 0 && self.parsed.buffered().is_empty() {
                self.parsed.fill(STEP)?;
            }
            let len = left.min(self.parsed.buffered().len() as u64) as usize;
            if len == 0 {
                break if left > 0 && end.is_some() { Err(changed()) } else { Ok(()) };
            }
            match &mut self.follower {
                Some(follower) => follower.pass(len, action == Action::Keep, self.out)?,
                None if action == Action::Keep => {
                    self.out.write_all(&self.parsed.buffered()[..len])?
                }
                None => {}
            }
            self.parsed.consume(len);
        }
    }

    /// Makes sorted `edits` in the next `len` bytes, and keeps the others.
    pub(crate) fn apply(
        &mut self,
        edits: impl IntoIterator<Item = Edit>,
        len: usize,
    ) -> Result<(), Fault> {
        let start = self.offset();
        for Edit(range, text) in edits {
            self.cut(start + range.start as u64..start + range.end as u64)?;
            match &mut self.follower {
                Some(follower) => follower.insert(&text, self.out)?,
                None => self.out.write_all(text.as_bytes())?,
            }
        }
        self.pass(Some(start + len as u64), Action::Keep)
    }

    /// Keeps what comes before `range`, and cuts that.
    pub(crate) fn cut(&mut self, range: Range<u64>) -> Result<(), Fault> {
        self.pass(Some(range.start), Action::Keep)?;
        self.pass(Some(range.end), Action::Cut)
    }

    /// Keeps the rest.
    pub(crate) fn finish(mut self) -> Result<(), Fault> {
        self.pass(None, Action::Keep)?;
        self.follower.map_or(Ok(()), |follower| follower.finish(self.out))
    }
}
