//! Net occurrences in text order.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::Error;
use crate::prefetch;

/// A set of net occurrences, in two bits for each text position.
///
/// Net occurrences never nest, so the k-th start belongs to the k-th end. Threads may insert them
/// in any order, and they come out in text order with no sorting.
pub struct Occurrences {
    /// The start bits and the end bits of 64 positions, side by side to share a cache line.
    words: Vec<[AtomicU64; 2]>,
}

impl Occurrences {
    /// The bytes that a set for a text of `text_len` positions takes.
    pub fn size_for(text_len: usize) -> usize {
        text_len.div_ceil(64) * size_of::<[AtomicU64; 2]>()
    }

    /// An empty set for a text of `text_len` positions.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    pub fn new(text_len: usize) -> Result<Self, Error> {
        let mut words = Vec::new();
        let len = text_len.div_ceil(64);
        words.try_reserve_exact(len).map_err(|_| Error::OutOfMemory(Self::size_for(text_len)))?;
        words.resize_with(len, Default::default);
        Ok(Self { words })
    }

    /// Adds a range of text positions. It must not contain, or lie in, another in the set.
    ///
    /// # Panics
    /// Perhaps, unless the range ends before the text's last position, as an occurrence does.
    #[inline]
    pub fn insert(&self, range: Range<usize>) {
        for (side, position) in [range.start, range.end].into_iter().enumerate() {
            self.words[position / 64][side].fetch_or(1 << (position % 64), Relaxed);
        }
    }

    /// The same for each of some ranges. It overlaps the cache misses.
    #[doc(hidden)]
    pub fn insert_all(&self, ranges: &[Range<usize>]) {
        for group in ranges.chunks(32) {
            group.iter().for_each(|range| prefetch(&self.words, range.start / 64));
            group.iter().for_each(|range| self.insert(range.clone()));
        }
    }

    /// The ranges of text positions, in text order.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        self.iter_from(0)
    }

    /// Those that start at `position` or later. None may go on over the symbol before it, as none
    /// does at the start of a document.
    #[doc(hidden)]
    pub fn iter_from(&self, position: usize) -> impl Iterator<Item = Range<usize>> + Send {
        self.positions(0, position).zip(self.positions(1, position)).map(|(start, end)| start..end)
    }

    fn positions(&self, side: usize, first: usize) -> impl Iterator<Item = usize> + Send {
        self.words.iter().enumerate().skip(first / 64).flat_map(move |(index, word)| {
            let skipped = if index == first / 64 { first % 64 } else { 0 };
            let mut bits = word[side].load(Relaxed) & u64::MAX << skipped;
            (0..bits.count_ones()).map(move |_| {
                let lowest = bits.trailing_zeros() as usize;
                bits &= bits - 1;
                index * 64 + lowest
            })
        })
    }
}

impl fmt::Debug for Occurrences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Occurrences").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_ranges_come_out_in_text_order() {
        let set = Occurrences::new(200).unwrap();
        [70..199, 1..64, 63..130].into_iter().for_each(|range| set.insert(range));
        assert_eq!(set.iter().collect::<Vec<_>>(), [1..64, 63..130, 70..199]);
    }
}
