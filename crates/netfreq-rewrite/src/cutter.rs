//! Removes spans from strings, bytes and token ids that are in memory.

use std::ops::Range;

use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::ReadOptions;

use crate::align::Aligner;
use crate::cuts::{Cuts, kept};
use crate::refusal::Refusal;

/// Removes the spans from the values that were passed to the `add_` methods of a
/// [`CorpusReader`](netfreq_read::CorpusReader). It must be given the same values in the same order.
///
/// Each method returns `None` if the whole value is dropped, and fails with [`Error::Options`] if it
/// detects that the value is not the one that was read.
#[derive(Debug)]
pub struct Cutter {
    cuts: Cuts,
    options: ReadOptions,
    next: usize,
}

impl Cutter {
    /// Starts at the first document of a corpus that was read with `options`.
    pub fn new(cuts: Cuts, options: &ReadOptions) -> Self {
        Self { cuts, options: options.clone().keep_line_ends(true), next: 0 }
    }

    /// Returns the next string without its spans.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_str(&mut self, text: &str) -> Result<Option<String>, Error> {
        let left = self.cut_bytes(text.as_bytes())?;
        Ok(left.map(|bytes| String::from_utf8(bytes).expect("no cut splits a character")))
    }

    /// Returns the next byte string without its spans.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_bytes(&mut self, bytes: &[u8]) -> Result<Option<Vec<u8>>, Error> {
        let is_by_line = self.options.is_by_line();
        let is_bytes = self.options.chosen_unit() == Unit::Byte;
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let parts = if is_by_line { lines.collect() } else { vec![bytes] };
        let (documents, mut left) = (self.take(parts.len())?, Vec::new());
        for (part, document) in parts.into_iter().zip(documents.clone()) {
            let cuts = self.cuts.of(document)?;
            if cuts.count == 0 {
                left.extend_from_slice(part);
            } else if !cuts.is_dropped {
                // A line's end is not part of its document, so it is always kept.
                let text = match part {
                    [text @ .., b'\r', b'\n'] if is_by_line && !is_bytes => text,
                    [text @ .., b'\n'] if is_by_line => text,
                    _ => part,
                };
                let mut aligner = Aligner::new(&cuts, &self.options)?;
                let ranges = if is_bytes {
                    aligner.cuts_in_bytes(text)
                } else {
                    aligner.cuts_in_text(text)
                }?;
                if aligner.position != cuts.range.end {
                    return Err(Refusal::OtherDocuments.into());
                }
                kept(part, &ranges).for_each(|kept| left.extend_from_slice(kept));
            }
        }
        Ok((!self.cuts.drops_all(documents)?).then_some(left))
    }

    /// Returns the next list of token ids without its spans.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_ids(&mut self, ids: &[u32]) -> Result<Option<Vec<u32>>, Error> {
        let count = |separator| ids.split_inclusive(|&id| id == separator).count();
        let documents = self.take(self.options.separator.map_or(1, count))?;
        let removed = self.cuts.in_ids(documents.clone(), ids.len())?;
        let ranges = Vec::from_iter(removed.into_iter().map(|(range, _)| range));
        let is_kept = !self.cuts.drops_all(documents)?;
        Ok(is_kept.then(|| kept(ids, &ranges).flatten().copied().collect()))
    }

    /// Skips a value that was missing when the corpus was read.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn skip_missing(&mut self) -> Result<(), Error> {
        self.take(1).map(drop)
    }

    fn take(&mut self, count: usize) -> Result<Range<usize>, Error> {
        self.next += count;
        if self.next > self.cuts.size.documents {
            return Err(Refusal::OtherDocuments.into());
        }
        Ok(self.next - count..self.next)
    }
}
