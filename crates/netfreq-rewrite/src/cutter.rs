//! Removes spans from strings, bytes and token ids that are in memory.

use netfreq_core::Budget;
use netfreq_files::Error;
use netfreq_options::ReadOptions;
use netfreq_read::fault::Fault;

use crate::cuts::{Cuts, without};
use crate::refusal::Refusal;
use crate::text_cutter::Content;
use crate::values::Values;

/// Removes the spans from the values that were passed to the `add_` methods of a
/// [`CorpusReader`](netfreq_read::CorpusReader). It must be given the same values in the same order.
///
/// Each method returns `None` if the whole value is dropped, and fails with [`Error::Options`] if it
/// detects that the value is not the one that was read.
#[derive(Debug)]
pub struct Cutter {
    values: Values,
    content: Content,
    is_by_line: bool,
}

impl Cutter {
    /// Starts at the first document of a corpus that was read with `options`.
    pub fn new(cuts: Cuts, options: &ReadOptions) -> Self {
        let (options, budget) = (options.clone().keep_line_ends(true), Budget::new(usize::MAX, 0));
        Self {
            values: Values::new(&cuts, 0..cuts.size.documents, &options, &budget),
            content: Content::of(&options),
            is_by_line: options.is_by_line(),
        }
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
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let parts = if self.is_by_line { lines.collect() } else { vec![bytes] };
        let mut left = Vec::new();
        for part in parts {
            // A line's end is not part of its document, so it only goes with the whole line.
            let text = match part {
                [text @ .., b'\r', b'\n'] if self.is_by_line && self.content == Content::Text => {
                    text
                }
                [text @ .., b'\n'] if self.is_by_line => text,
                _ => part,
            };
            let verdict = self.values.text(text, self.content).map_err(as_error)?;
            if !self.values.has_dropped_latest() {
                left.append(&mut without(part, &verdict.removed));
            }
        }
        Ok((!self.values.end_record()?).then_some(left))
    }

    /// Returns the next list of token ids without its spans.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn cut_ids(&mut self, ids: &[u32]) -> Result<Option<Vec<u32>>, Error> {
        let wide = Vec::from_iter(ids.iter().map(|&id| u64::from(id)));
        let verdict = self.values.ids(&wide).map_err(as_error)?;
        Ok((!self.values.end_record()?).then(|| without(ids, &verdict.removed)))
    }

    /// Skips a value that was missing when the corpus was read.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn skip_missing(&mut self) -> Result<(), Error> {
        self.keeps_missing().map(drop)
    }

    /// Like [`skip_missing`](Self::skip_missing), and returns whether the value is kept. It is left
    /// out if empty documents are.
    ///
    /// # Errors
    /// See [`Cutter`].
    pub fn keeps_missing(&mut self) -> Result<bool, Error> {
        self.values.skip(1).map_err(as_error)?;
        Ok(!self.values.end_record()?)
    }
}

fn as_error(fault: Fault) -> Error {
    match fault {
        Fault::Fatal(error) => error,
        _ => Refusal::OtherDocuments.into(),
    }
}
