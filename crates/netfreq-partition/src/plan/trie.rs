//! The trie of heavy strings: those that begin too many suffixes for one bucket.
//!
//! It is built from a sample, so it decides only how even the buckets are, never the result.

use std::ops::Range;

use netfreq_core::{Symbol, Text};

use super::Shape;
use super::grams::Grams;
use super::sample::sorted_sample;
use crate::kernel::Kernel;
use crate::tuning::Tuning;
use crate::view::{View, common_prefix};

/// Where the suffixes of a node go whose next symbol is in some range.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Node(u32),
    /// A bucket to be.
    Class(u32),
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) depth: usize,
    pub(super) edges: Range<usize>,
    /// Nodes are in preorder: the descendants of this one end here.
    pub(super) subtree_end: usize,
}

/// Where a suffix leaves the trie.
#[derive(Clone, Copy)]
pub(super) struct Exit<S> {
    /// The deepest node that is a prefix of the suffix.
    pub(super) node: usize,
    /// The symbol after that prefix.
    pub(super) next: S,
    /// `None` if that is a boundary.
    pub(super) class: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Trie<S> {
    /// The heavy grams in order, each with its node.
    pub(super) roots: Vec<(u32, usize)>,
    pub(super) nodes: Vec<Node>,
    /// For each node, the symbol that leads to the node after it, or a boundary. That is its
    /// heaviest child, so most of a descent is one comparison of strings.
    spine: Vec<S>,
    /// For each edge, the least next symbol that takes it.
    edge_symbols: Vec<S>,
    pub(super) targets: Vec<Target>,
    pub(super) classes: Vec<Shape>,
}

/// A node that is yet to be made.
struct Sprout<'a> {
    sample: &'a [usize],
    depth: usize,
    /// Its parent, and the edge that leads here from it.
    origin: Option<(usize, usize)>,
}

impl<S: Symbol> Trie<S> {
    /// The trie under the grams that are `wanted`.
    pub(super) fn new<K: Kernel>(
        view: &View<'_, S, K>,
        grams: Grams,
        wanted: impl Fn(u32) -> bool,
        tuning: &Tuning,
    ) -> Self {
        let is_wanted = |gram| grams.is_whole(gram) && wanted(gram);
        let mut heavy = tuning.heavy;
        loop {
            // A longer string is periodic, or its occurrences are too far apart to be heavy.
            let deepest = (2 * view.len / heavy).max(grams.len + 2);
            let sample = sorted_sample(view, tuning.sample_step, deepest, |position| {
                is_wanted(grams.at(view.text, position))
            });
            let mut builder =
                Builder { view, trie: Self::default(), heavy: heavy / tuning.sample_step, deepest };
            if builder.grow_all(&sample, grams, tuning.trie_nodes) {
                return builder.trie;
            }
            heavy *= 2;
        }
    }

    /// Follows the suffix at `position` down from `node`, which is one of its prefixes.
    #[inline(always)]
    pub(super) fn descend<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        mut node: usize,
        position: usize,
    ) -> Exit<S> {
        let mut at = position + self.nodes[node].depth;
        loop {
            let along =
                common_prefix(view.kernel, &self.spine[node..], &view.text[at..], usize::MAX);
            (node, at) = (node + along, at + along);
            let next = view.text[at];
            if next == S::BOUNDARY {
                return Exit { node, next, class: None };
            }
            let edges = self.nodes[node].edges.clone();
            let later = self.edge_symbols[edges.clone()].partition_point(|&least| least <= next);
            match self.targets[edges.start + later - 1] {
                Target::Node(child) => (node, at) = (child as usize, at + 1),
                Target::Class(class) => return Exit { node, next, class: Some(class as usize) },
            }
        }
    }

    /// Whether the bucket of `class` stores the suffix at `position`.
    /// A periodic bucket stores only the first of each run.
    #[inline(always)]
    pub(super) fn stores<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        class: usize,
        position: usize,
    ) -> bool {
        let Some(period) = self.classes[class].period else { return true };
        position < period || !view.has_period(position - period, 2 * period, period)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let edges = self.targets.len() * (size_of::<Target>() + size_of::<S>());
        size_of_val(&self.nodes[..]) + size_of_val(&self.classes[..]) + edges
    }
}

struct Builder<'a, S, K> {
    view: &'a View<'a, S, K>,
    trie: Trie<S>,
    /// This many sampled suffixes make a string heavy.
    heavy: usize,
    deepest: usize,
}

impl<S: Symbol, K: Kernel> Builder<'_, S, K> {
    /// Returns whether `most_nodes` were enough.
    fn grow_all(&mut self, sample: &[usize], grams: Grams, most_nodes: usize) -> bool {
        let gram_at = |position| grams.at(self.view.text, position);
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
        self.trie.spine.extend([S::BOUNDARY; Text::<u8>::PADDING]);
        true
    }

    /// Makes one node, and adds its heavy children to `sprouts` with the heaviest last.
    fn grow<'s>(&mut self, sprout: &Sprout<'s>, sprouts: &mut Vec<Sprout<'s>>) {
        let (node, depth, text) = (self.trie.nodes.len(), sprout.depth, self.view.text);
        if let Some((_, edge)) = sprout.origin {
            self.trie.targets[edge] = Target::Node(node as u32);
        }
        let (first_edge, first_sprout) = (self.trie.targets.len(), sprouts.len());
        let light = Shape { shared: depth, min_len: depth + 1, period: None };
        // The least symbol that no edge takes yet, and the sampled suffixes from it on.
        let (mut least, mut load) = (1, 0);
        for child in sprout.sample.chunk_by(|&a, &b| text[a + depth] == text[b + depth]) {
            let symbol = text[child[0] + depth].to_usize();
            if symbol == 0 {
                continue;
            }
            if load + child.len() >= self.heavy && least < symbol {
                self.add_class(least, light);
                (least, load) = (symbol, 0);
            }
            if child.len() < self.heavy {
                load += child.len();
                continue;
            }
            if depth + 1 < self.deepest {
                let origin = Some((node, self.trie.targets.len()));
                sprouts.push(Sprout { sample: child, depth: depth + 1, origin });
                self.add_edge(symbol, Target::Node(u32::MAX));
            } else {
                let len = depth + 1;
                let period =
                    (1..=len / 2).find(|&period| self.view.has_period(child[0], len, period));
                self.add_class(symbol, Shape { shared: len, min_len: len, period });
            }
            least = symbol + 1;
        }
        if least <= S::MAX_CODE {
            self.add_class(least, light);
        }
        let children = &mut sprouts[first_sprout..];
        children.sort_by_key(|child| child.sample.len());
        self.trie
            .spine
            .push(children.last().map_or(S::BOUNDARY, |child| text[child.sample[0] + depth]));
        let edges = first_edge..self.trie.targets.len();
        self.trie.nodes.push(Node { depth, edges, subtree_end: node + 1 });
    }

    fn add_class(&mut self, least: usize, shape: Shape) {
        self.add_edge(least, Target::Class(self.trie.classes.len() as u32));
        self.trie.classes.push(shape);
    }

    fn add_edge(&mut self, least: usize, target: Target) {
        self.trie.edge_symbols.push(S::from_usize(least));
        self.trie.targets.push(target);
    }
}
