//! A bit for each window, which tells whether it is a copy.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use netfreq_core::{Pages, Strands, prefetch};

/// Any thread may set them.
#[derive(Clone, Copy)]
pub(crate) struct Marks<'a>(&'a [AtomicU64]);

impl<'a> Marks<'a> {
    /// Marks are set all over, so they are worth the huge pages.
    pub(crate) fn new(words: &'a mut Pages<u64>) -> Self {
        // SAFETY: any bits are valid in both types, and the borrow is exclusive. The pages are
        // aligned, so the middle slice is the whole.
        Self(unsafe { words.align_to_mut() }.1)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, window: usize) {
        prefetch(self.0, window / 64);
    }

    #[inline(always)]
    pub(crate) fn set(&self, Range { mut start, end }: Range<usize>) {
        while start < end {
            let len = (64 - start % 64).min(end - start);
            self.set_bits(start, u64::MAX >> (64 - len));
            start += len;
        }
    }

    /// The bits must not reach into the next word.
    #[inline(always)]
    fn set_bits(&self, start: usize, bits: u64) {
        let (word, bits) = (&self.0[start / 64], bits << (start % 64));
        // A write would take the cache line from the other threads.
        if word.load(Relaxed) & bits != bits {
            word.fetch_or(bits, Relaxed);
        }
    }

    /// Marks each of `windows` in turn if the one `distance` before it is marked.
    pub(crate) fn repeat(&self, windows: Range<usize>, distance: usize) {
        let (mut start, mut back) = (windows.start, distance);
        while start < windows.end {
            // The marks are periodic by now, so a longer step back finds the same.
            if back < 64 && start - windows.start >= 2 * back {
                back *= 2;
            }
            let source = start - back;
            let len = (64 - (start % 64).max(source % 64)).min(back).min(windows.end - start);
            let bits = self.0[source / 64].load(Relaxed) >> (source % 64);
            self.set_bits(start, bits & u64::MAX >> (64 - len));
            start += len;
        }
    }

    /// Marks on the given strand the windows that are marked on the reverse one.
    pub(crate) fn fold(&self, strands: Strands<'_>, window: usize) {
        for (index, word) in self.0.iter().enumerate().skip(self.0.len() / 2) {
            let mut bits = word.load(Relaxed);
            while bits != 0 {
                let skipped = bits.trailing_zeros() as usize;
                let (start, len) =
                    (64 * index + skipped, (bits >> skipped).trailing_ones() as usize);
                let first = strands.on_given(start..start + len - 1 + window).start;
                self.set(first..first + len);
                bits &= bits.wrapping_add(1 << skipped);
            }
        }
    }

    /// Whether any of `windows` is marked, or perhaps one beside them.
    pub(crate) fn may_have(&self, windows: Range<usize>) -> bool {
        self.0[windows.start / 64..windows.end.div_ceil(64)].iter().any(|w| w.load(Relaxed) != 0)
    }
}
