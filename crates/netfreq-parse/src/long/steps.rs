//! Finds each head whose reach is greater than that of the next longer head.
//!
//! The suffix that shares the most with a given one, among those that follow some head, is the nearest
//! above or below it in the suffix array. Inside a run of the BWT, both neighbours follow the same
//! phrase, so all heads have the same reach. Only the ends of runs need to be looked at.

use std::cmp::Reverse;

use netfreq_core::{Error, Symbol, parallel};
use rayon::prelude::*;

use super::suffixes::{ParseSuffixes, Run};
use super::trie::{HeadTrie, NONE};
use crate::list::List;
use crate::parse::Parse;

/// A head before a suffix of the parse, and its reach.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) rank: u32,
    pub(super) index: u32,
    pub(super) node: u32,
    pub(super) head_len: u32,
    pub(super) reach: u32,
}

impl Step {
    /// The length of the net occurrence. The head and the reach both include the trigger.
    pub(super) fn len(&self, window: usize) -> usize {
        self.head_len as usize + self.reach as usize - window
    }
}

/// The steps at which net occurrences start.
pub(super) fn find_steps<S: Symbol>(
    parse: &Parse<S>,
    suffixes: &ParseSuffixes,
    trie: &HeadTrie,
) -> Result<List<Step>, Error> {
    let upside_down = |run: &Run| Run { first: run.last, last: run.first, ..*run };
    let (above, below) = parallel::join(
        || sweep(parse, suffixes, trie, suffixes.runs.iter().copied()),
        || sweep(parse, suffixes, trie, suffixes.runs.iter().rev().map(upside_down)),
    );
    let mut steps = List::concat(&parse.budget, vec![above?, below?])?;
    // A run of one rank has steps from both sides, and a longer head on one side may reach further.
    steps.par_sort_unstable_by_key(|step| (step.rank, Reverse((step.head_len, step.reach))));
    let (mut rank, mut greatest_reach) = (NONE, 0);
    steps.retain(|step| {
        if step.rank == rank && step.reach <= greatest_reach {
            return false;
        }
        (rank, greatest_reach) = (step.rank, step.reach);
        // The trigger at the start of a phrase is a head of the index before, and is tested there.
        let phrase = parse.ids[step.index as usize - 1] as usize;
        step.node != trie.node_of[phrase] || parse.phrases[phrase].is_first
    });
    Ok(steps)
}

/// The steps at the first rank of each run, if only the ranks before it and its own run are counted.
fn sweep<S: Symbol>(
    parse: &Parse<S>,
    suffixes: &ParseSuffixes,
    trie: &HeadTrie,
    runs: impl Iterator<Item = Run>,
) -> Result<List<Step>, Error> {
    let common = |a: u32, b: u32| suffixes.lcp.min(a.min(b) as usize + 1..a.max(b) as usize + 1);
    let mut steps = List::new(&parse.budget);
    // For each head, the latest rank whose suffix follows it.
    let mut latest = List::filled(&parse.budget, NONE, trie.nodes.len())?;
    for Run { phrase, first, last } in runs {
        let (rank, index) = (first.rank, first.index);
        let mut greatest_reach = match last.rank.cmp(&rank) {
            std::cmp::Ordering::Greater => common(rank, rank + 1),
            std::cmp::Ordering::Less => common(rank, rank - 1),
            std::cmp::Ordering::Equal => 0,
        };
        let (mut node, mut nearest) = (trie.node_of[phrase as usize], NONE);
        while let Some(head) = trie.nodes.get(node as usize) {
            let other = std::mem::replace(&mut latest[node as usize], last.rank);
            if other != nearest {
                nearest = other;
                let reach = common(rank, other);
                if reach > greatest_reach {
                    greatest_reach = reach;
                    steps.push(Step { rank, index, node, head_len: head.head_len, reach })?;
                }
            }
            node = head.parent;
        }
    }
    Ok(steps)
}
