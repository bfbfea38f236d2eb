//! Which leaves are net occurrences.
//!
//! The net occurrences are the repeats that lie inside no other. The longest repeat at a leaf `p` is
//! its parent, of `d[p]` symbols, and that lies inside no other if `d[p - 1] <= d[p]`. So a node's
//! net frequency counts some of its leaves, and a leaf that moves changes two counts at most.
//!
//! That leaves out the repeated suffixes, which have no leaves. Only the longest matters. It is net
//! at the end of the text. If it occurs just once more, it is net there too, and that *source* hides
//! the repeats inside it:
//!
//! ```text
//!   text      a b c a b x a b c a
//!   by d[p]   └─┘   └─┘              `ab` is the parent of the leaves 0 and 3
//!   suffix    └─────┘     └─────┘    the source of `abca` hides the first `ab`
//! ```

use std::ops::Range;

use crate::child::ROOT;
use crate::ranking::Ranking;
use crate::tree::{Leaf, Point, Tree};

#[derive(Debug, Default)]
pub(crate) struct NetLeaves {
    /// The nodes that have leaves which are net occurrences of them.
    pub(crate) ranking: Ranking,
    /// The source, or an empty range.
    source: Range<u64>,
    /// Mieno and Inenaga's secondary active point, by its start: the repeated suffixes before it lie
    /// on the edges of the source's leaves, and those leaves have been looked at.
    frontier: u64,
}

impl NetLeaves {
    /// Follows one push or drop of the tree.
    pub(crate) fn update(&mut self, tree: &mut Tree) {
        self.source = source_of(tree).unwrap_or_default();
        while let Some(position) = tree.changed.pop() {
            self.recount(tree, position);
        }
        // The frontier never goes back. When the source ends, each leaf that it has passed is moved
        // by a split, and so counted anew.
        self.frontier = self.frontier.max(tree.leaves.end());
        let distance = tree.leaves.end() - self.source.start;
        while !self.source.is_empty()
            && self.recount(tree, self.frontier - distance).is_some_and(|end| end < self.source.end)
        {
            self.frontier += 1;
        }
    }

    /// Comes before the tree drops its oldest leaf.
    pub(crate) fn forget_oldest(&mut self, tree: &mut Tree) {
        let counted_in = tree.leaves[tree.leaves.start()].counted_in;
        if counted_in != ROOT {
            self.ranking.lower(counted_in, &mut tree.nodes);
        }
    }

    /// The net frequency of the string at a point.
    pub(crate) fn net_frequency(&self, tree: &Tree, point: Point) -> usize {
        let at_leaves = tree.node_at(point).map_or(0, |node| tree.nodes[node].count as usize);
        let is_suffix = point == tree.active && point.len > 0;
        at_leaves + usize::from(is_suffix) + usize::from(is_suffix && !self.source.is_empty())
    }

    /// Brings a leaf's count up to date, and returns where its repeat ends. `None` without a leaf.
    #[inline(always)]
    fn recount(&mut self, tree: &mut Tree, position: u64) -> Option<u64> {
        let leaves = &mut tree.leaves;
        let Leaf { parent, parent_depth, counted_in } = *leaves.get(position)?;
        let end = position + u64::from(parent_depth);
        let is_extended =
            position > leaves.start() && leaves[position - 1].parent_depth > parent_depth;
        let is_hidden = (self.source.start <= position) & (end <= self.source.end);
        let owner = if is_extended | is_hidden { ROOT } else { parent };
        if owner != counted_in {
            leaves[position].counted_in = owner;
            if counted_in != ROOT {
                self.ranking.lower(counted_in, &mut tree.nodes);
            }
            if owner != ROOT {
                self.ranking.raise(owner, &mut tree.nodes);
            }
        }
        Some(end)
    }
}

/// The other occurrence of the longest repeated suffix, if it has just one.
pub(crate) fn source_of(tree: &Tree) -> Option<Range<u64>> {
    let Point { below, len } = tree.active;
    let start = below.is_leaf().then(|| tree.witness(below))?;
    Some(start..start + u64::from(len))
}
