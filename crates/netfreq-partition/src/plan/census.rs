//! One scan of the text that counts the suffixes of each gram and leaf, and notes the symbols on
//! both sides of the trie's nodes.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netfreq_core::{Error, Monitor, Pages, Symbol, parallel};
use netfreq_kernel::{BLOCK, Kernel, list_bits, stage};

use super::grams::Grams;
use super::route::Route;
use super::share::Share;
use super::sightings::Sightings;
use super::trie::{Storage, Trie, Walk};
use crate::budget::Budget;
use crate::tuning::Tuning;
use crate::view::View;

/// Positions that take each step together.
const STRIDE: usize = 2048;

/// The counts of heavy grams start here, so that one comparison finds both new and heavy grams.
const HEAVY_START: i32 = i32::MIN;

/// What one share of the text holds.
#[derive(Debug)]
pub(super) struct Tally {
    pub(super) share: Share,
    gram_counts: Pages<i32>,
    /// Each gram that occurs and is not heavy, with the position where it first does.
    pub(super) firsts: Vec<(u32, usize)>,
    /// For each leaf, the suffixes that reach it, and how many of them are periodic but no head.
    pub(super) leaf_counts: Vec<u32>,
    pub(super) unstored_counts: Vec<u32>,
    /// The symbols after and before the deepest node of each suffix.
    pub(super) nexts: Sightings,
    pub(super) lefts: Sightings,
}

impl Tally {
    pub(super) fn count_of(&self, gram: u32) -> u32 {
        (self.gram_counts[gram as usize] & !HEAVY_START) as u32
    }

    fn peak_bytes(&self) -> usize {
        let tables = size_of_val(&self.gram_counts[..]) + 4 * size_of_val(&self.firsts[..]);
        let leaves = 2 * size_of_val(&self.leaf_counts[..]);
        tables + leaves + self.nexts.peak_bytes() + self.lefts.peak_bytes()
    }
}

/// Why a census ends early.
#[derive(Debug)]
pub(super) enum Setback {
    /// Shorter grams are needed.
    TooManyGrams,
    /// A presumed leaf has another left symbol too.
    WrongPresumption,
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Census<'a, S, K> {
    pub(super) view: &'a View<'a, S, K>,
    pub(super) grams: Grams,
    pub(super) trie: &'a Trie<S>,
    /// Has the roots of the heavy grams.
    pub(super) routes: &'a [Route],
    pub(super) tuning: &'a Tuning,
    pub(super) budget: &'a Budget,
    pub(super) monitor: &'a dyn Monitor,
}

impl<S: Symbol, K: Kernel> Census<'_, S, K> {
    /// The tally of each share.
    pub(super) fn take(&self) -> Result<Vec<Tally>, Setback> {
        let is_abandoned = AtomicBool::new(false);
        let tallies = parallel::map(Share::all(self.view.len, self.tuning), |share| {
            self.count_share(share, &is_abandoned)
                .inspect_err(|_| is_abandoned.store(true, Relaxed))
        });
        tallies.into_iter().collect()
    }

    /// The tally is incomplete if another share has met a setback.
    fn count_share(&self, share: Share, is_abandoned: &AtomicBool) -> Result<Tally, Setback> {
        let mut tally = Tally {
            share,
            gram_counts: Pages::zeroed(self.grams.table_len())?,
            firsts: Vec::new(),
            leaf_counts: vec![0; self.trie.leaves.len()],
            unstored_counts: vec![0; self.trie.leaves.len()],
            nexts: Sightings::new(self.trie.nodes.len()),
            lefts: Sightings::new(self.trie.nodes.len()),
        };
        self.trie
            .roots
            .iter()
            .for_each(|&(gram, _)| tally.gram_counts[gram as usize] = HEAVY_START);
        let mut walks = [Walk::default(); STRIDE];
        for stripe in share.stripes() {
            for start in stripe.clone().step_by(STRIDE) {
                let positions = start..stripe.end.min(start + STRIDE);
                let heavy = self.count_grams(positions, &mut tally, &mut walks);
                self.trie.walk_all(self.view, start, &mut walks[..heavy]);
                self.count_leaves(start, &walks[..heavy], &mut tally)?;
                if is_abandoned.load(Relaxed) {
                    return Ok(tally);
                }
                if tally.firsts.len() > self.tuning.grams && self.grams.shorter().is_some() {
                    return Err(Setback::TooManyGrams);
                }
                let tallies = tally.peak_bytes() * self.tuning.shares;
                self.budget
                    .require(size_of_val(self.routes) + self.trie.size_in_bytes() + tallies)?;
            }
            self.monitor.check_cancelled()?;
            self.monitor.advance(stripe.len() as u64);
        }
        Ok(tally)
    }

    /// Counts a stride, and begins a walk for each suffix with a heavy gram. Returns their number.
    fn count_grams(
        &self,
        positions: Range<usize>,
        tally: &mut Tally,
        walks: &mut [Walk; STRIDE],
    ) -> usize {
        let kernel = self.view.kernel;
        stage!(kernel, || {
            let mut grams = [0; STRIDE];
            self.grams.fill(self.view.text, positions.start, &mut grams[..positions.len()]);

            // New and heavy grams are flagged without a branch, and dealt with afterwards.
            let mut is_known = [u8::MAX; STRIDE];
            let counts = &mut tally.gram_counts[..];
            for (&gram, is_known) in grams[..positions.len()].iter().zip(&mut is_known) {
                let count = &mut counts[gram as usize];
                *is_known = (*count > 0).into();
                *count += 1;
            }
            let (mut noted, mut noted_len) = ([0; STRIDE + BLOCK], 0);
            for offset in (0..STRIDE).step_by(BLOCK) {
                let mask = kernel
                    .mask(kernel.equal::<u8>(kernel.load(&is_known[offset..]), kernel.splat(0u8)));
                noted_len += list_bits(mask, offset as u16, &mut noted[noted_len..]);
            }

            let (routes, mut heavy) = (self.routes, 0);
            for &offset in &noted[..noted_len] {
                let gram = grams[usize::from(offset) % STRIDE];
                if routes[gram as usize].is_heavy() {
                    walks[heavy % STRIDE] = Walk::new(offset.into(), routes[gram as usize].root());
                    heavy += 1;
                } else {
                    tally.firsts.push((gram, positions.start + usize::from(offset)));
                }
            }
            heavy
        })
    }

    fn count_leaves(&self, start: usize, walks: &[Walk], tally: &mut Tally) -> Result<(), Setback> {
        let (view, leaves) = (*self.view, &self.trie.leaves[..]);
        stage!(view.kernel, || {
            for walk in walks {
                let (position, leaf) = (start + walk.offset as usize, &leaves[walk.leaf()]);
                let (left, next) = (view.text[position - 1], view.text[position + leaf.depth]);
                if matches!(leaf.storage, Storage::Presumed { left: presumed } if presumed != left)
                {
                    return Err(Setback::WrongPresumption);
                }
                tally.leaf_counts[walk.leaf()] += 1;
                if !self.trie.stores(&view, walk.leaf(), position) {
                    tally.unstored_counts[walk.leaf()] += 1;
                }
                // The empty string has no row.
                if leaf.depth > 0 {
                    tally.nexts.add(leaf.node as usize, next.to_usize(), position);
                    tally.lefts.add(leaf.node as usize, left.to_usize(), position);
                }
            }
            tally.nexts.settle();
            tally.lefts.settle();
            Ok(())
        })
    }
}
