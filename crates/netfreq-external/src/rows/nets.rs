//! The reduce: the paper's Algorithm 3 on a stream of sorted contexts.
//!
//! A sighting is net in the interval of its longest repeated prefix if no other one there has its
//! left symbol. The latest sighting of that symbol tells this: of those before it when it comes,
//! and of those after it when the interval closes.

use netfreq_core::{Monitor, Unit};
use netfreq_files::Error;
use xxhash_rust::xxh3::xxh3_64;

use super::contexts::{self, Origin, Sighting};
use super::lefts::Lefts;
use super::parts::{Part, PartSorter};
use super::plan::Plan;
use super::sorted::merge;
use crate::spelling::{common_prefix, count_symbols, whole_symbols};
use crate::store::{Block, Shelf};
use crate::text::Text;

pub(super) const SHELF: Shelf = "rows";

/// Task 0 has the strings that are shorter than a gram. Its note is its distinct first symbols.
///
/// If the left symbols of a partition do not fit in memory, it takes passes for a share of them each.
pub(super) fn find(
    text: &Text,
    plan: &Plan,
    task: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let (workspace, memory) = (&text.workspace, text.workspace.sizes.memory);
    let blocks = workspace.store.blocks(contexts::SHELF, text.groups(), task)?;
    // Each pass has a copy.
    workspace.sizes.require_list(blocks.len(), 2 * size_of::<Block>())?;
    let mut outbox = workspace.outbox(SHELF, task)?;
    let (mut pass, mut passes, mut sigma) = (0, 1, 0);
    while pass < passes {
        let mut finder = Finder {
            unit: text.unit,
            plan,
            shortest: plan.filter.shortest().max(if task == 0 { 1 } else { plan.gram_len }),
            share: (pass, passes),
            memory: memory / 3,
            sorter: PartSorter::new(
                (task == 0).then_some(plan),
                &mut outbox,
                (memory / 4).min(8 << 20),
            ),
            lefts: Lefts::new(),
            open: vec![Interval::default()],
            candidates: Vec::new(),
            sightings: 0,
            suffixes: 0,
            sigma: 0,
            is_full: false,
        };
        let (mut key, mut payload) = (Vec::new(), Vec::new());
        let merged = merge(
            workspace,
            blocks.clone(),
            (memory / 3, false),
            monitor,
            |next_key, next_payload| {
                if !key.is_empty() {
                    finder.add(&key, Sighting::take(&payload), next_key)?;
                }
                next_key.clone_into(&mut key);
                next_payload.clone_into(&mut payload);
                Ok(())
            },
        );
        let last = |()| {
            if key.is_empty() { Ok(()) } else { finder.add(&key, Sighting::take(&payload), &[]) }
        };
        match merged.and_then(last) {
            Err(_) if finder.is_full => {
                outbox.clear();
                (pass, passes) = (0, 4 * passes);
            }
            merged => {
                merged.and_then(|()| finder.sorter.flush())?;
                (pass, sigma) = (pass + 1, finder.sigma);
            }
        }
    }
    outbox.finish(&sigma)
}

/// The sightings so far that begin with one string.
#[derive(Clone, Copy, Default)]
struct Interval {
    /// The bytes of the string.
    depth: usize,
    /// The number of its first sighting, and the suffixes before that.
    first: usize,
    suffixes_before: usize,
    first_candidate: usize,
    /// Its net occurrences that have a boundary to their left, and the place of the first.
    nf: usize,
    place: usize,
}

/// A sighting that is net unless a later one of its interval has its left symbol.
struct Candidate {
    slot: usize,
    sighting: usize,
    origin: Origin,
}

struct Finder<'a> {
    unit: Unit,
    plan: &'a Plan,
    shortest: usize,
    /// This pass, and how many there are.
    share: (u64, u64),
    memory: usize,
    sorter: PartSorter<'a>,
    lefts: Lefts,
    open: Vec<Interval>,
    candidates: Vec<Candidate>,
    sightings: usize,
    suffixes: usize,
    sigma: usize,
    /// Whether it has failed for the memory of its left symbols.
    is_full: bool,
}

impl Finder<'_> {
    #[inline]
    fn top(&mut self) -> &mut Interval {
        self.open.last_mut().expect("the empty string stays open")
    }

    #[inline]
    fn add(&mut self, key: &[u8], sighting: Sighting<'_>, next_key: &[u8]) -> Result<(), Error> {
        let next_depth = whole_symbols(self.unit, key, common_prefix(key, next_key));
        let depth = if sighting.count > 1 { key.len() } else { next_depth };
        self.sightings += 1;
        if depth > self.top().depth {
            let (first, suffixes_before, first_candidate) =
                (self.sightings, self.suffixes, self.candidates.len());
            self.open.push(Interval {
                depth,
                first,
                suffixes_before,
                first_candidate,
                nf: 0,
                place: usize::MAX,
            });
        }
        self.suffixes += sighting.count;
        let (Interval { depth, first, .. }, (pass, passes)) = (*self.top(), self.share);
        let may_be_net = depth > 0 && (depth < key.len() || sighting.is_ended);
        if sighting.left.is_empty() {
            if may_be_net
                && pass == 0
                && let Some(len) = self.wanted_len(&key[..depth])
            {
                self.count(&key[..depth], sighting.origin.place(len), sighting.count)?;
            }
        } else if passes == 1 || xxh3_64(sighting.left) % passes == pass {
            let slot = self.lefts.slot(sighting.left);
            let twin = std::mem::replace(&mut self.lefts.latest[slot], self.sightings);
            if may_be_net && sighting.count == 1 && twin < first {
                self.candidates.push(Candidate {
                    slot,
                    sighting: self.sightings,
                    origin: sighting.origin,
                });
            }
        }
        while next_depth < self.top().depth {
            self.close(key, next_depth)?;
        }
        self.sigma += usize::from(next_depth == 0);
        self.keep_to_memory(next_depth == 0)
    }

    /// The symbols of a string, unless it is too short.
    #[inline]
    fn wanted_len(&self, string: &[u8]) -> Option<usize> {
        Some(count_symbols(self.unit, string)).filter(|&len| len >= self.shortest)
    }

    /// Adds net occurrences of the innermost interval, the first of which is at `place`.
    #[inline]
    fn count(&mut self, string: &[u8], place: usize, nf: usize) -> Result<(), Error> {
        let top = self.top();
        (top.nf, top.place) = (top.nf + nf, top.place.min(place));
        let first = top.first;
        match self.plan.has_occurrences && place.is_multiple_of(2) {
            true => self.sorter.push(first, string, Part::Occurrence(place)),
            false => Ok(()),
        }
    }

    #[inline]
    fn close(&mut self, key: &[u8], next_depth: usize) -> Result<(), Error> {
        let Interval { depth, first_candidate, .. } = *self.top();
        let string = &key[..depth];
        if self.candidates.len() > first_candidate
            && let Some(len) = self.wanted_len(string)
        {
            for index in first_candidate..self.candidates.len() {
                let Candidate { slot, sighting, origin } = self.candidates[index];
                if self.lefts.latest[slot] == sighting {
                    self.count(string, origin.place(len), 1)?;
                }
            }
        }
        self.candidates.truncate(first_candidate);
        let closed = self.open.pop().expect("it was the top");
        if closed.nf > 0 {
            let freq = self.suffixes - closed.suffixes_before;
            self.sorter.push(
                closed.first,
                string,
                Part::Counts { nf: closed.nf, place: closed.place, freq },
            )?;
        }
        if self.top().depth < next_depth {
            // The parent starts where this interval did, and is only now seen to branch.
            self.open.push(Interval { depth: next_depth, nf: 0, place: usize::MAX, ..closed });
        }
        Ok(())
    }

    /// If `is_between` two first symbols, no left symbol so far matters any more.
    #[inline]
    fn keep_to_memory(&mut self, is_between: bool) -> Result<(), Error> {
        let needed = self.lefts.size_in_bytes() + 2 * size_of_val(&self.candidates[..]);
        if is_between && needed > self.memory / 4 {
            self.lefts = Lefts::new();
        } else if needed > self.memory && self.share.1 < MOST_PASSES {
            self.is_full = true;
            return Err(netfreq_core::Error::MemoryLimit { needed, limit: self.memory }.into());
        }
        Ok(())
    }
}

/// More would not help: a few symbols are then too long.
const MOST_PASSES: u64 = 1 << 10;
