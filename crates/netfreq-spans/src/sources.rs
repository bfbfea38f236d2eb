//! The first two places at which each of some windows starts, by a rolling hash.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::HashTable;
use netfreq_core::{Error, Monitor, Phase, Symbol};
use netfreq_kernel::Kernel;

use crate::parallel::map_on;
use crate::tuning::Tuning;
use crate::view::View;

/// The most memory that each window takes, with its share of the tables.
pub(crate) const SIZE_A_WINDOW: usize = 128;

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
const NOWHERE: usize = usize::MAX;

/// One of the distinct windows that are looked for.
struct Wanted {
    hash: u64,
    start: usize,
    /// The first two places so far.
    places: [AtomicUsize; 2],
}

pub(crate) struct Sources<'a, S, K> {
    view: View<'a, S, K>,
    tuning: Tuning,
    wanted: HashTable<Wanted>,
    /// A bit for the top bits of each hash, which spares most positions the table.
    filter: Vec<u64>,
}

impl<'a, S: Symbol, K: Kernel> Sources<'a, S, K> {
    /// For each window of the corpus at `starts`, the first other position before `end` where it starts.
    pub(crate) fn find(
        view: View<'a, S, K>,
        tuning: Tuning,
        (starts, end): (&[usize], usize),
        monitor: &dyn Monitor,
    ) -> Result<Vec<Option<usize>>, Error> {
        let filter = vec![0; starts.len().next_power_of_two().max(1 << 10)];
        let mut sources = Self { view, tuning, wanted: HashTable::new(), filter };
        let starts = starts.iter().map(|start| view.split() + start);
        let hashes = Vec::from_iter(starts.clone().map(|start| sources.add(start)));

        let mut stripes = view.stripes(tuning.window, tuning.stripe_len);
        stripes.retain(|stripe| stripe.start < end);
        stripes.iter_mut().for_each(|stripe| stripe.end = stripe.end.min(end));
        monitor.begin(Phase::Hashing, Some(stripes.iter().map(|s| s.len() as u64).sum()));
        let scan = |(): &mut (), index: usize| {
            sources.scan(stripes[index].clone());
            monitor.advance(stripes[index].len() as u64);
            monitor.check_cancelled()
        };
        map_on(rayon::current_num_threads(), stripes.len(), || (), scan)?;

        let source = |(start, hash)| {
            let mut places = sources.get(hash, start)?.places.iter().map(|p| p.load(Relaxed));
            places.find(|&place| place != start && place != NOWHERE)
        };
        Ok(starts.zip(hashes).map(source).collect())
    }

    fn window(&self, start: usize) -> &'a [S] {
        &self.view.from(start)[..self.tuning.window]
    }

    fn rolling_hash(&self, start: usize) -> u64 {
        let add = |hash: u64, &symbol: &S| hash.wrapping_mul(BASE).wrapping_add(symbol.into());
        self.window(start).iter().fold(0, add)
    }

    /// The low bits of a rolling hash are poor, and the last symbol has hardly reached the others.
    #[inline(always)]
    fn finish(&self, rolling_hash: u64) -> u64 {
        let hash = rolling_hash.wrapping_mul(BASE);
        (hash ^ hash >> 32) & self.tuning.hash_mask
    }

    #[inline(always)]
    fn filter_bit(&self, hash: u64) -> (usize, u64) {
        ((hash >> 38) as usize & (self.filter.len() - 1), 1 << (hash >> 32 & 63))
    }

    fn get(&self, hash: u64, start: usize) -> Option<&Wanted> {
        self.wanted.find(hash, |wanted| self.window(wanted.start) == self.window(start))
    }

    /// Returns the window's hash.
    fn add(&mut self, start: usize) -> u64 {
        let hash = self.finish(self.rolling_hash(start));
        // After recoding it may have a boundary.
        if self.get(hash, start).is_none() && !self.window(start).contains(&S::BOUNDARY) {
            let wanted = Wanted { hash, start, places: [NOWHERE.into(), NOWHERE.into()] };
            self.wanted.insert_unique(hash, wanted, |wanted| wanted.hash);
            let (word, bit) = self.filter_bit(hash);
            self.filter[word] |= bit;
        }
        hash
    }

    fn scan(&self, stripe: Range<usize>) {
        let (text, window) = (self.view.from(stripe.start), self.tuning.window);
        let weight = (0..window).fold(1, |weight: u64, _| weight.wrapping_mul(BASE));
        let mut rolling = self.rolling_hash(stripe.start);
        for (start, (&old, &new)) in stripe.zip(text.iter().zip(&text[window..])) {
            let hash = self.finish(rolling);
            let (word, bit) = self.filter_bit(hash);
            if self.filter[word] & bit != 0 {
                self.visit(hash, start);
            }
            let change = u64::wrapping_sub(new.into(), weight.wrapping_mul(old.into()));
            rolling = rolling.wrapping_mul(BASE).wrapping_add(change);
        }
    }

    fn visit(&self, hash: u64, start: usize) {
        let is_met = |wanted: &Wanted| {
            wanted.hash == hash
                && start < wanted.places[1].load(Relaxed)
                && self.window(wanted.start) == self.window(start)
        };
        if let Some(Wanted { places: [first, second], .. }) = self.wanted.find(hash, is_met) {
            second.fetch_min(first.fetch_min(start, Relaxed).max(start), Relaxed);
        }
    }
}
