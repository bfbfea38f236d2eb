//! The trie of heavy strings: those that begin too many suffixes for one bucket.

use std::ops::Range;

use netfreq_core::Symbol;

use super::Shape;
use crate::kernel::{Kernel, window};
use crate::view::{View, common_prefix};

/// The class of the suffixes that end at a node, any node. It has no bucket.
pub(super) const ENDED: u32 = 0;

/// Where the suffixes of a node go whose next symbol is in some range.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Node(u32),
    Class(u32),
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) depth: usize,
    pub(super) edges: Range<u32>,
    /// Nodes are in preorder: the descendants of this one end here.
    pub(super) subtree_end: usize,
}

/// The suffixes that take one edge out of the trie: a bucket to be.
#[derive(Debug)]
pub(super) struct Class<S> {
    /// Where the text has the string of the node that they leave.
    pub(super) prefix: Range<usize>,
    /// The least and the greatest symbol that they may have after it.
    pub(super) next: [S; 2],
    pub(super) shape: Shape,
    /// The left symbol that all of them are presumed to have, since all sampled ones do. Then they
    /// hold no net occurrence and are not stored, however many they are. Counting checks this.
    pub(super) only_left: Option<S>,
}

/// A suffix on its way down the trie.
#[derive(Clone, Copy, Default)]
pub(super) struct Walk {
    pub(super) position: usize,
    /// A prefix of the suffix; in the end, the longest in the trie.
    node: u32,
    /// In the end, the class of the suffix.
    pub(super) class: u32,
}

impl Walk {
    #[inline(always)]
    pub(super) fn new(position: usize, root: usize) -> Self {
        Self { position, node: root as u32, class: ENDED }
    }

    #[inline(always)]
    pub(super) fn node(self) -> usize {
        self.node as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Trie<S> {
    /// The heavy grams in order, each with its node.
    pub(super) roots: Vec<(u32, usize)>,
    pub(super) nodes: Vec<Node>,
    /// For each node, the symbol that leads to the node after it, or a boundary. That is its
    /// heaviest child, so most of a descent is one comparison of strings.
    pub(super) spine: Vec<S>,
    /// For each edge, the least next symbol that takes it.
    pub(super) edge_symbols: Vec<S>,
    pub(super) targets: Vec<Target>,
    pub(super) classes: Vec<Class<S>>,
}

impl<S: Symbol> Trie<S> {
    /// Takes one suffix to where it leaves the trie.
    pub(super) fn descend<K: Kernel>(&self, view: &View<'_, S, K>, mut walk: Walk) -> Walk {
        view.kernel.vectorize(
            #[inline(always)]
            || while self.step(view, &mut walk) {},
        );
        walk
    }

    /// Takes many there, a step at a time for all of them: a step is a long chain of dependent
    /// loads, and this way the chains overlap.
    #[inline(always)]
    pub(super) fn descend_all<K: Kernel>(&self, view: &View<'_, S, K>, walks: &mut [Walk]) {
        for walks in walks.chunks_mut(256) {
            let (mut active, mut len): ([u8; 256], _) =
                (std::array::from_fn(|index| index as u8), walks.len());
            while len > 0 {
                let mut kept = 0;
                for index in 0..len {
                    let walk = active[index];
                    active[kept % 256] = walk;
                    kept += usize::from(self.step(view, &mut walks[usize::from(walk)]));
                }
                len = kept;
            }
        }
    }

    /// Follows the spine and then one edge. Returns whether that leads to a node.
    #[inline(always)]
    fn step<K: Kernel>(&self, view: &View<'_, S, K>, walk: &mut Walk) -> bool {
        let rest = &view.text[walk.position + self.nodes[walk.node()].depth..];
        let along = common_prefix(view.kernel, &self.spine[walk.node()..], rest, usize::MAX);
        let (node, next) = (walk.node + along as u32, rest[along]);
        let edges = self.edges(node as usize);
        let passed = if edges.len() < 64 {
            let (less, equal) =
                view.kernel.compare(window(&self.edge_symbols, edges.start), &[next; 64]);
            ((less | equal) & ((1 << edges.len()) - 1)).count_ones() as usize
        } else {
            self.edge_symbols[edges.clone()].partition_point(|&least| least <= next)
        };
        let target = self.targets[edges.start + passed - 1];
        let (Target::Node(index) | Target::Class(index)) = target;
        let is_node = matches!(target, Target::Node(_));
        (walk.node, walk.class) = (std::hint::select_unpredictable(is_node, index, node), index);
        is_node
    }

    #[inline(always)]
    pub(super) fn edges(&self, node: usize) -> Range<usize> {
        let Range { start, end } = self.nodes[node].edges;
        start as usize..end as usize
    }

    /// The symbol after the node of a walk.
    #[inline(always)]
    pub(super) fn next_symbol(&self, text: &[S], walk: Walk) -> S {
        text[walk.position + self.nodes[walk.node()].depth]
    }

    /// Whether a bucket stores the suffix of a finished walk.
    /// A periodic bucket stores only the first of each run.
    #[inline(always)]
    pub(super) fn stores<K: Kernel>(&self, view: &View<'_, S, K>, walk: Walk) -> bool {
        let Class { shape, only_left, .. } = &self.classes[walk.class as usize];
        let Some(period) = shape.period else { return only_left.is_none() & (walk.class != ENDED) };
        walk.position < period || !view.has_period(walk.position - period, 2 * period, period)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let edges = self.targets.len() * (size_of::<Target>() + size_of::<S>());
        size_of_val(&self.nodes[..]) + size_of_val(&self.classes[..]) + edges
    }
}
