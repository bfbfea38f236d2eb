//! Common prefixes of any length, with a bound on their total cost.
//!
//! Comparing symbols is fastest on ordinary text. Once it has cost about what a difference cover
//! would, the cover is built, and from then on a comparison takes bounded time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use netfreq_core::{Error, Symbol};

use super::cover::Cover;
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::View;

/// How many pairs ahead the text is prefetched.
const AHEAD: usize = 8;

/// Flags the pivot of a suffix that has the pivot's left symbol. Such suffixes may be copies of one
/// another for any length, and it does not matter where they part once the others have.
pub(super) const LIKE_PIVOT: u64 = 1 << 63;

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
        self.extend_all(&mut result, &[b as u64], limit, |_, _, _, common| common as u64)?;
        Ok(result[0] as usize)
    }

    /// Replaces each of `positions` with `finish(index, end, pivot_end, common)`, where `common` is
    /// its common prefix with its pivot, up to `limit`, and the ends follow that.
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
        finish: impl Fn(usize, usize, usize, usize) -> u64,
    ) -> Result<(), Error> {
        let (view, last) = (&self.view, positions.len() - 1);
        let (mut index, mut spent) = (0, 0);
        let (mut pivot, mut longest, mut latest) = (0, 0, 0);
        while index <= last && self.cover.get().is_none() {
            // Neighbours tend to match for about as long.
            let ahead = last.min(index + AHEAD);
            view.prefetch(positions[ahead] as usize, latest);
            view.prefetch((pivots[ahead] & !LIKE_PIVOT) as usize, 0);

            let (a, b) = (positions[index] as usize, (pivots[index] & !LIKE_PIVOT) as usize);
            longest = if b == pivot { longest } else { 0 };
            pivot = b;
            let is_like = pivots[index] & LIKE_PIVOT != 0;
            let enough = if a == b {
                0
            } else if is_like {
                limit.min(longest + 1)
            } else {
                limit
            };
            latest = view.common_prefix(a, b, enough);
            longest = if is_like { longest } else { longest.max(latest) };
            positions[index] = finish(
                index,
                a + latest,
                b + latest,
                if latest == enough { limit } else { latest },
            );

            spent += (latest * size_of::<S>()).saturating_sub(self.tuning.shallow_bytes);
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
