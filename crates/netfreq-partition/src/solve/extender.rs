//! Common prefixes of any length, with a bound on their total cost.
//!
//! Comparing symbols is fastest on ordinary text. Once it has cost about what a difference cover
//! would, the cover is built, and from then on a comparison takes bounded time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use netfreq_core::{Error, Symbol};

use super::cover::Cover;
use super::matches::Matches;
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::View;

/// How many pairs ahead the text is prefetched.
const AHEAD: usize = 8;

/// Flags the pivot of a suffix that has the pivot's left symbol. Such suffixes may be copies of one
/// another for any length, and it does not matter where they part once the others have.
pub(super) const LIKE_PIVOT: u64 = 1 << 63;

/// A suffix, its pivot, and a prefix that they share.
#[derive(Clone, Copy, Default)]
struct Pair {
    own: usize,
    pivot: usize,
    common: usize,
    /// A position that holds the symbol which the suffix has after that.
    end: usize,
}

pub(crate) struct Extender<'a, S, K> {
    pub(super) view: View<'a, S, K>,
    tuning: &'a Tuning,
    period: usize,
    threads: usize,
    /// The bytes of long common prefixes that may still be compared without the cover.
    credit: AtomicIsize,
    cover: OnceLock<Result<Cover, Error>>,
}

impl<'a, S: Symbol, K: Kernel> Extender<'a, S, K> {
    /// The cover, if it is ever built, takes at most `most_bytes`.
    pub(crate) fn new(view: View<'a, S, K>, tuning: &'a Tuning, most_bytes: usize) -> Self {
        Self {
            view,
            tuning,
            period: Cover::period_within(view.len, tuning.cover_period, most_bytes),
            threads: rayon::current_num_threads(),
            credit: AtomicIsize::new((view.len / 32 * tuning.deep_bytes) as isize),
            cover: OnceLock::new(),
        }
    }

    pub(crate) fn peak_bytes(&self) -> usize {
        Cover::peak_bytes(self.view.len, self.period)
    }

    /// Allows for the deep work of so many more suffixes.
    pub(super) fn grant(&self, suffixes: usize) {
        self.credit.fetch_add((suffixes * self.tuning.deep_bytes) as isize, Relaxed);
    }

    /// The length of the common prefix of two suffixes, up to `limit`.
    pub(super) fn common_prefix(&self, a: usize, b: usize, limit: usize) -> Result<usize, Error> {
        if a == b {
            return Ok(limit);
        }
        let mut result = [a as u64];
        self.extend_all(
            &mut result,
            &[b as u64],
            limit,
            &mut Matches::default(),
            |_, _, _, common| common as u64,
        )?;
        Ok(result[0] as usize)
    }

    /// Replaces each of `positions` with `finish(index, end, pivot_end, common)`, where `common` is
    /// its common prefix with its pivot, up to `limit`, and the ends hold the next symbols.
    ///
    /// Pairs with one pivot are adjacent, and those flagged [`LIKE_PIVOT`] come last. Once one of
    /// those outlasts all the unflagged ones it may be given `limit`, as the pivot itself is.
    /// The ends then mean nothing.
    #[inline(always)]
    pub(super) fn extend_all(
        &self,
        positions: &mut [u64],
        pivots: &[u64],
        limit: usize,
        matches: &mut Matches,
        finish: impl Fn(usize, usize, usize, usize) -> u64,
    ) -> Result<(), Error> {
        let (view, last) = (&self.view, positions.len() - 1);
        let (mut index, mut spent) = (0, 0);
        let (mut previous, mut longest, mut compared) = (Pair::default(), 0, 0);
        while index <= last && self.cover.get().is_none() {
            // Neighbours tend to need about as much text.
            let ahead = last.min(index + AHEAD);
            if compared > 0 || previous.common < self.tuning.long_match {
                view.prefetch(positions[ahead] as usize, compared);
                view.prefetch((pivots[ahead] & !LIKE_PIVOT) as usize, 0);
            }
            matches.prefetch(positions[ahead] as usize);

            let (own, pivot) = (positions[index] as usize, (pivots[index] & !LIKE_PIVOT) as usize);
            if pivot != previous.pivot {
                (previous, longest) = (Pair { own, pivot, common: 0, end: own }, 0);
            }
            let is_like = pivots[index] & LIKE_PIVOT != 0;
            let enough = if own == pivot {
                0
            } else if is_like {
                limit.min(longest + 1)
            } else {
                limit
            };

            // As far as it matches the previous suffix, it matches the pivot like that one.
            compared = 0;
            let reach = previous.common.min(enough);
            let known = if reach < self.tuning.long_match {
                0
            } else {
                matches.common_prefix(view, (own, previous.own), reach + 1, &mut compared)
            };
            previous = if known > reach {
                Pair { own, common: reach, ..previous }
            } else {
                let common = known + view.common_prefix(own + known, pivot + known, enough - known);
                compared += common - known;
                Pair { own, pivot, common, end: own + common }
            };
            let Pair { common, end, .. } = previous;
            positions[index] =
                finish(index, end, pivot + common, if common == enough { limit } else { common });
            longest = if is_like { longest } else { longest.max(common) };

            spent += (compared * size_of::<S>()).saturating_sub(self.tuning.shallow_bytes);
            if spent > 0 && (spent >> 20 > 0 || index == last) {
                self.charge(std::mem::take(&mut spent));
            }
            index += 1;
        }
        if let Some(cover) = self.cover.get() {
            let finish = |offset, a, b, common| finish(index + offset, a, b, common);
            let cover = cover.as_ref().map_err(Error::clone)?;
            cover.extend_all(view, &mut positions[index..], &pivots[index..], limit, finish);
        }
        Ok(())
    }

    #[cold]
    fn charge(&self, bytes: usize) {
        if self.credit.fetch_sub(bytes as isize, Relaxed) < bytes as isize {
            self.cover.get_or_init(|| {
                // The engine's threads wait here, so the work needs threads of its own.
                let build = || Cover::new(&self.view, self.period);
                match rayon::ThreadPoolBuilder::new().num_threads(self.threads).build() {
                    Ok(pool) => pool.install(build),
                    Err(_) => build(),
                }
            });
        }
    }
}
