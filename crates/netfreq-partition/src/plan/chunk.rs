//! The parts of the text that threads scan.

use std::ops::Range;

use crate::tuning::Tuning;

/// Every so many stripes of one section of the text. Chunks interleave because the cost of a scan
/// varies along a text, as it does over the folders of a source tree.
#[derive(Clone, Debug)]
pub(super) struct Chunk {
    /// Short enough for an offset into it to fit an entry.
    section: Range<usize>,
    lane: usize,
    lanes: usize,
    stripe: usize,
}

impl Chunk {
    pub(super) fn all(text_len: usize, tuning: &Tuning) -> Vec<Self> {
        let Tuning { section, lanes, stripe, .. } = *tuning;
        let sections =
            (0..text_len).step_by(section).map(|start| start..text_len.min(start + section));
        let chunks_of = |section: Range<usize>| {
            (0..lanes).map(move |lane| Self { section: section.clone(), lane, lanes, stripe })
        };
        sections.flat_map(chunks_of).collect()
    }

    /// The position that offsets count from.
    pub(super) fn base(&self) -> usize {
        self.section.start
    }

    pub(super) fn stripes(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let Self { section: Range { start, end }, lane, lanes, stripe } = *self;
        let starts = (start + lane * stripe..end).step_by(lanes * stripe);
        starts.map(move |start| start..end.min(start + stripe))
    }
}
