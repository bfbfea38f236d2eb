//! A part of the result that one machine can compute alone.

use std::fmt;
use std::str::FromStr;

use netfreq_core::{Error, Symbol};

use crate::kernel::Kernel;
use crate::plan::sorted_sample;
use crate::view::View;

/// One of `count` consecutive parts of the rows, which take about the same work.
///
/// The cuts depend on the corpus and `count` alone, so shards may run anywhere, with any threads
/// and memory, and their rows joined in order are the whole result. It reads and displays as `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: usize,
    count: usize,
}

/// Where a shard begins and ends: it has the strings that are not less than the suffix at `first`
/// and less than the one at `end`. `None` is open.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cuts {
    pub(crate) first: Option<usize>,
    pub(crate) end: Option<usize>,
}

impl Cuts {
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

// Every release must cut alike, so that a job may be finished by a later one.
const SAMPLES_PER_SHARD: usize = 1024;
const MOST_SAMPLES: usize = 1 << 19;
const COMPARED_SYMBOLS: usize = 256;
const COMMON_PREFIX: usize = 4;
const COMMON_SHARE: usize = 16;
const COMMON_WEIGHT: u128 = 4;

impl Shard {
    /// Shard `index`, counted from 0, of `count`.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless `index < count`.
    pub fn new(index: usize, count: usize) -> Result<Self, Error> {
        if index >= count {
            return Err(Error::InvalidArgument("shards count from 0, so I must be less than N"));
        }
        Ok(Self { index, count })
    }

    /// Which shard this is, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> usize {
        self.count
    }

    pub(crate) fn cuts<S: Symbol, K: Kernel>(self, view: &View<'_, S, K>) -> Cuts {
        if self.count == 1 {
            return Cuts::default();
        }
        let wanted = self.count.saturating_mul(SAMPLES_PER_SHARD).min(MOST_SAMPLES);
        let sample = sorted_sample(view, view.len.div_ceil(wanted), COMPARED_SYMBOLS, |_| true);
        // A suffix costs more where a prefix is so common that the trie has to split it.
        let alike = sample.chunk_by(|&a, &b| view.compare(a, b, COMMON_PREFIX).is_eq());
        let weights = alike.flat_map(|alike| {
            let is_common = alike.len() * COMMON_SHARE > sample.len();
            std::iter::repeat_n(if is_common { COMMON_WEIGHT } else { 1 }, alike.len())
        });
        let add = |total: &mut u128, weight| {
            *total += weight;
            Some(*total)
        };
        let totals: Vec<u128> = weights.scan(0, add).collect();
        let cut = |index: usize| {
            let before = totals.last().unwrap_or(&0) * index as u128 / self.count as u128;
            let rank = totals.partition_point(|&total| total <= before);
            // Position 0 is the empty string. Of tied suffixes always the same one is taken,
            // since their true order is unknown and the cuts must not cross.
            let Some(&chosen) = sample.get(rank) else { return 0 };
            sample[sample.partition_point(|&p| view.compare(p, chosen, COMPARED_SYMBOLS).is_lt())]
        };
        Cuts {
            first: (self.index > 0).then(|| cut(self.index)),
            end: (self.index + 1 < self.count).then(|| cut(self.index + 1)),
        }
    }
}

/// The only shard of one: the whole result.
impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let (index, count) =
            numbers.ok_or(Error::InvalidArgument("write a shard as I/N, such as 0/8"))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
