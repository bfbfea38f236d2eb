//! Moves the suffixes of some buckets from the text into entries.

use std::ops::Range;
use std::slice::IterMut;

use netfreq_core::{Error, Monitor, Symbol, parallel, prefetch};
use netfreq_kernel::{BLOCK, Kernel, list_bits, stage};

use super::sieve::{STRIDE, Sieve};
use crate::entry::{Entry, EntryFormat};
use crate::plan::{Plan, Route, Share, Walk};

/// How many entries ahead in its bucket a store prefetches: two cache lines.
const AHEAD: usize = 8;

/// Consecutive buckets that are in memory together.
pub(crate) struct Round<'a, S, K> {
    plan: &'a Plan<'a, S, K>,
    format: EntryFormat,
    buckets: Range<usize>,
    sieve: Sieve<S>,
}

/// The entries of one bucket that one share has yet to fill.
type Cursor<'a> = IterMut<'a, Entry>;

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
        let has_work =
            |(_, cursors): &(_, Vec<Cursor<'_>>)| cursors.iter().any(|cursor| cursor.len() > 0);
        let work = shares.zip(self.cursors(entries)).filter(has_work);
        let scatter = |(share, cursors)| self.scatter_share(share, cursors, monitor);
        parallel::map(work, scatter).into_iter().collect()
    }

    /// Gives each share its part of each bucket.
    fn cursors<'e>(&self, mut entries: &'e mut [Entry]) -> Vec<Vec<Cursor<'e>>> {
        let mut all: Vec<_> =
            self.plan.shares.iter().map(|_| Vec::with_capacity(self.buckets.len())).collect();
        for bucket in self.buckets.clone() {
            for ((_, counts), cursors) in self.plan.shares.iter().zip(&mut all) {
                let part;
                (part, entries) = entries.split_at_mut(counts[bucket] as usize);
                cursors.push(part.iter_mut());
            }
        }
        all
    }

    fn scatter_share(
        &self,
        share: Share,
        mut cursors: Vec<Cursor<'_>>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let view = &self.plan.view;
        let (mut offsets, mut routes) =
            (vec![0; STRIDE + BLOCK], vec![Route::NOWHERE; STRIDE + BLOCK]);
        let mut shareds = vec![0; STRIDE];
        let (mut heavy, mut walks) = (vec![0; STRIDE + BLOCK], vec![Walk::default(); STRIDE]);
        for stripe in share.stripes() {
            for start in stripe.clone().step_by(STRIDE) {
                let len =
                    self.sieve.sift(view, start..stripe.end.min(start + STRIDE), &mut offsets);
                let offsets = &offsets[..len];
                self.look_up_grams(start, offsets, &mut routes);
                shareds[..len].fill(self.plan.grams.len as u32);
                let heavy_len = list_heavy(view.kernel, &mut routes, len, &mut heavy);
                self.walk_trie(
                    start,
                    offsets,
                    &heavy[..heavy_len],
                    &mut walks,
                    &mut routes,
                    &mut shareds,
                );
                self.store(start, offsets, &routes, &shareds, &mut cursors);
            }
            monitor.check_cancelled()?;
        }
        Ok(())
    }

    fn look_up_grams(&self, start: usize, offsets: &[u16], routes: &mut [Route]) {
        stage!(self.plan.view.kernel, || {
            let (view, grams, table) =
                (self.plan.view.starting_at(start), self.plan.grams, &self.plan.routes[..]);
            for (&offset, route) in offsets.iter().zip(routes) {
                *route = table[grams.at(&view, offset.into()) as usize];
            }
        });
    }

    /// Replaces the heavy routes with those of their leaves.
    fn walk_trie(
        &self,
        start: usize,
        offsets: &[u16],
        heavy: &[u16],
        walks: &mut [Walk],
        routes: &mut [Route],
        shareds: &mut [u32],
    ) {
        let Plan { view, trie, leaf_routes, .. } = self.plan;
        for (&index, walk) in heavy.iter().zip(&mut *walks) {
            *walk =
                Walk::new(offsets[usize::from(index)].into(), routes[usize::from(index)].root());
        }
        trie.walk_all(view, start, &mut walks[..heavy.len()]);
        stage!(view.kernel, || {
            for (&index, walk) in heavy.iter().zip(&*walks) {
                let (route, shared) = leaf_routes[walk.leaf()];
                let is_stored = trie.stores(view, walk.leaf(), start + walk.offset as usize);
                routes[usize::from(index)] = if is_stored { route } else { Route::NOWHERE };
                shareds[usize::from(index)] = shared as u32;
            }
        });
    }

    /// Drops the suffixes whose routes lead to no bucket of the round.
    fn store(
        &self,
        start: usize,
        offsets: &[u16],
        routes: &[Route],
        shareds: &[u32],
        cursors: &mut [Cursor<'_>],
    ) {
        let (view, format, first_bucket) = (self.plan.view, self.format, self.buckets.start);
        stage!(view.kernel, || {
            let (view, format, first_bucket, start) = (view, format, first_bucket, start);
            for ((&offset, &shared), route) in offsets.iter().zip(shareds).zip(routes) {
                if let Some(cursor) = cursors.get_mut(route.bucket().wrapping_sub(first_bucket)) {
                    prefetch(cursor.as_slice(), AHEAD);
                    let entry = format.entry(&view, start + usize::from(offset), shared as usize);
                    *cursor.next().expect("the census counted every suffix") = entry;
                }
            }
        });
    }
}

/// Lists which of the first `len` routes are heavy, and returns how many are.
fn list_heavy(kernel: impl Kernel, routes: &mut [Route], len: usize, heavy: &mut [u16]) -> usize {
    routes[len..][..BLOCK].fill(Route::NOWHERE);
    stage!(kernel, || {
        let mut heavy_len = 0;
        for first in (0..len).step_by(BLOCK) {
            let mut flags = [0; BLOCK];
            for (flag, route) in flags.iter_mut().zip(&routes[first..][..BLOCK]) {
                *flag = if route.is_heavy() { u8::MAX } else { 0 };
            }
            heavy_len += list_bits(
                kernel.mask(kernel.block_of(flags)),
                first as u16,
                &mut heavy[heavy_len..],
            );
        }
        heavy_len
    })
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::on_random_texts;
    use crate::tuning::Tuning;
    use crate::view::View;

    #[test]
    fn a_round_stores_each_suffix_of_its_buckets_once() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, corpus: &Corpus) {
            let (plan, format) =
                (Plan::whole(view, tuning, corpus), EntryFormat::new(&view).unwrap());
            for buckets in plan.divide(plan.selected.clone(), view.len / 5) {
                let mut entries =
                    vec![bytemuck::Zeroable::zeroed(); plan.suffixes(buckets.clone())];
                Round::new(&plan, format, buckets.clone())
                    .scatter(&mut entries, &netfreq_core::Unmonitored)
                    .unwrap();
                let mut positions: Vec<_> =
                    entries.iter().map(|&entry| format.position(format.tag(entry))).collect();
                let expected = buckets
                    .flat_map(|bucket| vec![bucket..bucket + 1; plan.suffixes(bucket..bucket + 1)]);
                assert!(positions.iter().map(|&position| plan.bucket_of(position)).eq(expected));
                positions.sort();
                assert!(positions.windows(2).all(|pair| pair[0] < pair[1]));
            }
        }
        on_random_texts!(check);
    }
}
