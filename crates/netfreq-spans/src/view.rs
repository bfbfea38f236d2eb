//! The texts of a search, and comparisons in them.

use std::ops::Range;

use netfreq_core::{Symbol, Text, prefetch};
use netfreq_kernel::{BLOCK, Kernel};

/// The padded texts of a reference, which may be empty, and of a corpus. Positions count through
/// both, so that those of the reference are the earlier ones.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, S, K> {
    pub(crate) reference: &'a [S],
    pub(crate) corpus: &'a [S],
    pub(crate) kernel: K,
}

impl<'a, S: Symbol, K: Kernel> View<'a, S, K> {
    const LANES: usize = BLOCK / size_of::<S>();

    /// A corpus of both strands as two texts, with the same positions.
    pub(crate) fn by_strand(self) -> Self {
        let (reference, corpus) = self.corpus.split_at(self.corpus.len() / 2);
        Self { reference, corpus, ..self }
    }

    /// The position at which the corpus begins.
    #[inline(always)]
    pub(crate) fn split(&self) -> usize {
        self.reference.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.reference.len() + self.corpus.len()
    }

    /// Cuts the windows of each text into ranges of at most `len`.
    pub(crate) fn stripes(&self, window: usize, len: usize) -> Vec<Range<usize>> {
        let stripes_of = |text: Range<usize>| {
            let end = text.end.saturating_sub(Text::<S>::PADDING + window);
            (text.start..end).step_by(len).map(move |start| start..end.min(start + len))
        };
        [0..self.split(), self.split()..self.len()].into_iter().flat_map(stripes_of).collect()
    }

    #[inline(always)]
    fn locate(&self, position: usize) -> (&'a [S], usize) {
        match position.checked_sub(self.split()) {
            Some(position) => (self.corpus, position),
            None => (self.reference, position),
        }
    }

    /// The rest of the text that has this position.
    #[inline(always)]
    pub(crate) fn from(&self, position: usize) -> &'a [S] {
        let (text, position) = self.locate(position);
        &text[position..]
    }

    /// That text up to this position.
    #[inline(always)]
    pub(crate) fn before(&self, position: usize) -> &'a [S] {
        let (text, position) = self.locate(position);
        &text[..position]
    }

    /// Starts loading the symbols from `before` a position up to `after` it.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: usize, before: usize, after: usize) {
        let (text, position) = self.locate(position);
        prefetch(text, position.wrapping_sub(before.min(Self::LANES)));
        prefetch(text, position);
        prefetch(text, position + after.min(Self::LANES));
        prefetch(text, position + after.min(2 * Self::LANES));
    }

    /// How many symbols from the starts are equal and no boundary, up to `limit`.
    #[inline(always)]
    pub(crate) fn common_prefix(&self, a: &[S], b: &[S], limit: usize) -> usize {
        let mut common = 0;
        while common < limit {
            let more = self.kernel.matching(&a[common..], &b[common..]);
            common += more;
            if more < Self::LANES {
                break;
            }
        }
        common.min(limit)
    }

    /// The same from the ends.
    #[inline(always)]
    pub(crate) fn common_suffix(&self, mut a: &[S], mut b: &[S], limit: usize) -> usize {
        let (kernel, mut common) = (self.kernel, 0);
        while common < limit && a.len().min(b.len()) >= Self::LANES {
            let (last_of_a, last_of_b);
            (a, last_of_a) = a.split_at(a.len() - Self::LANES);
            (b, last_of_b) = b.split_at(b.len() - Self::LANES);
            let (x, y) = (kernel.load(last_of_a), kernel.load(last_of_b));
            let boundaries = kernel.equal::<S>(x, kernel.splat(S::BOUNDARY));
            let matches = kernel.mask(kernel.and_not(kernel.equal::<S>(x, y), boundaries));
            common += matches.leading_ones() as usize / size_of::<S>();
            if matches != u64::MAX {
                return common.min(limit);
            }
        }
        let pairs = a.iter().rev().zip(b.iter().rev()).take(limit.saturating_sub(common));
        (common + pairs.take_while(|&(a, b)| a == b && *a != S::BOUNDARY).count()).min(limit)
    }

    /// How many symbols come before the first boundary, up to `limit`.
    #[inline(always)]
    pub(crate) fn unbroken(&self, text: &[S], limit: usize) -> usize {
        self.common_prefix(text, text, limit)
    }
}
