//! The trie of heavy strings: those that begin too many suffixes for one bucket.
//!
//! A node is a heavy string. Its edges divide all next symbols into ranges, each of which leads to
//! a longer heavy string or to a leaf. So every suffix with a heavy gram walks to exactly one leaf.

use std::ops::Range;

use netfreq_core::Symbol;
use netfreq_kernel::{Kernel, stage};

use crate::view::{View, common_prefix};

#[derive(Debug)]
pub(super) struct Node {
    /// The length of its string.
    pub(super) depth: usize,
    pub(super) edges: Range<u32>,
    /// Nodes are in preorder: the descendants of this one end here.
    pub(super) subtree_end: usize,
    /// A position where its string starts.
    pub(super) example: usize,
}

/// The suffixes that leave the trie by one edge.
#[derive(Debug)]
pub(super) struct Leaf<S> {
    /// The node that they leave, and its depth.
    pub(super) node: u32,
    pub(super) depth: usize,
    /// The least and the greatest symbol that they may have next.
    pub(super) next: [S; 2],
    pub(super) storage: Storage<S>,
}

/// Which suffixes of a leaf its bucket stores.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Storage<S> {
    All,
    /// None: they have a boundary next, so the node's string is their longest repeated prefix.
    Ended,
    /// None: all sampled ones have this left symbol, and if the rest do too, which the census
    /// checks, they hold no net occurrence however many they are.
    Presumed {
        left: S,
    },
    /// The heads of their runs. The node's string and the next symbol have this period.
    Heads {
        period: usize,
    },
}

/// The node or the leaf that an edge leads to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Target(u32);

impl Target {
    const LEAF: u32 = 1 << 31;

    pub(super) fn node(node: usize) -> Self {
        Self(node as u32)
    }

    pub(super) fn leaf(leaf: usize) -> Self {
        Self(Self::LEAF | leaf as u32)
    }

    #[inline(always)]
    pub(super) fn is_leaf(self) -> bool {
        self.0 & Self::LEAF != 0
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        (self.0 & !Self::LEAF) as usize
    }
}

/// A suffix on its way down the trie.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Walk {
    /// Its position, less a start that the caller knows.
    pub(crate) offset: u32,
    target: Target,
}

impl Walk {
    #[inline(always)]
    pub(crate) fn new(offset: u32, root: u32) -> Self {
        Self { offset, target: Target(root) }
    }

    /// Where a finished walk ended.
    #[inline(always)]
    pub(crate) fn leaf(self) -> usize {
        self.target.index()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Trie<S> {
    /// The heavy grams in order, each with its node.
    pub(super) roots: Vec<(u32, u32)>,
    pub(super) root_depth: usize,
    pub(super) nodes: Vec<Node>,
    /// For each node, the symbol that leads to the node after it, or a boundary. That is its
    /// heaviest child, so most of a walk is one comparison of strings.
    pub(super) spine: Vec<S>,
    /// For each edge, the least next symbol that takes it.
    pub(super) edge_symbols: Vec<S>,
    pub(super) targets: Vec<Target>,
    /// If symbols are bytes, the target for each node and symbol.
    pub(super) table: Vec<Target>,
    pub(super) leaves: Vec<Leaf<S>>,
}

impl<S: Symbol> Trie<S> {
    /// The leaf of one suffix.
    pub(super) fn leaf_of<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        position: usize,
        root: u32,
    ) -> usize {
        let mut walk = [Walk::new(0, root)];
        self.walk_all(view, position, &mut walk);
        walk[0].leaf()
    }

    /// Finishes walks whose offsets count from `start`, a step at a time for all of them: a step is
    /// a long chain of dependent loads, and this way the chains overlap.
    pub(crate) fn walk_all<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        start: usize,
        walks: &mut [Walk],
    ) {
        let (kernel, text) = (view.kernel, &view.text[start + self.root_depth..]);
        if walks.is_empty() {
            return;
        }
        stage!(kernel, || {
            let (text, spine, table, bits) = (text, &self.spine[..], &self.table[..], view.bits);
            // For each walk that goes on, its index and the place of its next symbol.
            let mut unfinished = [[0; 2]; 256];
            for walks in walks.chunks_mut(256) {
                let mut len = walks.len();
                for (index, (walk, slot)) in walks.iter().zip(&mut unfinished).enumerate() {
                    *slot = [index as u32, walk.offset];
                }
                while len > 0 {
                    let mut kept = 0;
                    for place in 0..len {
                        let [index, at] = unfinished[place % 256];
                        let (target, rest) =
                            (&mut walks[index as usize].target, &text[at as usize..]);
                        // A step follows the spine as far as the suffix does, and then one edge.
                        let along =
                            common_prefix(kernel, &spine[target.0 as usize..], rest, usize::MAX);
                        let (node, next) = (target.0 as usize + along, rest[along]);
                        *target = if size_of::<S>() == 1 {
                            table[node << bits | next.to_usize()]
                        } else {
                            self.target(node, next)
                        };
                        unfinished[kept % 256] = [index, at + along as u32 + 1];
                        kept += usize::from(!target.is_leaf());
                    }
                    len = kept;
                }
            }
        });
    }

    /// Where the edge of `node` for a next symbol leads.
    #[inline(always)]
    pub(super) fn target(&self, node: usize, next: S) -> Target {
        let edges = self.edges(node);
        let reached = self.edge_symbols[edges.clone()].partition_point(|&least| least <= next);
        self.targets[edges.start + reached - 1]
    }

    #[inline(always)]
    pub(super) fn edges(&self, node: usize) -> Range<usize> {
        let Range { start, end } = self.nodes[node].edges;
        start as usize..end as usize
    }

    /// Whether the bucket of a leaf, if it has one, stores the suffix at `position`.
    #[inline(always)]
    pub(crate) fn stores<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        leaf: usize,
        position: usize,
    ) -> bool {
        let Storage::Heads { period } = self.leaves[leaf].storage else { return true };
        position < period || !view.has_period(position - period, 2 * period, period)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let edges = self.targets.len() * (size_of::<Target>() + size_of::<S>());
        size_of_val(&self.nodes[..])
            + size_of_val(&self.leaves[..])
            + size_of_val(&self.table[..])
            + edges
    }
}
