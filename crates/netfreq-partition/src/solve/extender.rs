//! Common prefixes of any length, with a bound on their total cost.
//!
//! Comparing symbols is fastest on ordinary text. Once it has cost about what a difference cover
//! would, the cover is built, and from then on a comparison takes bounded time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use netfreq_core::{Error, Symbol, prefetch};

use super::cover::Cover;
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::View;

/// How many pairs ahead the text is prefetched.
const AHEAD: usize = 12;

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

    /// Replaces each of `positions` with `finish(index, end, other_end, common)`, where `common` is
    /// its common prefix with the position in `others`, up to `limit`, and the ends follow it.
    /// A position matches itself up to `limit`, and its ends mean nothing.
    #[inline(always)]
    pub(super) fn extend_all(
        &self,
        positions: &mut [u64],
        others: &[u64],
        limit: usize,
        finish: impl Fn(usize, usize, usize, usize) -> u64,
    ) -> Result<(), Error> {
        let (view, last) = (&self.view, positions.len() - 1);
        let (mut index, mut spent) = (0, 0);
        while index <= last && self.cover.get().is_none() {
            let ahead = last.min(index + AHEAD);
            for position in [positions[ahead], others[ahead]] {
                prefetch(view.text, position as usize);
                prefetch(view.text, position as usize + 64 / size_of::<S>());
            }
            let (a, b) = (positions[index] as usize, others[index] as usize);
            positions[index] = if a == b {
                finish(index, a, b, limit)
            } else {
                let common = view.common_prefix(a, b, limit);
                spent += (common * size_of::<S>()).saturating_sub(self.tuning.shallow_bytes);
                finish(index, a + common, b + common, common)
            };
            if spent > 0 && (spent >> 20 > 0 || index == last) {
                self.charge(std::mem::take(&mut spent));
            }
            index += 1;
        }
        if let Some(cover) = self.cover.get() {
            let finish = |offset, a, b, common| finish(index + offset, a, b, common);
            cover.as_ref().map_err(Error::clone)?.extend_all(
                view,
                &mut positions[index..],
                &others[index..],
                limit,
                finish,
            );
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
