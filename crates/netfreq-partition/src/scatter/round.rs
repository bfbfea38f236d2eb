//! Moves the suffixes of some buckets from the text into entries.

use std::ops::Range;
use std::slice::IterMut;

use netfreq_core::{Error, Monitor, Symbol, prefetch};
use netfreq_kernel::{BLOCK, Kernel, stage};

use super::sieve::Sieve;
use crate::entry::{Entry, EntryFormat};
use crate::parallel;
use crate::plan::{Plan, Route, Share, Walk};

/// Positions that take each step together, so that their cache misses overlap.
const STRIDE: usize = 8192;

/// How many entries ahead in its bucket a store prefetches: a cache line.
const AHEAD: usize = 4;

/// Consecutive buckets that are in memory together.
pub(crate) struct Round<'a, S, K> {
    plan: &'a Plan<'a, S, K>,
    format: EntryFormat,
    buckets: Range<usize>,
    sieve: Sieve<S>,
}

/// For each bucket of a round, the entries that one share has yet to fill.
struct Cursors<'a> {
    first_bucket: usize,
    unfilled: Vec<IterMut<'a, Entry>>,
}

impl Cursors<'_> {
    /// Does nothing if the route leads to no bucket of the round.
    #[inline(always)]
    fn store(&mut self, route: Route, entry: Entry) {
        if let Some(unfilled) =
            self.unfilled.get_mut(route.bucket().wrapping_sub(self.first_bucket))
        {
            prefetch(unfilled.as_slice(), AHEAD);
            *unfilled.next().expect("the census counted every suffix") = entry;
        }
    }
}

impl<'a, S: Symbol, K: Kernel> Round<'a, S, K> {
    pub(crate) fn new(
        plan: &'a Plan<'a, S, K>,
        format: EntryFormat,
        buckets: Range<usize>,
    ) -> Self {
        Self { plan, format, sieve: Sieve::new(plan, &buckets), buckets }
    }

    /// Fills `entries` with the buckets, one after another.
    pub(crate) fn scatter(
        &self,
        entries: &mut [Entry],
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let shares = self.plan.shares.iter().map(|&(share, _)| share);
        let work = shares.zip(self.cursors(entries)).collect();
        let scatter = |(share, cursors)| self.scatter_share(share, cursors, monitor);
        parallel::map(work, &scatter).into_iter().collect()
    }

    /// Gives each share its part of each bucket.
    fn cursors<'e>(&self, mut entries: &'e mut [Entry]) -> Vec<Cursors<'e>> {
        let (first_bucket, len) = (self.buckets.start, self.buckets.len());
        let new = |_| Cursors { first_bucket, unfilled: Vec::with_capacity(len) };
        let mut all: Vec<_> = self.plan.shares.iter().map(new).collect();
        for bucket in self.buckets.clone() {
            for ((_, counts), cursors) in self.plan.shares.iter().zip(&mut all) {
                let part;
                (part, entries) = entries.split_at_mut(counts[bucket] as usize);
                cursors.unfilled.push(part.iter_mut());
            }
        }
        all
    }

    fn scatter_share(
        &self,
        share: Share,
        mut cursors: Cursors<'_>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let (view, trie) = (&self.plan.view, &self.plan.trie);
        let (mut offsets, mut routes) = ([0; STRIDE + BLOCK], [Route::NOWHERE; STRIDE]);
        let mut walks = [Walk::default(); STRIDE];
        for stripe in share.stripes() {
            for start in stripe.clone().step_by(STRIDE) {
                let len =
                    self.sieve.sift(view, start..stripe.end.min(start + STRIDE), &mut offsets);
                let light = self.route(start, &mut offsets[..len], &mut routes, &mut walks);
                self.store_light(start, &offsets[..light], &routes, &mut cursors);
                trie.walk_all(view, start, &mut walks[..len - light]);
                self.store_heavy(start, &walks[..len - light], &mut cursors);
            }
            monitor.check_cancelled()?;
        }
        Ok(())
    }

    /// Begins a walk for each suffix with a heavy gram. The others move to the front of `offsets`
    /// and get their routes. Returns how many those are.
    fn route(
        &self,
        start: usize,
        offsets: &mut [u16],
        routes: &mut [Route; STRIDE],
        walks: &mut [Walk; STRIDE],
    ) -> usize {
        stage!(self.plan.view.kernel, || {
            let (view, grams, table) = (self.plan.view, self.plan.grams, &self.plan.routes[..]);
            let (mut light, mut heavy) = (0, 0);
            for index in 0..offsets.len() {
                let offset = offsets[index];
                let route = table[grams.at(&view, start + usize::from(offset)) as usize];
                // It is written to both lists and kept in one, without a branch.
                (offsets[light], routes[light % STRIDE]) = (offset, route);
                walks[heavy % STRIDE] = Walk::new(offset.into(), route.root());
                heavy += usize::from(route.is_heavy());
                light = index + 1 - heavy;
            }
            light
        })
    }

    fn store_light(
        &self,
        start: usize,
        offsets: &[u16],
        routes: &[Route],
        cursors: &mut Cursors<'_>,
    ) {
        stage!(self.plan.view.kernel, || {
            let (view, format, shared) = (self.plan.view, self.format, self.plan.grams.len);
            for (&offset, &route) in offsets.iter().zip(routes) {
                if route != Route::NOWHERE {
                    cursors.store(route, format.entry(&view, start + usize::from(offset), shared));
                }
            }
        });
    }

    fn store_heavy(&self, start: usize, walks: &[Walk], cursors: &mut Cursors<'_>) {
        stage!(self.plan.view.kernel, || {
            let (view, format, trie) = (self.plan.view, self.format, &self.plan.trie);
            for walk in walks {
                let position = start + walk.offset as usize;
                let (route, shared) = self.plan.leaf_routes[walk.leaf()];
                if trie.stores(&view, walk.leaf(), position) {
                    cursors.store(route, format.entry(&view, position, shared));
                }
            }
        });
    }
}
