//! Builds the trie of heavy strings from a sample, which therefore decides only how even the
//! buckets are, never the result.

use netfreq_core::Symbol;

use super::Shape;
use super::grams::Grams;
use super::sample::sorted_sample;
use super::trie::{Class, ENDED, Node, Target, Trie};
use crate::kernel::Kernel;
use crate::shard::Cuts;
use crate::tuning::Tuning;
use crate::view::View;

impl<S: Symbol> Trie<S> {
    /// The trie, as far as the shard needs it. Only if `may_presume` has a class an only left.
    pub(super) fn new<K: Kernel>(
        view: &View<'_, S, K>,
        grams: Grams,
        cuts: Cuts,
        may_presume: bool,
        tuning: &Tuning,
    ) -> Self {
        let gram_at = |position| grams.at(view, position);
        let in_shard = cuts.first.map_or(0, gram_at)..=cuts.end.map_or(u32::MAX, gram_at);
        let is_wanted = |gram| grams.is_whole(gram) && in_shard.contains(&gram);
        let mut heavy = tuning.heavy;
        loop {
            // A longer string is periodic, or its occurrences are too far apart to be heavy.
            let deepest = (2 * view.len / heavy).max(grams.len + 2);
            let sample = sorted_sample(view, tuning.sample_step, deepest, |position| {
                is_wanted(gram_at(position))
            });
            let mut builder = Builder {
                view,
                trie: Self::default(),
                heavy: heavy / tuning.sample_step,
                deepest,
                cuts,
                may_presume,
            };
            if builder.grow_all(&sample, grams, tuning.trie_nodes) {
                return builder.trie;
            }
            heavy *= 2;
        }
    }
}

/// A node that is yet to be made.
struct Sprout<'a> {
    sample: &'a [usize],
    depth: usize,
    /// Its parent, and the edge that leads here from it.
    origin: Option<(usize, usize)>,
}

struct Builder<'a, S, K> {
    view: &'a View<'a, S, K>,
    trie: Trie<S>,
    /// This many sampled suffixes make a string heavy.
    heavy: usize,
    deepest: usize,
    cuts: Cuts,
    may_presume: bool,
}

impl<S: Symbol, K: Kernel> Builder<'_, S, K> {
    /// Returns whether `most_nodes` were enough.
    fn grow_all(&mut self, sample: &[usize], grams: Grams, most_nodes: usize) -> bool {
        let gram_at = |position| grams.at(self.view, position);
        let shape = Shape { shared: 0, min_len: 1, period: None };
        let ended = Class { prefix: 0..0, next: [S::BOUNDARY; 2], shape, only_left: None };
        self.trie.classes.insert(ENDED as usize, ended);
        let mut parents = Vec::new();
        for sample in sample.chunk_by(|&a, &b| gram_at(a) == gram_at(b)) {
            if sample.len() < self.heavy {
                continue;
            }
            self.trie.roots.push((gram_at(sample[0]), self.trie.nodes.len()));
            let mut sprouts = vec![Sprout { sample, depth: grams.len, origin: None }];
            while let Some(sprout) = sprouts.pop() {
                if self.trie.nodes.len() >= most_nodes {
                    return false;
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
        // Both are read a vector at a time.
        self.trie.spine.extend([S::BOUNDARY; 64]);
        self.trie.edge_symbols.extend([S::BOUNDARY; 64]);
        true
    }

    /// Makes one node, and adds its heavy children to `sprouts` with the heaviest last.
    fn grow<'s>(&mut self, sprout: &Sprout<'s>, sprouts: &mut Vec<Sprout<'s>>) {
        let (node, depth, text) = (self.trie.nodes.len(), sprout.depth, self.view.text);
        if let Some((_, edge)) = sprout.origin {
            self.trie.targets[edge] = Target::Node(node as u32);
        }
        let (first_edge, first_sprout) = (self.trie.targets.len(), sprouts.len());
        self.add_edge(0, Target::Class(ENDED));
        let class = |least: usize, greatest: usize| Class {
            prefix: sprout.sample[0]..sprout.sample[0] + depth,
            next: [least, greatest].map(S::from_usize),
            shape: Shape { shared: depth, min_len: depth + 1, period: None },
            only_left: None,
        };
        // The least symbol that no edge takes yet, and the sampled suffixes from it on.
        let (mut least, mut load) = (1, 0);
        for child in sprout.sample.chunk_by(|&a, &b| text[a + depth] == text[b + depth]) {
            let symbol = text[child[0] + depth].to_usize();
            if symbol == 0 {
                continue;
            }
            if load + child.len() >= self.heavy && least < symbol {
                self.add_class(class(least, symbol - 1));
                (least, load) = (symbol, 0);
            }
            if child.len() < self.heavy {
                load += child.len();
                continue;
            }
            let left = text[child[0] - 1];
            if !self.cuts.overlap(self.view, child[0], depth + 1) {
                self.add_class(class(symbol, symbol));
            } else if self.may_presume
                && left != S::BOUNDARY
                && child.iter().all(|&position| text[position - 1] == left)
            {
                self.add_class(Class { only_left: Some(left), ..class(symbol, symbol) });
            } else if depth + 1 < self.deepest {
                let origin = Some((node, self.trie.targets.len()));
                sprouts.push(Sprout { sample: child, depth: depth + 1, origin });
                self.add_edge(symbol, Target::Node(u32::MAX));
            } else {
                let len = depth + 1;
                let period =
                    (1..=len / 2).find(|&period| self.view.has_period(child[0], len, period));
                let shape = Shape { shared: len, min_len: len, period };
                self.add_class(Class { shape, ..class(symbol, symbol) });
            }
            least = symbol + 1;
        }
        if least <= S::MAX_CODE {
            self.add_class(class(least, S::MAX_CODE));
        }
        let children = &mut sprouts[first_sprout..];
        children.sort_by_key(|child| child.sample.len());
        self.trie
            .spine
            .push(children.last().map_or(S::BOUNDARY, |child| text[child.sample[0] + depth]));
        let edges = first_edge as u32..self.trie.targets.len() as u32;
        self.trie.nodes.push(Node { depth, edges, subtree_end: node + 1 });
    }

    fn add_class(&mut self, class: Class<S>) {
        self.add_edge(class.next[0].to_usize(), Target::Class(self.trie.classes.len() as u32));
        self.trie.classes.push(class);
    }

    fn add_edge(&mut self, least: usize, target: Target) {
        self.trie.edge_symbols.push(S::from_usize(least));
        self.trie.targets.push(target);
    }
}
