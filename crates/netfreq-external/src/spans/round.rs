//! The parameters of a search for spans, and of its two rounds. The first round covers all windows,
//! and the second only those of *heavy* keys, which had more text than a task can hold.

use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_spans::Keep;
use serde::{Deserialize, Serialize};

use crate::store::StageName;
use crate::text::Text;

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) text: &'a Text,
    pub(crate) window: usize,
    /// `None` if only text that occurs in the reference counts as a duplicate.
    pub(crate) keep: Option<Keep>,
    pub(crate) has_sources: bool,
}

pub(super) struct StageNames {
    pub(super) keys: StageName,
    pub(super) repeats: StageName,
    pub(super) excerpts: StageName,
    pub(super) marks: StageName,
}

const FIRST: StageNames =
    StageNames { keys: "keys", repeats: "repeats", excerpts: "excerpts", marks: "marks" };
const SECOND: StageNames = StageNames {
    keys: "fine-keys",
    repeats: "fine-repeats",
    excerpts: "fine-excerpts",
    marks: "fine-marks",
};

/// The peak memory for each key while the table of counts grows.
const BYTES_PER_KEY: usize = 64;

/// The summary of a task that has counted keys.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Repeats {
    /// The estimated memory for searching the text of its repeated runs.
    pub(super) weight: usize,
    /// The number of windows whose key is heavy.
    pub(super) heavy_windows: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub(super) search: Search<'a>,
    pub(super) is_second: bool,
    /// The length of the substrings, or *grams*, whose least hash is a window's key.
    pub(super) gram_len: usize,
    pub(super) key_partitions: usize,
}

impl<'a> Round<'a> {
    pub(super) fn new(search: Search<'a>, is_second: bool) -> Result<Self, Error> {
        let Search { text, window, .. } = search;
        // Shorter grams give longer runs, but more keys that repeat by chance.
        let (windows, offsets) = if is_second {
            (Self::new(search, false)?.repeats()?.heavy_windows, window / 16)
        } else {
            let symbols = text.pieces.iter().map(|piece| piece.symbols).sum();
            (symbols, window - (window / 2).min(32).max(window / 8 * 3))
        };
        // A gram of odd length is never its own reverse complement.
        let gram_len = (window - offsets - 1) | 1;
        let keys = 2 * windows / (window - gram_len + 2);
        let partitions = text.workspace.sizes.partitions_for(keys * BYTES_PER_KEY);
        let key_partitions = if windows == 0 { 0 } else { partitions };
        Ok(Self { search, is_second, gram_len, key_partitions })
    }

    pub(super) fn stages(&self) -> StageNames {
        if self.is_second { SECOND } else { FIRST }
    }

    /// The number of tasks in a stage that maps over the pieces.
    pub(super) fn groups(&self) -> usize {
        if self.key_partitions == 0 { 0 } else { self.search.text.groups() }
    }

    fn repeats(&self) -> Result<Repeats, Error> {
        let (store, mut total) = (&self.search.text.workspace.store, Repeats::default());
        for task in 0..self.key_partitions {
            let repeats: Repeats = store.file(self.stages().repeats, task)?.summary()?;
            total.weight += repeats.weight;
            total.heavy_windows += repeats.heavy_windows;
        }
        Ok(total)
    }

    pub(super) fn excerpt_partitions(&self) -> Result<usize, Error> {
        let weight = self.repeats()?.weight;
        Ok(if weight == 0 { 0 } else { self.search.text.workspace.sizes.partitions_for(weight) })
    }

    /// Estimates the peak memory for searching the text of a run with this many `windows`.
    #[inline]
    pub(super) fn weight(&self, windows: usize) -> usize {
        let text = self.search.text;
        let bytes_per_symbol = match text.unit {
            _ if text.has_both_strands => 5,
            Unit::Word => 64,
            Unit::U32 => 48,
            _ => 3,
        };
        (192 << usize::from(text.has_both_strands))
            + bytes_per_symbol * (windows + self.search.window)
    }
}

/// Which of `count` partitions a hash is in.
#[inline]
pub(super) fn partition_of(hash: u64, count: usize) -> usize {
    // A key is a minimum of hashes, so its high bits are biased and must be mixed first.
    ((u128::from(hash.wrapping_mul(0x9E37_79B9_7F4A_7C15)) * count as u128) >> 64) as usize
}
