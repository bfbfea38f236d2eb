//! Where the shards of a text begin and end.

use netfreq_core::Symbol;
use netfreq_kernel::Kernel;

use crate::sample::{sample, sort_sample};
use crate::shard::Shard;
use crate::view::View;

// Every release must cut alike, so that a job may be finished by a later one.
const SAMPLES_PER_SHARD: usize = 1024;
const MOST_SAMPLES: usize = 1 << 19;
const COMPARED_SYMBOLS: usize = 256;
const COMMON_PREFIX: usize = 4;
const COMMON_ONE_IN: usize = 16;
const COMMON_WEIGHT: u128 = 4;

/// Where a shard begins and ends: it has the strings that are not less than the suffix at `first`
/// and less than the one at `end`. `None` is open.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cuts {
    pub(crate) first: Option<usize>,
    pub(crate) end: Option<usize>,
}

impl Cuts {
    /// Cuts a sorted sample into parts of equal weight.
    pub(crate) fn new<S: Symbol, K: Kernel>(view: &View<'_, S, K>, shard: Shard) -> Self {
        let (index, count) = (shard.index(), shard.count());
        if count == 1 {
            return Self::default();
        }
        let wanted = count.saturating_mul(SAMPLES_PER_SHARD).min(MOST_SAMPLES);
        let mut sample: Vec<usize> = sample(view, view.len.div_ceil(wanted)).collect();
        sort_sample(view, &mut sample, COMPARED_SYMBOLS);
        // A suffix costs more where a prefix is so common that the trie has to split it.
        let alike = sample.chunk_by(|&a, &b| view.compare(a, b, COMMON_PREFIX).is_eq());
        let weights = alike.flat_map(|alike| {
            let is_common = alike.len() * COMMON_ONE_IN > sample.len();
            std::iter::repeat_n(if is_common { COMMON_WEIGHT } else { 1 }, alike.len())
        });
        let add = |total: &mut u128, weight| {
            *total += weight;
            Some(*total)
        };
        let totals: Vec<u128> = weights.scan(0, add).collect();
        let cut = |index: usize| {
            let before = totals.last().unwrap_or(&0) * index as u128 / count as u128;
            let rank = totals.partition_point(|&total| total <= before);
            // Position 0 is the empty string. Of tied suffixes always the same one is taken,
            // since their true order is unknown and the cuts must not cross.
            let Some(&chosen) = sample.get(rank) else { return 0 };
            sample[sample.partition_point(|&p| view.compare(p, chosen, COMPARED_SYMBOLS).is_lt())]
        };
        Self {
            first: (index > 0).then(|| cut(index)),
            end: (index + 1 < count).then(|| cut(index + 1)),
        }
    }

    /// Whether the shard may have strings that begin with the `len` symbols at `position`.
    pub(crate) fn overlap<S: Symbol, K: Kernel>(
        self,
        view: &View<'_, S, K>,
        position: usize,
        len: usize,
    ) -> bool {
        self.first.is_none_or(|first| view.compare(position, first, len).is_ge())
            && self.end.is_none_or(|end| view.compare(position, end, len).is_le())
    }
}
