//! The counting pass: one scan of the text that sizes the buckets and surveys the trie's nodes.

use std::ops::Range;

use foldhash::HashMap;
use netfreq_core::{Error, Monitor, Pages, Symbol};

use super::grams::{Grams, STRIDE};
use super::trie::Trie;
use crate::budget::Budget;
use crate::engine::check_cancelled;
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::View;

/// Marks the entry of a heavy gram in a table indexed by gram.
pub(super) const HEAVY: u32 = 1 << 31;

/// Positions that are scanned between two calls to the monitor.
pub(super) const REPORT_STEP: usize = 512 * STRIDE;

/// For each node and symbol that occur together, the only position at which they do, or `MANY`.
#[derive(Debug, Default)]
pub(super) struct Sightings(HashMap<u64, usize>);

/// No suffix in the trie starts at position 0.
const MANY: usize = 0;

impl Sightings {
    fn key(node: usize, symbol: usize) -> u64 {
        (symbol as u64) << 32 | node as u64
    }

    #[inline(always)]
    fn add(&mut self, key: u64, position: usize) {
        self.0.entry(key).and_modify(|only| *only = MANY).or_insert(position);
    }

    pub(super) fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(key, position)| self.add(key, position));
    }

    pub(super) fn is_single(&self, node: usize, symbol: usize) -> bool {
        self.0.get(&Self::key(node, symbol)).is_some_and(|&only| only != MANY)
    }

    /// The symbol, the node and the only position of each pair, sorted.
    pub(super) fn into_sorted(self) -> Vec<(u32, u32, Option<usize>)> {
        let unpack = |(key, only)| ((key >> 32) as u32, key as u32, (only != MANY).then_some(only));
        let mut pairs: Vec<_> = self.0.into_iter().map(unpack).collect();
        pairs.sort_unstable();
        pairs
    }

    /// An upper bound that covers the table's next doubling, and merging.
    pub(super) fn peak_bytes(&self) -> usize {
        self.0.len() * 64
    }
}

/// What one chunk of the text holds.
#[derive(Debug)]
pub(super) struct Census {
    pub(super) chunk: Range<usize>,
    /// The count of each gram, with the [`HEAVY`] flag.
    table: Pages<u32>,
    /// Each gram that occurs and is not heavy, with the position where it first does.
    pub(super) firsts: Vec<(u32, usize)>,
    /// The suffixes that each class of the trie stores.
    pub(super) class_counts: Vec<u32>,
    /// The suffixes that leave the trie at each node, and their symbols after and before it.
    pub(super) exit_counts: Vec<u32>,
    pub(super) nexts: Sightings,
    pub(super) lefts: Sightings,
}

/// What the threads of the counting pass share.
pub(super) struct Counter<'a, S, K> {
    pub(super) view: &'a View<'a, S, K>,
    pub(super) grams: Grams,
    pub(super) trie: &'a Trie<S>,
    /// Has the node of each heavy gram.
    pub(super) routes: &'a [u32],
    pub(super) tuning: &'a Tuning,
    pub(super) budget: &'a Budget,
    pub(super) monitor: &'a dyn Monitor,
}

impl Census {
    pub(super) fn count_of(&self, gram: u32) -> u32 {
        self.table[gram as usize] & !HEAVY
    }

    fn peak_bytes(&self) -> usize {
        let tables = size_of_val(&self.table[..]) + 4 * size_of_val(&self.firsts[..]);
        tables + self.nexts.peak_bytes() + self.lefts.peak_bytes()
    }
}

impl<S: Symbol, K: Kernel> Counter<'_, S, K> {
    /// Returns `None` if the chunk has too many distinct grams and shorter ones would help.
    pub(super) fn count(&self, chunk: Range<usize>) -> Result<Option<Census>, Error> {
        let mut census = Census {
            chunk: chunk.clone(),
            table: Pages::zeroed(self.grams.table_len())?,
            firsts: Vec::new(),
            class_counts: vec![0; self.trie.classes.len()],
            exit_counts: vec![0; self.trie.nodes.len()],
            nexts: Sightings::default(),
            lefts: Sightings::default(),
        };
        self.trie.roots.iter().for_each(|&(gram, _)| census.table[gram as usize] = HEAVY);
        for start in chunk.clone().step_by(STRIDE) {
            let positions = start..chunk.end.min(start + STRIDE);
            self.view.kernel.vectorize(
                #[inline(always)]
                || self.count_stride(positions, &mut census),
            );
            if census.firsts.len() > self.tuning.grams && self.grams.shorter().is_some() {
                return Ok(None);
            }
            self.budget
                .require(size_of_val(self.routes) + census.peak_bytes() * self.tuning.chunks)?;
            if (start - chunk.start).is_multiple_of(REPORT_STEP) {
                check_cancelled(self.monitor)?;
                self.monitor.advance(REPORT_STEP.min(chunk.end - start) as u64);
            }
        }
        Ok(Some(census))
    }

    #[inline(always)]
    fn count_stride(&self, positions: Range<usize>, census: &mut Census) {
        let mut grams = [0; STRIDE];
        let grams = &mut grams[..positions.len()];
        self.grams.fill(self.view.text, positions.start, grams);

        // New and heavy grams are noted without a branch, and dealt with afterwards.
        let (mut noted, mut noted_len) = ([0u16; STRIDE], 0);
        let table = &mut census.table[..];
        for (offset, &gram) in grams.iter().enumerate() {
            let count = table[gram as usize];
            table[gram as usize] = count + 1;
            noted[noted_len % STRIDE] = offset as u16;
            noted_len += usize::from(count.cast_signed() <= 0);
        }

        for &offset in &noted[..noted_len] {
            let (gram, position) =
                (grams[usize::from(offset)], positions.start + usize::from(offset));
            match self.routes[gram as usize] {
                0 => census.firsts.push((gram, position)),
                root => self.survey((root & !HEAVY) as usize, position, census),
            }
        }
    }

    #[inline(always)]
    fn survey(&self, root: usize, position: usize, census: &mut Census) {
        let exit = self.trie.descend(self.view, root, position);
        census.exit_counts[exit.node] += 1;
        if let Some(class) = exit.class {
            census.class_counts[class] += u32::from(self.trie.stores(self.view, class, position));
            census.nexts.add(Sightings::key(exit.node, exit.next.to_usize()), position);
        }
        let left = self.view.text[position - 1];
        if left != S::BOUNDARY {
            census.lefts.add(Sightings::key(exit.node, left.to_usize()), position);
        }
    }
}
