//! Builds the trie of heavy strings from a sample, which therefore decides only how even the
//! buckets are, never the result.

use netfreq_core::Symbol;
use netfreq_kernel::{BLOCK, Kernel};

use super::grams::Grams;
use super::trie::{Leaf, Node, Storage, Target, Trie};
use crate::cuts::Cuts;
use crate::sample::{sample, sort_sample};
use crate::tuning::Tuning;
use crate::view::View;

/// The trie, as far as the shard needs it. It has presumed leaves only if `may_presume`.
pub(super) fn build_trie<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    grams: Grams,
    cuts: Cuts,
    may_presume: bool,
    tuning: &Tuning,
) -> Trie<S> {
    let mut heavy = tuning.heavy;
    loop {
        let heavy_samples = heavy / tuning.sample_step;
        // A longer string is periodic, or its occurrences are too far apart to be heavy.
        let height = (2 * view.len / heavy).max(grams.len + 2);
        let mut sample = sample_heavy_grams(view, grams, cuts, tuning.sample_step, heavy_samples);
        sort_sample(view, &mut sample, height);
        let trie = Trie { root_depth: grams.len, ..Trie::default() };
        let builder = TrieBuilder { view, trie, heavy_samples, height, cuts, may_presume };
        if let Some(trie) = builder.grow_all(&sample, grams, tuning.trie_nodes) {
            return trie;
        }
        heavy *= 2;
    }
}

/// The sampled suffixes of the shard whose grams are heavy.
fn sample_heavy_grams<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    grams: Grams,
    cuts: Cuts,
    step: usize,
    heavy_samples: usize,
) -> Vec<usize> {
    let gram_at = |position| grams.at(view, position);
    let in_shard = cuts.first.map_or(0, gram_at)..=cuts.end.map_or(u32::MAX, gram_at);
    let all: Vec<(u32, usize)> = (sample(view, step).map(|position| (gram_at(position), position)))
        .filter(|&(gram, _)| in_shard.contains(&gram) && grams.is_whole(gram))
        .collect();
    let mut counts: foldhash::HashMap<u32, usize> = Default::default();
    all.iter().for_each(|&(gram, _)| *counts.entry(gram).or_default() += 1);
    let heavy = all.into_iter().filter(|(gram, _)| counts[gram] >= heavy_samples);
    heavy.map(|(_, position)| position).collect()
}

/// A node that is yet to be made.
struct Sprout<'a> {
    /// The sampled suffixes that begin with its string.
    sample: &'a [usize],
    depth: usize,
    /// Its parent, and the edge that leads here from it.
    origin: Option<(usize, usize)>,
}

struct TrieBuilder<'a, S, K> {
    view: &'a View<'a, S, K>,
    trie: Trie<S>,
    /// This many sampled suffixes make a string heavy.
    heavy_samples: usize,
    height: usize,
    cuts: Cuts,
    may_presume: bool,
}

impl<S: Symbol, K: Kernel> TrieBuilder<'_, S, K> {
    /// `None` if `most_nodes` are not enough.
    fn grow_all(mut self, sample: &[usize], grams: Grams, most_nodes: usize) -> Option<Trie<S>> {
        let gram_at = |position| grams.at(self.view, position);
        let mut parents = Vec::new();
        for sample in sample.chunk_by(|&a, &b| gram_at(a) == gram_at(b)) {
            self.trie.roots.push((gram_at(sample[0]), self.trie.nodes.len() as u32));
            let mut sprouts = vec![Sprout { sample, depth: grams.len, origin: None }];
            while let Some(sprout) = sprouts.pop() {
                if self.trie.nodes.len() >= most_nodes {
                    return None;
                }
                parents.push(sprout.origin.map(|(parent, _)| parent));
                self.grow(&sprout, &mut sprouts);
            }
        }
        let nodes = &mut self.trie.nodes;
        for (node, parent) in parents.into_iter().enumerate().rev() {
            if let Some(parent) = parent {
                nodes[parent].subtree_end = nodes[parent].subtree_end.max(nodes[node].subtree_end);
            }
        }
        // It is read a block at a time.
        self.trie.spine.extend([S::BOUNDARY; BLOCK]);
        if size_of::<S>() == 1 {
            let (trie, symbols) = (&self.trie, (0..1 << self.view.bits).map(S::from_usize));
            let row = |node| symbols.clone().map(move |next| trie.target(node, next));
            self.trie.table = (0..trie.nodes.len()).flat_map(row).collect();
        }
        Some(self.trie)
    }

    /// Makes one node, and adds its heavy children to `sprouts` with the heaviest last.
    fn grow<'s>(&mut self, sprout: &Sprout<'s>, sprouts: &mut Vec<Sprout<'s>>) {
        let (node, depth, text) = (self.trie.nodes.len(), sprout.depth, self.view.text);
        if let Some((_, edge)) = sprout.origin {
            self.trie.targets[edge] = Target::node(node);
        }
        let (first_edge, first_sprout) = (self.trie.targets.len(), sprouts.len());
        self.add_leaf(sprout, 0, 0, Storage::Ended);
        // The least symbol that no edge takes yet, and the sampled suffixes from it on.
        let (mut least, mut load) = (1, 0);
        for child in sprout.sample.chunk_by(|&a, &b| text[a + depth] == text[b + depth]) {
            let symbol = text[child[0] + depth].to_usize();
            if symbol == 0 {
                continue;
            }
            if load + child.len() >= self.heavy_samples && least < symbol {
                self.add_leaf(sprout, least, symbol - 1, Storage::All);
                (least, load) = (symbol, 0);
            }
            if child.len() < self.heavy_samples {
                load += child.len();
                continue;
            }
            if let Some(storage) = self.storage_for_heavy(child, depth + 1) {
                self.add_leaf(sprout, symbol, symbol, storage);
            } else {
                let origin = Some((node, self.trie.targets.len()));
                sprouts.push(Sprout { sample: child, depth: depth + 1, origin });
                self.add_edge(symbol, Target::node(node));
            }
            least = symbol + 1;
        }
        if least <= S::MAX_CODE {
            self.add_leaf(sprout, least, S::MAX_CODE, Storage::All);
        }
        let children = &mut sprouts[first_sprout..];
        children.sort_by_key(|child| child.sample.len());
        let heaviest = children.last().map_or(S::BOUNDARY, |child| text[child.sample[0] + depth]);
        self.trie.spine.push(heaviest);
        self.trie.nodes.push(Node {
            depth,
            edges: first_edge as u32..self.trie.targets.len() as u32,
            subtree_end: node + 1,
            example: sprout.sample[0],
        });
    }

    /// How a heavy string of `len` symbols is stored, if it is to be a leaf and not a node.
    fn storage_for_heavy(&self, sample: &[usize], len: usize) -> Option<Storage<S>> {
        let (view, example) = (self.view, sample[0]);
        let left = view.text[example - 1];
        let has_that_left = |&position: &usize| view.text[position - 1] == left;
        if !self.cuts.overlap(view, example, len) {
            Some(Storage::All)
        } else if self.may_presume && left != S::BOUNDARY && sample.iter().all(has_that_left) {
            Some(Storage::Presumed { left })
        } else if len >= self.height {
            let period = (1..=len / 2).find(|&period| view.has_period(example, len, period));
            Some(period.map_or(Storage::All, |period| Storage::Heads { period }))
        } else {
            None
        }
    }

    fn add_leaf(
        &mut self,
        sprout: &Sprout<'_>,
        least: usize,
        greatest: usize,
        storage: Storage<S>,
    ) {
        self.add_edge(least, Target::leaf(self.trie.leaves.len()));
        self.trie.leaves.push(Leaf {
            node: self.trie.nodes.len() as u32,
            depth: sprout.depth,
            next: [least, greatest].map(S::from_usize),
            storage,
        });
    }

    fn add_edge(&mut self, least: usize, target: Target) {
        self.trie.edge_symbols.push(S::from_usize(least));
        self.trie.targets.push(target);
    }
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::on_random_texts;

    #[test]
    fn a_walk_ends_at_the_leaf_whose_string_and_range_the_suffix_has() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, _: &Corpus) {
            let grams = Grams::choose(&view, tuning);
            let trie = build_trie(&view, grams, Cuts::default(), true, tuning);
            for &(gram, root) in &trie.roots {
                for position in (0..view.len).filter(|&position| grams.at(&view, position) == gram)
                {
                    let Leaf { node, depth, next, .. } =
                        trie.leaves[trie.leaf_of(&view, position, root)];
                    let example = trie.nodes[node as usize].example;
                    assert_eq!(view.text[position..][..depth], view.text[example..][..depth]);
                    assert!((next[0]..=next[1]).contains(&view.text[position + depth]));
                }
            }
        }
        on_random_texts!(check);
    }
}
