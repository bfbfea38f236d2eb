//! Divides the memory that a plan leaves among the cover, the threads and the rounds.

use std::ops::Range;

use netfreq_core::{Error, Symbol};
use netfreq_kernel::Kernel;

use crate::budget::{BYTES_PER_SUFFIX, Budget, THREAD_BYTES};
use crate::deep::{CoverSize, Matches};
use crate::entry::Entry;
use crate::output::WAITING_WEIGHT;
use crate::plan::Plan;
use crate::solve::Numbering;
use crate::tuning::Tuning;

const _: () = assert!(4 * WAITING_WEIGHT < THREAD_BYTES, "a symbol may be mapped to four bytes");

/// More rounds than this would spend nearly all the time on scans.
const MOST_ROUNDS: usize = 256;

/// A round may differ from the mean by one part in this many.
const LEEWAY: usize = 12;

/// How many of the best ends for a round are tried.
const ENDS_TRIED: usize = 32;

pub(crate) struct Schedule {
    pub(crate) cover: CoverSize,
    /// The threads that solve buckets.
    pub(crate) workers: usize,
    /// The buckets of each round.
    pub(crate) rounds: Vec<Range<usize>>,
    /// The most entries in one of them.
    pub(crate) largest_round: usize,
}

impl Schedule {
    pub(crate) fn new<S: Symbol, K: Kernel>(
        plan: &Plan<'_, S, K>,
        budget: &Budget,
        tuning: &Tuning,
    ) -> Result<Self, Error> {
        let (largest, total) = (plan.largest_bucket(), plan.suffixes(plan.selected.clone()));
        if !Numbering::suffices(largest, plan.view.bits) {
            return Err(Error::TooLarge("a bucket has too many suffixes"));
        }
        let worker_bytes =
            THREAD_BYTES + Matches::peak_bytes(plan.view.len) + largest * BYTES_PER_SUFFIX;
        let least_round = largest.max(total / MOST_ROUNDS);
        let least = plan.size_in_bytes() + worker_bytes + least_round * size_of::<Entry>();
        let cover = CoverSize::within(plan.view.len, tuning.cover_period, budget.cover(least));
        budget.require(least + cover.peak_bytes)?;

        let free = budget.after(plan.size_in_bytes() + cover.peak_bytes);
        let useful = rayon::current_num_threads().min(total.div_ceil(tuning.task));
        let workers = (free / 4 * 3 / worker_bytes).min(useful).max(1);
        let room = free.saturating_sub(workers * worker_bytes) / size_of::<Entry>();
        let rounds = even_rounds(plan, room.max(least_round).min(tuning.round.max(largest)));
        let largest_round = rounds.iter().map(|round| plan.suffixes(round.clone())).max();
        Ok(Self { cover, workers, rounds, largest_round: largest_round.unwrap_or(0) })
    }
}

/// The fewest rounds of at most `room` entries, with about as many in each. A round costs a scan of
/// the text however little it holds, and smaller ones touch fewer fresh pages.
fn even_rounds<S: Symbol, K: Kernel>(plan: &Plan<'_, S, K>, room: usize) -> Vec<Range<usize>> {
    let (mut rest, mut rounds) = (plan.selected.clone(), Vec::new());
    for later in (0..plan.divide(rest.clone(), room).count()).rev() {
        let end_within =
            |entries| plan.divide(rest.clone(), entries).next().map_or(rest.end, |round| round.end);
        let even = plan.suffixes(rest.clone()).div_ceil(later + 1);
        let (early, late) =
            (end_within(even - even / LEEWAY), end_within(room.min(even + even / LEEWAY)));
        // The sieve is fastest where few symbols tell the rounds apart.
        let mut ends: Vec<usize> = (early..=late).rev().collect();
        ends.sort_by_cached_key(|&end| plan.telling_apart(end));
        let leaves_room = |&end: &usize| plan.divide(end..rest.end, room).nth(later).is_none();
        let end = ends
            .into_iter()
            .take(ENDS_TRIED)
            .chain([late])
            .find(leaves_room)
            .unwrap_or_else(|| end_within(room));
        rounds.extend(Some(rest.start..end).filter(|round| !round.is_empty()));
        rest.start = end;
    }
    rounds
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::on_random_texts;
    use crate::view::View;

    #[test]
    fn rounds_are_as_few_as_can_be_and_the_last_is_not_tiny() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, corpus: &Corpus) {
            let plan = Plan::whole(view, tuning, corpus);
            let (total, largest) = (plan.suffixes(plan.selected.clone()), plan.largest_bucket());
            // Filled greedily, the fourth round would have next to nothing.
            let room = largest.max(total / 3);
            let rounds = even_rounds(&plan, room);
            assert!(rounds.iter().cloned().flatten().eq(plan.selected.clone()));
            assert!(rounds.len() <= plan.divide(plan.selected.clone(), room).count());
            for size in rounds.into_iter().map(|round| plan.suffixes(round)) {
                assert!(
                    size <= room && (largest * 10 > room || size >= room / 3),
                    "{size} of {room}"
                );
            }
        }
        on_random_texts!(check);
    }
}
