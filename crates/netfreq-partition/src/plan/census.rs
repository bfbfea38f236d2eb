//! The counting pass: one scan of the text that sizes the buckets and surveys the trie's nodes.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netfreq_core::{Error, Monitor, Pages, Symbol};

use super::Route;
use super::chunk::Chunk;
use super::grams::{Grams, STRIDE};
use super::sightings::Sightings;
use super::trie::{Trie, Walk};
use crate::budget::Budget;
use crate::engine::check_cancelled;
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::View;

/// Marks the entry of a heavy gram in a table indexed by gram.
pub(super) const HEAVY: u32 = 1 << 31;

/// What one chunk of the text holds.
#[derive(Debug)]
pub(super) struct Census {
    pub(super) chunk: Chunk,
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

/// Why counting ends early.
#[derive(Debug)]
pub(super) enum Setback {
    /// Shorter grams are needed.
    TooManyGrams,
    /// A class has another left symbol than the one presumed.
    WrongPresumption,
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// What the threads of the counting pass share.
pub(super) struct Counter<'a, S, K> {
    pub(super) view: &'a View<'a, S, K>,
    pub(super) grams: Grams,
    pub(super) trie: &'a Trie<S>,
    /// Has the node of each heavy gram, with the [`HEAVY`] flag.
    pub(super) routes: &'a [u32],
    pub(super) chunks: usize,
    pub(super) tuning: &'a Tuning,
    pub(super) budget: &'a Budget,
    pub(super) monitor: &'a dyn Monitor,
    pub(super) is_abandoned: AtomicBool,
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
    /// Returns `None` if another chunk has met a setback.
    pub(super) fn count(&self, chunk: Chunk) -> Result<Option<Census>, Setback> {
        self.try_count(chunk).inspect_err(|_| self.is_abandoned.store(true, Relaxed))
    }

    fn try_count(&self, chunk: Chunk) -> Result<Option<Census>, Setback> {
        let mut census = Census {
            chunk: chunk.clone(),
            table: Pages::zeroed(self.grams.table_len())?,
            firsts: Vec::new(),
            class_counts: vec![0; self.trie.classes.len()],
            exit_counts: vec![0; self.trie.nodes.len()],
            nexts: Sightings::new(self.trie.nodes.len()),
            lefts: Sightings::new(self.trie.nodes.len()),
        };
        self.trie.roots.iter().for_each(|&(gram, _)| census.table[gram as usize] = HEAVY);
        let mut walks = Vec::new();
        for stripe in chunk.stripes() {
            for start in stripe.clone().step_by(STRIDE) {
                let positions = start..stripe.end.min(start + STRIDE);
                self.view.kernel.vectorize(
                    #[inline(always)]
                    || self.count_stride(positions, &mut census, &mut walks),
                )?;
                if self.is_abandoned.load(Relaxed) {
                    return Ok(None);
                }
                if census.firsts.len() > self.tuning.grams && self.grams.shorter().is_some() {
                    return Err(Setback::TooManyGrams);
                }
                self.budget
                    .require(size_of_val(self.routes) + census.peak_bytes() * self.chunks)?;
            }
            check_cancelled(self.monitor)?;
            self.monitor.advance(stripe.len() as u64);
        }
        Ok(Some(census))
    }

    #[inline(always)]
    fn count_stride(
        &self,
        positions: Range<usize>,
        census: &mut Census,
        walks: &mut Vec<Walk>,
    ) -> Result<(), Setback> {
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

        walks.clear();
        for &offset in &noted[..noted_len] {
            let (gram, position) =
                (grams[usize::from(offset)], positions.start + usize::from(offset));
            match self.routes[gram as usize].into() {
                Route::Trie(root) => walks.push(Walk::new(position, root)),
                _ => census.firsts.push((gram, position)),
            }
        }
        self.trie.descend_all(self.view, walks);
        for &walk in &*walks {
            self.survey(walk, census)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn survey(&self, walk: Walk, census: &mut Census) -> Result<(), Setback> {
        let (node, class, text) = (walk.node(), walk.class as usize, self.view.text);
        let (left, next) = (text[walk.position - 1], self.trie.next_symbol(text, walk));
        if self.trie.classes[class].only_left.is_some_and(|presumed| presumed != left) {
            return Err(Setback::WrongPresumption);
        }
        census.exit_counts[node] += 1;
        census.class_counts[class] += u32::from(self.trie.stores(self.view, walk));
        census.nexts.add(node, next.to_usize(), walk.position);
        if left != S::BOUNDARY {
            census.lefts.add(node, left.to_usize(), walk.position);
        }
        Ok(())
    }
}
