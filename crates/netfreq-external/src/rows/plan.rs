//! Divides the strings into partitions of similar size, by their first symbols in a sample.

use netfreq_core::{ListFilter, RowFilter, Unit};

use crate::spelling::{first_symbols, whole_symbols};
use crate::text::{SAMPLE_LEN, Text};

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) filter: RowFilter,
    /// Stop words and excluded strings, spelled, with each byte as one number.
    pub(crate) lists: ListFilter,
    pub(crate) has_occurrences: bool,
    /// The greatest length that is searched for.
    pub(super) longest: usize,
    /// How many leading symbols decide a string's partition.
    pub(super) gram_len: usize,
    pub(crate) partitions: usize,
    /// The least string of each partition but the first, spelled. None is longer than a gram.
    cuts: Vec<Vec<u8>>,
}

impl Plan {
    pub(crate) fn new(text: &Text, filter: RowFilter, has_occurrences: bool) -> Self {
        let (sizes, longest) = (text.workspace.sizes, filter.longest().max(1));
        // There must be enough partitions for each task's list of blocks to fit in memory.
        let blocks = text.symbols().saturating_mul(longest.min(32)) / sizes.block;
        let needed = (blocks * 512 / sizes.memory).min(sizes.memory >> 16);
        // In a shared workspace, the caller has chosen the number of tasks.
        let is_fixed = text.workspace.store.is_shared;
        let partitions = if is_fixed { sizes.partitions } else { sizes.partitions.max(needed) };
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
        let (lists, cuts) = (ListFilter::default(), (1..partitions).map(cut).collect());
        Self { filter, lists, has_occurrences, longest, gram_len, partitions, cuts }
    }

    /// The same partitions, for strings of up to `longest` symbols, which is no fewer than before.
    pub(crate) fn with_longest(&self, longest: usize) -> Self {
        Self { filter: self.filter.max_len(longest), longest, ..self.clone() }
    }

    /// Whether the lists keep a spelled string.
    #[inline]
    pub(crate) fn lists_keep(&self, unit: Unit, string: &[u8]) -> bool {
        let starts_symbol = |at: usize| whole_symbols(unit, string, at) == at;
        self.lists.keeps_split(string.len(), |at| string[at].into(), starts_symbol)
    }

    /// The partition of a string. The search starts at `earlier`, as callers go in sorted order.
    #[inline]
    pub(crate) fn partition_from(&self, earlier: usize, spelled: &[u8]) -> usize {
        earlier + self.cuts[earlier..].iter().take_while(|cut| spelled >= &cut[..]).count()
    }
}
