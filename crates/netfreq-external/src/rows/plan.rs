//! Cuts the strings into partitions.

use netfreq_core::{ListFilter, RowFilter};

use crate::spelling::first_symbols;
use crate::text::{SAMPLE_LEN, Text};

#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) filter: RowFilter,
    /// Its entries are spelled, with one number for each byte.
    pub(crate) lists: ListFilter,
    pub(super) has_occurrences: bool,
    /// The greatest length that is searched for.
    pub(super) longest: usize,
    pub(super) gram_len: usize,
    pub(crate) partitions: usize,
    /// The least string of each partition but the first, spelled. None is longer than a gram.
    cuts: Vec<Vec<u8>>,
}

impl Plan {
    pub(crate) fn new(text: &Text, filter: RowFilter, has_occurrences: bool) -> Self {
        let (sizes, longest) = (text.workspace.sizes, filter.longest().max(1));
        // A task holds a list of its blocks. Those who share a folder have chosen the number of tasks.
        let blocks = text.symbols().saturating_mul(longest.min(32)) / sizes.block();
        let partitions = match text.workspace.store.is_shared() {
            true => sizes.partitions,
            false => sizes.partitions.max((blocks * 512 / sizes.memory).min(sizes.memory >> 16)),
        };
        let sigma = text.pieces.iter().map(|piece| piece.sigma).max().unwrap_or(0).max(2);
        let has_enough = |len: &usize| sigma.saturating_pow(*len as u32) >= 64 * partitions;
        let gram_len = (1..SAMPLE_LEN).find(has_enough).unwrap_or(SAMPLE_LEN).min(longest);

        let samples = text.pieces.iter().flat_map(|piece| &piece.samples);
        let mut grams =
            Vec::from_iter(samples.map(|sample| first_symbols(text.unit, sample, gram_len)));
        grams.sort_unstable();
        let cut = |index: usize| {
            grams.get(grams.len() * index / partitions).map_or(Vec::new(), |gram| gram.to_vec())
        };
        Self {
            filter,
            lists: ListFilter::default(),
            has_occurrences,
            longest,
            gram_len,
            partitions,
            cuts: (1..partitions).map(cut).collect(),
        }
    }

    /// The partition of a string that is in partition `earlier` or a later one.
    #[inline]
    pub(super) fn partition_from(&self, earlier: usize, spelled: &[u8]) -> usize {
        earlier + self.cuts[earlier..].iter().take_while(|cut| spelled >= &cut[..]).count()
    }
}
