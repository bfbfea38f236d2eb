//! Cuts documents that are in memory.

use std::ops::Range;

use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::ReadOptions;

use crate::align::Aligner;
use crate::cuts::{Cuts, kept};
use crate::refusal::Refusal;

/// Cuts what the `add_` methods of a [`CorpusReader`](netfreq_read::CorpusReader) were given. It must get
/// the same again, in the same order.
///
/// Each method returns `None` for what is left out, and fails with [`Error::Options`] if it notices
/// that it has been given something else.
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

    /// What is left of a string.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_str(&mut self, text: &str) -> Result<Option<String>, Error> {
        let left = self.cut_bytes(text.as_bytes())?;
        Ok(left.map(|bytes| String::from_utf8(bytes).expect("no cut splits a character")))
    }

    /// What is left of some bytes.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_bytes(&mut self, bytes: &[u8]) -> Result<Option<Vec<u8>>, Error> {
        let (is_by_line, is_bytes) =
            (self.options.is_by_line(), self.options.chosen_unit() == Unit::Byte);
        let parts = match is_by_line {
            true => Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')),
            false => vec![bytes],
        };
        let (documents, mut left) = (self.take(parts.len())?, Vec::new());
        for (part, cuts) in parts.into_iter().zip(documents.clone().map(|d| self.cuts.of(d))) {
            let cuts = cuts?;
            if cuts.spans.is_empty() {
                left.extend_from_slice(part);
            } else if !cuts.is_dropped {
                let text =
                    part.strip_suffix(b"\r\n").filter(|_| !is_bytes).or(part.strip_suffix(b"\n"));
                let text = text.filter(|_| is_by_line).unwrap_or(part);
                let mut aligner = Aligner::new(&cuts, &self.options);
                let ranges = if is_bytes { aligner.in_bytes(text) } else { aligner.in_text(text) };
                if aligner.position != cuts.range.end {
                    return Err(Refusal::OtherDocuments.into());
                }
                kept(part, &ranges).for_each(|kept| left.extend_from_slice(kept));
            }
        }
        Ok((!self.cuts.drops_all(documents)?).then_some(left))
    }

    /// What is left of some token ids.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_ids(&mut self, ids: &[u32]) -> Result<Option<Vec<u32>>, Error> {
        let count = |separator| ids.split_inclusive(|&id| id == separator).count();
        let documents = self.take(self.options.separator.map_or(1, count))?;
        let removed = self.cuts.in_ids(documents.clone(), ids.len())?;
        let ranges = Vec::from_iter(removed.into_iter().map(|(range, _)| range));
        Ok((!self.cuts.drops_all(documents)?)
            .then(|| kept(ids, &ranges).flatten().copied().collect()))
    }

    /// Passes over a value that was missing.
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
