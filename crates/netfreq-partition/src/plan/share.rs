//! The parts of the text that threads scan.

use std::ops::Range;

use crate::tuning::Tuning;

/// Every so many stripes of the text. Shares interleave because the cost of a scan varies along a
/// text, as it does over the folders of a source tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    index: usize,
    count: usize,
    stripe: usize,
    text_len: usize,
}

impl Share {
    pub(super) fn all(text_len: usize, tuning: &Tuning) -> Vec<Self> {
        let (count, stripe) = (tuning.shares, tuning.stripe);
        (0..count).map(|index| Self { index, count, stripe, text_len }).collect()
    }

    pub(crate) fn stripes(self) -> impl Iterator<Item = Range<usize>> {
        let starts = (self.index * self.stripe..self.text_len).step_by(self.count * self.stripe);
        starts.map(move |start| start..self.text_len.min(start + self.stripe))
    }
}
