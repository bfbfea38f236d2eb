//! Answers pairs by comparing symbols, until the cover pays.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use netfreq_core::{Error, Symbol};
use netfreq_kernel::{Kernel, stage};

use super::cover::{Cover, CoverSize};
use super::matches::Matches;
use super::pair::Pair;
use crate::tuning::Tuning;
use crate::view::View;

/// How many pairs ahead the text is prefetched.
const AHEAD: usize = 8;

/// Deep work is charged once it comes to this many bytes.
const LEAST_CHARGE: usize = 1 << 20;

pub(crate) struct Extender<'a, S, K> {
    pub(crate) view: View<'a, S, K>,
    tuning: &'a Tuning,
    period: usize,
    threads: usize,
    /// The bytes of long common prefixes that may still be compared without the cover.
    credit: AtomicIsize,
    cover: OnceLock<Result<Cover, Error>>,
}

impl<'a, S: Symbol, K: Kernel> Extender<'a, S, K> {
    pub(crate) fn new(view: View<'a, S, K>, tuning: &'a Tuning, cover: CoverSize) -> Self {
        Self {
            view,
            tuning,
            period: cover.period,
            threads: rayon::current_num_threads(),
            credit: AtomicIsize::new((view.len / 32 * tuning.deep_bytes) as isize),
            cover: OnceLock::new(),
        }
    }

    /// Allows for the deep work of so many more suffixes.
    pub(crate) fn grant(&self, suffixes: usize) {
        self.credit.fetch_add((suffixes * self.tuning.deep_bytes) as isize, Relaxed);
    }

    /// The length of the common prefix of two suffixes, up to `limit`.
    pub(crate) fn common_prefix(
        &self,
        own: usize,
        pivot: usize,
        limit: usize,
    ) -> Result<usize, Error> {
        let mut pair = [Pair { own, pivot, common: limit, ..Pair::default() }];
        if own != pivot {
            self.extend_all(&mut pair, limit, &mut Matches::default())?;
        }
        Ok(pair[0].common)
    }

    /// Gives each pair its common prefix, up to `limit`. The twins of a group come last, and one
    /// that outlasts all the others may be given `limit`.
    pub(crate) fn extend_all(
        &self,
        pairs: &mut [Pair],
        limit: usize,
        matches: &mut Matches,
    ) -> Result<(), Error> {
        let done = self.compare_text(pairs, limit, matches);
        if let Some(cover) = self.cover.get() {
            cover.as_ref().map_err(Error::clone)?.extend_all(&self.view, &mut pairs[done..], limit);
        }
        Ok(())
    }

    /// Answers pairs until there is a cover, and returns how many.
    fn compare_text(&self, pairs: &mut [Pair], limit: usize, matches: &mut Matches) -> usize {
        let (view, &Tuning { long_match, shallow_bytes, .. }) = (self.view, self.tuning);
        stage!(view.kernel, || {
            let (mut previous, mut longest) = (Pair::default(), 0);
            let (mut compared, mut spent) = (0, 0);
            for index in 0..pairs.len() {
                if self.cover.get().is_some() {
                    return index;
                }
                // Neighbours tend to need about as much text.
                let ahead = &pairs[(index + AHEAD).min(pairs.len() - 1)];
                if compared > 0 || previous.common < long_match {
                    view.prefetch(ahead.own, compared);
                    view.prefetch(ahead.pivot, 0);
                }
                matches.prefetch(ahead.own);

                let Pair { own, pivot, begins_group, is_twin, .. } = pairs[index];
                if begins_group {
                    (previous.common, longest) = (0, 0);
                }
                let enough = if is_twin { limit.min(longest + 1) } else { limit };

                // As far as it matches the previous suffix, it matches the pivot like that one.
                // Neighbours meet again all along a passage, whatever the pivots are. If they agree
                // even in the symbol that ended that match, a boundary too, it ends this one unread.
                compared = 0;
                let (inherited, mut known) = (previous.common.min(enough), 0);
                if inherited >= long_match {
                    known = matches.common_prefix(
                        &view,
                        (own, previous.own),
                        inherited + 1,
                        &mut compared,
                    );
                }
                let mut common = known.min(inherited);
                if known <= inherited {
                    common += view.common_prefix(own + known, pivot + known, enough - known);
                    compared += common - known;
                }
                previous = Pair { common, ..pairs[index] };
                pairs[index].common = if is_twin && common > longest { limit } else { common };
                longest = if is_twin { longest } else { longest.max(common) };

                spent += (compared * size_of::<S>()).saturating_sub(shallow_bytes);
                if spent >= LEAST_CHARGE {
                    self.charge(std::mem::take(&mut spent));
                }
            }
            if spent > 0 {
                self.charge(spent);
            }
            pairs.len()
        })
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

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::{on_random_texts, plain_common_prefix};

    #[test]
    fn pairs_get_their_common_prefix_even_where_two_groups_have_one_pivot() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, _: &Corpus) {
            let (pivot, limit) = (view.len / 2, 90);
            let mut others: Vec<_> = (0..view.len).filter(|&own| own != pivot).collect();
            others.sort_by_key(|&own| plain_common_prefix(view.text, own, pivot));
            // The twins of the first group are cut short, and say nothing of where the second one parts.
            let group = |is_twin: fn(usize) -> bool| {
                others.iter().enumerate().map(move |(index, &own)| Pair {
                    own,
                    pivot,
                    begins_group: index == 0,
                    is_twin: is_twin(index),
                    ..Pair::default()
                })
            };
            let mut pairs: Vec<_> = group(|index| index > 0).collect();
            pairs.extend(
                group(|_| false)
                    .rev()
                    .enumerate()
                    .map(|(index, pair)| Pair { begins_group: index == 0, ..pair }),
            );
            let extender = Extender::new(
                view,
                tuning,
                CoverSize::within(view.len, tuning.cover_period, usize::MAX),
            );
            // The second time there may be a cover.
            for _ in 0..2 {
                extender.extend_all(&mut pairs, limit, &mut Matches::default()).unwrap();
                for Pair { own, is_twin, common, .. } in &pairs {
                    let expected = plain_common_prefix(view.text, *own, pivot).min(limit);
                    assert!(*common == expected || *is_twin && *common == limit && expected > 0);
                }
            }
        }
        on_random_texts!(check);
    }
}
