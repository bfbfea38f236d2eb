//! What the census found out, over all shares.

use std::mem::take;
use std::ops::RangeInclusive;

use netfreq_core::parallel;
use rayon::prelude::*;

use super::census::Tally;
use super::grams::Grams;
use super::sightings::Sightings;
use super::trie::{Node, Trie};

#[derive(Debug, Default)]
pub(super) struct Totals {
    /// The grams that occur, in order, each with the number of positions that have a smaller one.
    /// The last is a sentinel.
    grams: Vec<(u32, usize)>,
    /// For each node, how many suffixes leave the trie at an earlier one; then all that do.
    exits_before: Vec<usize>,
    pub(super) nexts: Sightings,
    /// The positions after a gram that occurs once.
    pub(super) after_single_grams: Vec<usize>,
    /// The suffixes whose left symbol no other suffix under their deepest node has.
    pub(super) single_lefts: Vec<usize>,
}

impl Totals {
    /// Takes the lists out of the tallies, and leaves their counts.
    pub(super) fn new<S>(tallies: &mut [Tally], grams: Grams, trie: &Trie<S>) -> Self {
        let mut totals = Self::default();
        let mut firsts: Vec<_> = trie.roots.iter().map(|&(gram, _)| (gram, 0)).collect();
        let (mut nexts, mut lefts) = (Vec::new(), Vec::new());
        for tally in &mut *tallies {
            firsts.append(&mut take(&mut tally.firsts));
            nexts.push(take(&mut tally.nexts));
            lefts.push(take(&mut tally.lefts));
        }
        totals.add_grams(firsts, tallies, grams);
        (totals.nexts, totals.single_lefts) = merge_sightings(nexts, lefts, &trie.nodes);

        totals.exits_before = vec![0; trie.nodes.len() + 1];
        for tally in &*tallies {
            for (leaf, &count) in trie.leaves.iter().zip(&tally.leaf_counts) {
                totals.exits_before[leaf.node as usize + 1] += count as usize;
            }
        }
        (0..trie.nodes.len())
            .for_each(|node| totals.exits_before[node + 1] += totals.exits_before[node]);
        totals
    }

    fn add_grams(&mut self, mut firsts: Vec<(u32, usize)>, tallies: &[Tally], grams: Grams) {
        firsts.par_sort_unstable();
        firsts.dedup_by_key(|&mut (gram, _)| gram);
        let mut before = 0;
        for (gram, position) in firsts {
            let count: usize = tallies.iter().map(|tally| tally.count_of(gram) as usize).sum();
            if count == 1 && grams.symbols_in(gram) > 1 {
                self.after_single_grams.push(position + 1);
            }
            self.grams.push((gram, before));
            before += count;
        }
        self.grams.push((u32::MAX, before));
    }

    /// The grams that occur, in order, with their counts.
    pub(super) fn gram_counts(&self) -> impl Iterator<Item = (u32, usize)> {
        self.grams.windows(2).map(|pair| (pair[0].0, pair[1].1 - pair[0].1))
    }

    /// The positions that have one of these grams.
    pub(super) fn count_grams(&self, grams: RangeInclusive<u32>) -> usize {
        let start = self.grams.partition_point(|(gram, _)| gram < grams.start());
        let end = self.grams.partition_point(|(gram, _)| gram <= grams.end());
        self.grams[end].1 - self.grams[start].1
    }

    /// The frequency of a node's string.
    pub(super) fn count_node(&self, node: usize, subtree_end: usize) -> usize {
        self.exits_before[subtree_end] - self.exits_before[node]
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let lists = [&self.exits_before, &self.after_single_grams, &self.single_lefts];
        let lists: usize = lists.map(|list| size_of_val(&list[..])).iter().sum();
        size_of_val(&self.grams[..]) + self.nexts.peak_bytes() + lists
    }
}

fn merge_sightings(
    nexts: Vec<Sightings>,
    lefts: Vec<Sightings>,
    nodes: &[Node],
) -> (Sightings, Vec<usize>) {
    let merged =
        |all: Vec<Sightings>| all.into_iter().reduce(Sightings::merged).unwrap_or_default();
    parallel::join(|| merged(nexts), || single_lefts(merged(lefts), nodes))
}

fn single_lefts(lefts: Sightings, nodes: &[Node]) -> Vec<usize> {
    let (mut lefts, mut singles) = (lefts.into_sorted().peekable(), Vec::new());
    while let Some((symbol, node, only)) = lefts.next() {
        // A subtree is a range of nodes, so the next pair shows whether the symbol recurs in it.
        let subtree_end = nodes[node as usize].subtree_end;
        let recurs = |next: &(u32, u32, _)| next.0 == symbol && (next.1 as usize) < subtree_end;
        // The suffixes after a boundary are all candidates anyway.
        singles.extend(only.filter(|_| symbol != 0 && !lefts.peek().is_some_and(recurs)));
    }
    singles
}
