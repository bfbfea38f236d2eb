//! From copies to the spans that they cover.

use std::fmt;
use std::ops::Range;

use netfreq_core::{Error, Pages};

/// The spans of a corpus, in one bit for each text position.
pub struct Spans {
    /// Whether the window at each position is a copy. The last is none.
    pub(crate) copies: Pages<u64>,
    window: usize,
}

impl Spans {
    pub(crate) fn size_for(text_len: usize) -> usize {
        text_len.div_ceil(64) * size_of::<u64>()
    }

    pub(crate) fn none(text_len: usize, window: usize) -> Result<Self, Error> {
        Ok(Self { copies: Pages::zeroed(text_len.div_ceil(64))?, window })
    }

    /// Their ranges of text positions, in text order. Copies that overlap or touch are one span.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        let mut next = self.find(0, true);
        std::iter::from_fn(move || {
            let start = next?;
            loop {
                let after = self.find(next?, false)?;
                next = self.find(after, true);
                let end = after - 1 + self.window;
                if next.is_none_or(|copy| copy > end) {
                    return Some(start..end);
                }
            }
        })
    }

    /// The first window from `start` on that is a copy, or that is none.
    #[inline]
    fn find(&self, start: usize, is_copy: bool) -> Option<usize> {
        let flip = if is_copy { 0 } else { u64::MAX };
        let (first, later) = self.copies[start / 64..].split_first()?;
        if let bits @ 1.. = (first ^ flip) >> (start % 64) {
            return Some(start + bits.trailing_zeros() as usize);
        }
        let index = later.iter().position(|&word| word != flip)?;
        Some(64 * (start / 64 + 1 + index) + (later[index] ^ flip).trailing_zeros() as usize)
    }

    /// The memory that they take.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&self.copies[..])
    }
}

impl fmt::Debug for Spans {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spans").field("window", &self.window).finish_non_exhaustive()
    }
}
