//! Copies an input, and leaves some ranges out.

use std::io::{BufRead, Write};
use std::ops::Range;

use super::follower::Follower;
use super::original::changed;
use crate::read::budget::Hold;
use crate::read::fault::Fault;
use crate::read::stream::Source;

/// The bytes that are looked at together, unless a record or a word is longer.
pub(super) const STEP: usize = if cfg!(test) { 7 } else { 1 << 18 };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Keep,
    Cut,
}

/// Replaces a range of bytes with ASCII.
pub(super) struct Edit(pub(super) Range<usize>, pub(super) String);

impl Edit {
    pub(super) fn cut(range: Range<usize>) -> Self {
        Self(range, String::new())
    }
}

/// Offsets are those that the parsers saw.
pub(super) struct Editor<'a> {
    parsed: Source<'a>,
    /// The stored bytes, if they were transcoded.
    follower: Option<Follower<'a>>,
    out: &'a mut dyn Write,
    hold: Hold,
}

impl<'a> Editor<'a> {
    pub(super) fn new(
        parsed: Source<'a>,
        follower: Option<Follower<'a>>,
        out: &'a mut dyn Write,
        hold: Hold,
    ) -> Self {
        Self { parsed, follower, out, hold }
    }

    pub(super) fn offset(&self) -> u64 {
        self.parsed.offset()
    }

    /// The next `len` bytes, or fewer if they are the last.
    pub(super) fn peek(&mut self, len: usize) -> Result<&[u8], Fault> {
        // The text is also unescaped and cleaned up, and its words are listed.
        let resized = self.hold.resize(len.saturating_mul(4) + 8 * len.min(STEP));
        resized.map_err(|fault| fault.of_part("one long record or word", None))?;
        if self.parsed.buffered().len() < len {
            self.parsed.fill(len.max(STEP))?;
        }
        Ok(&self.parsed.buffered()[..len.min(self.parsed.buffered().len())])
    }

    /// Keeps or cuts what comes before `end`, or with `None` all the rest.
    pub(super) fn pass(&mut self, end: Option<u64>, action: Action) -> Result<(), Fault> {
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
    pub(super) fn apply(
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
    pub(super) fn cut(&mut self, range: Range<u64>) -> Result<(), Fault> {
        self.pass(Some(range.start), Action::Keep)?;
        self.pass(Some(range.end), Action::Cut)
    }

    /// Keeps the rest.
    pub(super) fn finish(mut self) -> Result<(), Fault> {
        self.pass(None, Action::Keep)?;
        self.follower.map_or(Ok(()), |follower| follower.finish(self.out))
    }
}
