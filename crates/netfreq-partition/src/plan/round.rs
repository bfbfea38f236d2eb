//! The scattering pass: one scan of the text that collects the suffixes of some buckets.

use std::ops::Range;

use netfreq_core::{Error, Monitor, Symbol, prefetch};

use super::census::HEAVY;
use super::sieve::Sieve;
use super::trie::Walk;

use super::{Plan, Route, Share};
use crate::engine::check_cancelled;
use crate::entry::{Entries, Entry, EntryFormat};
use crate::kernel::{Kernel, window_mut};
use crate::parallel;

/// Suffixes that take each step together.
const BATCH: usize = 1024;

/// How many entries ahead their place is prefetched.
const AHEAD: usize = 24;

/// The suffixes of as many buckets as the budget holds.
pub(crate) struct Round<'a> {
    first_bucket: usize,
    parts: Vec<Part<'a>>,
}

/// The suffixes that one chunk adds to a round.
struct Part<'a> {
    share: &'a Share,
    entries: &'a mut [Entry],
    /// For each bucket, where its next entry goes; in the end, where its entries end.
    cursors: Vec<u32>,
}

impl<'a> Round<'a> {
    pub(crate) fn scatter<S: Symbol, K: Kernel>(
        plan: &'a Plan<'_, S, K>,
        buckets: Range<usize>,
        mut buffer: &'a mut [Entry],
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let mut parts = Vec::new();
        for share in &plan.shares {
            let mut len = 0;
            let start_of = |&count: &u32| {
                len += count;
                len - count
            };
            let cursors = share.counts[buckets.clone()].iter().map(start_of).collect();
            let entries;
            (entries, buffer) = buffer.split_at_mut(len as usize);
            parts.push(Part { share, entries, cursors });
        }
        let busy = parts.iter_mut().filter(|part| !part.entries.is_empty()).collect();
        let outcomes = parallel::map(busy, &|part: &mut Part<'_>| {
            part.share.chunk.stripes().try_for_each(|stripe| {
                plan.view.kernel.vectorize(
                    #[inline(always)]
                    || part.scatter(plan, &buckets, stripe),
                );
                check_cancelled(monitor)
            })
        });
        outcomes.into_iter().collect::<Result<(), Error>>()?;
        Ok(Self { first_bucket: buckets.start, parts })
    }

    pub(crate) fn entries(&self, bucket: usize) -> impl Iterator<Item = Entries<'_>> {
        self.parts.iter().map(move |Part { share, entries, cursors }| {
            let end = cursors[bucket - self.first_bucket] as usize;
            (share.chunk.base(), &entries[end - share.counts[bucket] as usize..end])
        })
    }
}

/// A suffix on its way to its entry.
#[derive(Clone, Copy, Default)]
struct Move {
    offset: u32,
    slot: u32,
    shared: usize,
}

impl Part<'_> {
    /// Each step is a loop of its own over a batch of suffixes, so that their cache misses overlap.
    #[inline(always)]
    fn scatter<S: Symbol, K: Kernel>(
        &mut self,
        plan: &Plan<'_, S, K>,
        buckets: &Range<usize>,
        positions: Range<usize>,
    ) {
        let (view, grams, format) = (plan.view, plan.grams, EntryFormat::new(plan.view.bits));
        let sieve = Sieve::new(plan, buckets);
        let (base, cursors, entries) =
            (self.share.chunk.base(), &mut self.cursors[..], &mut *self.entries);
        let mut blocks = positions.clone().step_by(64);
        let (mut offsets, mut routes, mut moves) =
            ([0; BATCH + 64], [0; BATCH + 64], [Move::default(); BATCH + 64 + AHEAD]);
        let mut walks = [Walk::default(); BATCH + 64];
        while blocks.len() > 0 {
            let mut count = 0;
            while count < BATCH
                && let Some(block) = blocks.next()
            {
                let mask = sieve.passes(&view, block)
                    & u64::MAX >> (block + 64).saturating_sub(positions.end);
                view.kernel.list(mask, (block - base) as u32, window_mut(&mut offsets, count));
                count += mask.count_ones() as usize;
            }
            // Light and heavy suffixes are told apart without a branch.
            let (mut light, mut heavy) = (0, 0);
            for index in 0..count {
                let (offset, position) = (offsets[index], base + offsets[index] as usize);
                let route = plan.routes[grams.at(&view, position) as usize];
                (offsets[light], routes[light]) = (offset, route);
                walks[heavy] = Walk::new(position, (route & !HEAVY) as usize);
                light += usize::from(route & HEAVY == 0);
                heavy = index + 1 - light;
            }
            let mut moving = 0;
            let mut place = |bucket: usize, offset: u32, shared: usize| {
                if let Some(cursor) = cursors.get_mut(bucket.wrapping_sub(buckets.start)) {
                    moves[moving] = Move { offset, slot: *cursor, shared };
                    (moving, *cursor) = (moving + 1, *cursor + 1);
                }
            };
            for (&route, &offset) in routes.iter().zip(&offsets[..light]) {
                if let Route::Bucket(bucket) = route.into() {
                    place(bucket, offset, grams.len);
                }
            }
            plan.trie.descend_all(&view, &mut walks[..heavy]);
            for &walk in &walks[..heavy] {
                if plan.trie.stores(&view, walk) {
                    let class = walk.class as usize;
                    place(
                        plan.class_buckets[class] as usize,
                        (walk.position - base) as u32,
                        plan.trie.classes[class].shape.shared,
                    );
                }
            }
            moves[..AHEAD].iter().for_each(|next| prefetch(entries, next.slot as usize));
            for (next, ahead) in moves[..moving].iter().zip(&moves[AHEAD..]) {
                prefetch(entries, ahead.slot as usize);
                entries[next.slot as usize] =
                    format.entry(&view, base, base + next.offset as usize, next.shared);
            }
        }
    }
}
