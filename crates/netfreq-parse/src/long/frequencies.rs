//! Counts the occurrences of long strings.
//!
//! A long string occurs wherever a phrase that ends with its head stands before a suffix of the parse
//! that begins with its rest. Such phrases are a range of leaves, and such suffixes a range of ranks.
//! So the frequency is the number of points of the BWT in a rectangle. One sweep over the runs counts
//! them for all strings.

use netfreq_core::{Budget, Error};
use rayon::prelude::*;

use super::suffixes::ParseSuffixes;
use super::trie::HeadTrie;
use crate::list::List;

/// The start and the end of two ranges.
#[derive(Clone, Copy, Default)]
pub(super) struct Rectangle {
    pub(super) ranks: [u32; 2],
    pub(super) leaves: [u32; 2],
}

pub(super) fn count_in_rectangles(
    rectangles: &[Rectangle],
    suffixes: &ParseSuffixes,
    trie: &HeadTrie,
    budget: &Budget,
) -> Result<List<u32>, Error> {
    let edges_of =
        |(number, rectangle): (usize, &Rectangle)| rectangle.ranks.map(|at| (at, number));
    let mut edges = List::collect(budget, rectangles.iter().enumerate().flat_map(edges_of))?;
    edges.par_sort_unstable();
    let mut counts = List::filled(budget, 0, rectangles.len())?;
    let mut totals = PrefixSums(List::filled(budget, 0, trie.leaf_of.len())?);
    let mut edges = edges.iter().peekable();
    for run in suffixes.runs.iter() {
        let (leaf, end) = (trie.leaf_of[run.phrase as usize], run.last.rank + 1);
        while let Some(&(rank, number)) = edges.next_if(|&&(rank, _)| rank <= end) {
            let [low, high] = rectangles[number].leaves;
            let in_run = if (low..high).contains(&leaf) { rank - run.first.rank } else { 0 };
            // The lower edge comes first, so this ends as the difference between the two.
            counts[number] = totals.before(high) - totals.before(low) + in_run - counts[number];
        }
        totals.add(leaf, end - run.first.rank);
    }
    Ok(counts)
}

/// A Fenwick tree: a number for each leaf, with the sum of any prefix in logarithmic time.
struct PrefixSums(List<u32>);

impl PrefixSums {
    fn add(&mut self, leaf: u32, amount: u32) {
        let mut at = leaf as usize;
        while let Some(sum) = self.0.get_mut(at) {
            *sum += amount;
            at |= at + 1;
        }
    }

    fn before(&self, leaf: u32) -> u32 {
        let (mut end, mut sum) = (leaf as usize, 0);
        while end > 0 {
            sum += self.0[end - 1];
            end &= end - 1;
        }
        sum
    }
}
