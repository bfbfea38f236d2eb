//! From copies to the spans that they cover.

use std::fmt;
use std::ops::Range;

use netfreq_core::{Corpus, Error, Pages};

/// The spans of a corpus, in one bit for each text position.
pub struct Spans {
    /// Whether the window at each position is a copy. The last is none.
    pub(crate) copies: Pages<u64>,
    window: usize,
    /// Whether copies that overlap or touch are one span. If not, only consecutive copies are.
    pub(crate) is_merged: bool,
}

impl Spans {
    pub(crate) fn size_for(text_len: usize) -> usize {
        text_len.div_ceil(64) * size_of::<u64>()
    }

    pub(crate) fn none(text_len: usize, window: usize) -> Result<Self, Error> {
        Ok(Self { copies: Pages::zeroed(text_len.div_ceil(64))?, window, is_merged: true })
    }

    /// Their ranges of text positions, in text order. Copies that overlap or touch are one span.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        covered_by(self.copies(), self.window, self.is_merged)
    }

    /// The ranges that the windows of `corpus` cover that are no copies. Unless they are `merged`, each
    /// is a run of consecutive windows.
    #[doc(hidden)]
    pub fn of_others<'a>(
        &'a self,
        corpus: &'a Corpus,
        is_merged: bool,
    ) -> impl Iterator<Item = Range<usize>> + Send {
        covered_by(self.starts_of_others(corpus), self.window, is_merged)
    }

    /// The starts of those windows, as ranges of consecutive ones. After a search with
    /// [`Keep::None`](crate::Keep::None), they are the windows that occur once.
    #[doc(hidden)]
    pub fn starts_of_others<'a>(
        &'a self,
        corpus: &'a Corpus,
    ) -> impl Iterator<Item = Range<usize>> + Send {
        let mut copies = self.copies().peekable();
        let mut unbroken = corpus.unbroken(0..corpus.given_text_len());
        let mut windows = 0..0;
        let others = std::iter::from_fn(move || {
            while windows.is_empty() {
                let symbols = unbroken.next()?;
                windows = symbols.start..(symbols.end + 1).saturating_sub(self.window);
            }
            let copy =
                copies.next_if(|copy| copy.start < windows.end).unwrap_or(windows.end..windows.end);
            Some(std::mem::replace(&mut windows.start, copy.end)..copy.start)
        });
        others.filter(|others| !others.is_empty())
    }

    /// The starts of consecutive copies.
    fn copies(&self) -> impl Iterator<Item = Range<usize>> + Send {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = self.find(end, true)?;
            end = self.find(start, false)?;
            Some(start..end)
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

/// The ranges that runs of windows cover, given their starts in order.
fn covered_by(
    starts: impl Iterator<Item = Range<usize>> + Send,
    window: usize,
    is_merged: bool,
) -> impl Iterator<Item = Range<usize>> + Send {
    let mut ranges = starts.map(move |starts| starts.start..starts.end - 1 + window).peekable();
    std::iter::from_fn(move || {
        let mut merged = ranges.next()?;
        while let Some(next) = ranges.next_if(|next| is_merged && next.start <= merged.end) {
            merged.end = next.end;
        }
        Some(merged)
    })
}

impl fmt::Debug for Spans {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spans").field("window", &self.window).finish_non_exhaustive()
    }
}
