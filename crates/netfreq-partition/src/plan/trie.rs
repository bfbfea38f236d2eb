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
    pub(super) nodes: Vec<Node>,
    /// For each node, the symbol that leads to the node after it, or a boundary. That is its
    /// heaviest child, so most of a walk is one comparison of strings.
    pub(super) spine: Vec<S>,
    /// For each edge, the least next symbol that takes it.
    pub(super) edge_symbols: Vec<S>,
    pub(super) targets: Vec<Target>,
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
        let (kernel, text) = (view.kernel, &view.text[start..]);
        stage!(kernel, || {
            for walks in walks.chunks_mut(256) {
                let mut unfinished: [u8; 256] = std::array::from_fn(|index| index as u8);
                let mut len = walks.len();
                while len > 0 {
                    let mut kept = 0;
                    for place in 0..len {
                        let index = unfinished[place % 256];
                        let walk = &mut walks[usize::from(index)];
                        walk.target = self.step(kernel, text, *walk);
                        unfinished[kept % 256] = index;
                        kept += usize::from(!walk.target.is_leaf());
                    }
                    len = kept;
                }
            }
        });
    }

    /// Follows the spine as far as the suffix does, and then one edge.
    #[inline(always)]
    fn step<K: Kernel>(&self, kernel: K, text: &[S], walk: Walk) -> Target {
        let node = walk.target.index();
        let rest = &text[walk.offset as usize + self.nodes[node].depth..];
        let along = common_prefix(kernel, &self.spine[node..], rest, usize::MAX);
        let (mut edges, next) = (self.edges(node + along), kernel.splat(rest[along]));
        loop {
            let is_reached =
                kernel.at_least::<S>(next, kernel.load(&self.edge_symbols[edges.start..]));
            let reached = kernel.mask(is_reached).trailing_ones() as usize / size_of::<S>();
            if edges.len() <= View::<S, K>::BLOCK_LEN || reached < View::<S, K>::BLOCK_LEN {
                return self.targets[edges.start + reached.min(edges.len()) - 1];
            }
            edges.start += reached;
        }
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
        size_of_val(&self.nodes[..]) + size_of_val(&self.leaves[..]) + edges
    }
}
