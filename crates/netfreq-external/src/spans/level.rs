//! One pass from keys to marks: the first, or that for the heavy keys.

use netfreq_core::Unit;
use netfreq_files::Error;
use serde::{Deserialize, Serialize};

use super::search::Search;
use crate::store::Shelf;

pub(super) struct Shelves {
    pub(super) keys: Shelf,
    pub(super) repeats: Shelf,
    pub(super) excerpts: Shelf,
    pub(super) marks: Shelf,
}

const FIRST: Shelves =
    Shelves { keys: "keys", repeats: "repeats", excerpts: "excerpts", marks: "marks" };
const SECOND: Shelves = Shelves {
    keys: "fine-keys",
    repeats: "fine-repeats",
    excerpts: "fine-excerpts",
    marks: "fine-marks",
};

/// The most memory that counting takes for a key, while its table grows.
const BYTES_A_KEY: usize = 64;

/// The note of a task that has counted keys.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Repeats {
    /// That of the excerpts which it has asked for.
    pub(super) weight: usize,
    /// The windows of its heavy keys.
    pub(super) heavy_windows: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub(super) search: Search<'a>,
    pub(super) is_second: bool,
    /// The symbols that a key stands for.
    pub(super) gram_len: usize,
    pub(super) key_partitions: usize,
}

impl<'a> Level<'a> {
    pub(super) fn new(search: Search<'a>, is_second: bool) -> Result<Self, Error> {
        let Search { text, window, .. } = search;
        // Shorter grams make longer runs, and more of them repeat.
        let (windows, offsets) = match is_second {
            false => (
                text.pieces.iter().map(|piece| piece.symbols).sum(),
                window - (window / 2).min(32).max(window / 8 * 3),
            ),
            true => (Self::new(search, false)?.repeats()?.heavy_windows, window / 16),
        };
        // A gram of odd length is never its own reverse complement.
        let gram_len = (window - offsets - 1) | 1;
        let keys = 2 * windows / (window - gram_len + 2);
        let partitions = text.workspace.sizes.partitions_for(keys * BYTES_A_KEY);
        Ok(Self {
            search,
            is_second,
            gram_len,
            key_partitions: if windows == 0 { 0 } else { partitions },
        })
    }

    pub(super) fn shelves(&self) -> Shelves {
        if self.is_second { SECOND } else { FIRST }
    }

    /// The tasks that go through the pieces.
    pub(super) fn groups(&self) -> usize {
        if self.key_partitions == 0 { 0 } else { self.search.text.groups() }
    }

    fn repeats(&self) -> Result<Repeats, Error> {
        (0..self.key_partitions).try_fold(Repeats::default(), |sum, task| {
            let Repeats { weight, heavy_windows } =
                self.search.text.workspace.store.parcel(self.shelves().repeats, task)?.note()?;
            Ok(Repeats {
                weight: sum.weight + weight,
                heavy_windows: sum.heavy_windows + heavy_windows,
            })
        })
    }

    pub(super) fn excerpt_partitions(&self) -> Result<usize, Error> {
        let weight = self.repeats()?.weight;
        Ok(if weight == 0 { 0 } else { self.search.text.workspace.sizes.partitions_for(weight) })
    }

    /// About the most memory that solving takes for the excerpt of a run of so many windows.
    #[inline]
    pub(super) fn weight(&self, windows: usize) -> usize {
        let text = self.search.text;
        let bytes_a_symbol = match text.unit {
            _ if text.has_both_strands => 5,
            Unit::Word => 64,
            Unit::U32 => 48,
            _ => 3,
        };
        (192 << usize::from(text.has_both_strands))
            + bytes_a_symbol * (windows + self.search.window)
    }
}

/// Which of `count` partitions a hash is in.
#[inline]
pub(super) fn partition_of(hash: u64, count: usize) -> usize {
    // Keys are the least of their kind, so their high bits are not even.
    ((u128::from(hash.wrapping_mul(0x9E37_79B9_7F4A_7C15)) * count as u128) >> 64) as usize
}
