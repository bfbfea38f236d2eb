//! The reduce stage: Algorithm 3 of the paper, run on a stream of sorted context records.
//!
//! The records that begin with one string form an *interval*. A record is a net occurrence of its
//! longest repeated prefix if no other record in that interval has the same left symbol. So the
//! latest record with that symbol is checked twice: when the record arrives, to rule out earlier
//! ones, and when the interval closes, to rule out later ones.

use netfreq_core::{Monitor, Unit};
use netfreq_files::Error;
use xxhash_rust::xxh3::xxh3_64;

use super::contexts::{self, ContextRecord};
use super::left_symbols::LeftSymbols;
use super::partial::{PartialRow, RowSorter};
use super::plan::Plan;
use super::sorted::merge;
use crate::place::Place;
use crate::sizes::BYTES_PER_LISTED_BLOCK;
use crate::spelling::{common_prefix, count_symbols, whole_symbols};
use crate::store::{Block, StageName};
use crate::text::Text;
use crate::workspace::Workspace;

pub(super) const STAGE: StageName = "rows";

/// If this many passes are not enough, a few very long symbols are the cause, and more will not help.
const MAX_PASSES: u64 = 1 << 10;

/// Finds the rows of partition `task - 1`, or in task 0 those shorter than a gram. The summary is
/// the number of distinct first symbols.
///
/// If the left symbols do not fit in memory, they are divided by hash among several passes.
pub(super) fn find(
    text: &Text,
    plan: &Plan,
    task: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let (workspace, memory) = (&text.workspace, text.workspace.sizes.memory);
    let blocks = workspace.store.blocks(contexts::STAGE, text.groups(), task)?;
    workspace.sizes.require_list(blocks.len(), BYTES_PER_LISTED_BLOCK)?;
    let mut writer = workspace.writer(STAGE, task)?;
    let (mut pass, mut passes, mut sigma) = (0, 1, 0);
    while pass < passes {
        let routes = (task == 0).then_some(plan);
        let mut finder = Finder {
            unit: text.unit,
            plan,
            shortest: plan.filter.shortest().max(if task == 0 { 1 } else { plan.gram_len }),
            pass,
            passes,
            memory: memory / 3,
            sorter: RowSorter::new(routes, &mut writer, (memory / 4).min(8 << 20)),
            lefts: LeftSymbols::new(),
            open: vec![Interval::default()],
            candidates: Vec::new(),
            records: 0,
            suffixes: 0,
            sigma: 0,
            is_full: false,
        };
        match finder.scan(workspace, blocks.clone(), monitor) {
            Ok(()) => (pass, sigma) = (pass + 1, finder.sigma),
            Err(_) if finder.is_full => {
                writer.clear();
                (pass, passes) = (0, 4 * passes);
            }
            Err(error) => return Err(error),
        }
    }
    writer.finish(&sigma)
}

/// The records so far that begin with one string.
#[derive(Clone, Copy, Default)]
struct Interval {
    /// The length of the string in bytes.
    depth: usize,
    /// The number of its first record, and how many suffixes come before that.
    first: usize,
    suffixes_before: usize,
    first_candidate: usize,
    /// The net occurrences confirmed so far, and the place of the first.
    nf: usize,
    place: Place,
}

/// A record that is net unless a later one in its interval has the same left symbol.
struct Candidate {
    slot: usize,
    record: usize,
    origin: Place,
}

struct Finder<'a> {
    unit: Unit,
    plan: &'a Plan,
    shortest: usize,
    pass: u64,
    passes: u64,
    memory: usize,
    sorter: RowSorter<'a>,
    lefts: LeftSymbols,
    /// The nested intervals that contain the current record, outermost first.
    open: Vec<Interval>,
    candidates: Vec<Candidate>,
    records: usize,
    suffixes: usize,
    sigma: usize,
    /// Whether this pass failed because its left symbols did not fit in memory.
    is_full: bool,
}

impl Finder<'_> {
    /// Runs one pass. Each record is held back until the next key is known.
    fn scan(
        &mut self,
        workspace: &Workspace,
        blocks: Vec<Block>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let (mut key, mut payload) = (Vec::new(), Vec::new());
        merge(workspace, blocks, false, monitor, |next_key, next_payload| {
            if !key.is_empty() {
                self.add(&key, ContextRecord::take(&payload), next_key)?;
            }
            next_key.clone_into(&mut key);
            next_payload.clone_into(&mut payload);
            Ok(())
        })?;
        if !key.is_empty() {
            self.add(&key, ContextRecord::take(&payload), &[])?;
        }
        self.sorter.flush()
    }

    #[inline]
    fn top(&mut self) -> &mut Interval {
        self.open.last_mut().expect("the empty string stays open")
    }

    #[inline]
    fn add(&mut self, key: &[u8], record: ContextRecord<'_>, next_key: &[u8]) -> Result<(), Error> {
        let next_depth = whole_symbols(self.unit, key, common_prefix(key, next_key));
        let depth = if record.count > 1 { key.len() } else { next_depth };
        self.records += 1;
        if depth > self.top().depth {
            self.open.push(Interval {
                depth,
                first: self.records,
                suffixes_before: self.suffixes,
                first_candidate: self.candidates.len(),
                nf: 0,
                place: Place::NONE,
            });
        }
        self.suffixes += record.count;
        let Interval { depth, first, .. } = *self.top();
        let may_be_net = depth > 0 && (depth < key.len() || record.is_ended);
        if record.left.is_empty() {
            // A boundary differs from every left symbol, so no other record can rule these out.
            if may_be_net
                && self.pass == 0
                && let Some(len) = self.wanted_len(&key[..depth])
            {
                self.count(&key[..depth], record.origin.leftmost(len), record.count)?;
            }
        } else if self.passes == 1 || xxh3_64(record.left) % self.passes == self.pass {
            let slot = self.lefts.slot(record.left);
            let previous = std::mem::replace(&mut self.lefts.latest[slot], self.records);
            if may_be_net && record.count == 1 && previous < first {
                self.candidates.push(Candidate {
                    slot,
                    record: self.records,
                    origin: record.origin,
                });
            }
        }
        while next_depth < self.top().depth {
            self.close(key, next_depth)?;
        }
        self.sigma += usize::from(next_depth == 0);
        self.limit_memory(next_depth == 0)
    }

    /// The length of a string in symbols, unless it is too short to be wanted.
    #[inline]
    fn wanted_len(&self, string: &[u8]) -> Option<usize> {
        Some(count_symbols(self.unit, string)).filter(|&len| len >= self.shortest)
    }

    /// Adds net occurrences of the innermost interval, the first of which is at `place`.
    #[inline]
    fn count(&mut self, string: &[u8], place: Place, nf: usize) -> Result<(), Error> {
        let top = self.top();
        (top.nf, top.place) = (top.nf + nf, top.place.min(place));
        let first = top.first;
        if self.plan.has_occurrences && !place.is_reverse() {
            self.sorter.push(first, string, PartialRow::Occurrence(place))?;
        }
        Ok(())
    }

    #[inline]
    fn close(&mut self, key: &[u8], next_depth: usize) -> Result<(), Error> {
        let Interval { depth, first_candidate, .. } = *self.top();
        let string = &key[..depth];
        if self.candidates.len() > first_candidate
            && let Some(len) = self.wanted_len(string)
        {
            for index in first_candidate..self.candidates.len() {
                let Candidate { slot, record, origin } = self.candidates[index];
                if self.lefts.latest[slot] == record {
                    self.count(string, origin.leftmost(len), 1)?;
                }
            }
        }
        self.candidates.truncate(first_candidate);
        let closed = self.open.pop().expect("it was the top");
        if closed.nf > 0 {
            let freq = self.suffixes - closed.suffixes_before;
            let counts = PartialRow::Counts { nf: closed.nf, place: closed.place, freq };
            self.sorter.push(closed.first, string, counts)?;
        }
        if self.top().depth < next_depth {
            // The parent starts where this interval did, and is only now seen to branch.
            self.open.push(Interval { depth: next_depth, nf: 0, place: Place::NONE, ..closed });
        }
        Ok(())
    }

    /// Fails if the pass needs too much memory. When all intervals are closed, the left symbols so
    /// far no longer matter, and can be freed instead.
    #[inline]
    fn limit_memory(&mut self, are_all_closed: bool) -> Result<(), Error> {
        let needed = self.lefts.size_in_bytes() + 2 * size_of_val(&self.candidates[..]);
        if are_all_closed && needed > self.memory / 4 {
            self.lefts = LeftSymbols::new();
        } else if needed > self.memory && self.passes < MAX_PASSES {
            self.is_full = true;
            return Err(netfreq_core::Error::MemoryLimit { needed, limit: self.memory }.into());
        }
        Ok(())
    }
}
