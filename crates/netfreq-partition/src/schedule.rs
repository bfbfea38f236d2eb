//! Divides the memory that a plan leaves between the threads and the rounds.

use std::ops::Range;

use netfreq_core::{Error, Symbol};
use netfreq_kernel::Kernel;

use crate::budget::{BYTES_PER_SUFFIX, Budget};
use crate::deep::Matches;
use crate::entry::Entry;
use crate::output::WAITING_WEIGHT;
use crate::plan::Plan;
use crate::tuning::Tuning;

/// What a thread needs whatever the text: its stack, its rows, and its mapped batches.
const THREAD_BYTES: usize = (2 << 20) + 4 * WAITING_WEIGHT;

/// More rounds than this would spend nearly all the time on scans.
const MOST_ROUNDS: usize = 256;

pub(crate) struct Schedule {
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
        cover_bytes: usize,
        budget: &Budget,
        tuning: &Tuning,
    ) -> Result<Self, Error> {
        let (largest, total) = (plan.largest_bucket(), plan.suffixes(plan.selected.clone()));
        let worker_bytes =
            THREAD_BYTES + Matches::peak_bytes(plan.view.len) + largest * BYTES_PER_SUFFIX;
        let shared_bytes = plan.size_in_bytes() + cover_bytes;
        let least_round = largest.max(total / MOST_ROUNDS);
        budget.require(shared_bytes + worker_bytes + least_round * size_of::<Entry>())?;

        let free = budget.after(shared_bytes);
        let useful = rayon::current_num_threads().min(total.div_ceil(tuning.task));
        let workers = (free / 4 * 3 / worker_bytes).min(useful).max(1);
        let room = free.saturating_sub(workers * worker_bytes) / size_of::<Entry>();
        let rounds = even_rounds(plan, room.max(least_round).min(tuning.round.max(largest)));
        let largest_round = rounds.iter().map(|round| plan.suffixes(round.clone())).max();
        Ok(Self { workers, rounds, largest_round: largest_round.unwrap_or(0) })
    }
}

/// The fewest rounds of at most `room` entries, with the largest as small as can be. Each costs a
/// scan of the text however little it holds, and smaller ones touch fewer fresh pages.
fn even_rounds<S: Symbol, K: Kernel>(plan: &Plan<'_, S, K>, room: usize) -> Vec<Range<usize>> {
    let rounds_of = |room| plan.divide(plan.selected.clone(), room);
    let (fewest, mut too_small, mut enough) = (rounds_of(room).count(), 0, room);
    while too_small + 1 < enough {
        let middle = too_small.midpoint(enough);
        match rounds_of(middle).nth(fewest) {
            None => enough = middle,
            Some(_) => too_small = middle,
        }
    }
    rounds_of(enough).collect()
}
