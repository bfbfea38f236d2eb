//! The branching nodes of the tree, one cache line each.

use std::ops::{Index, IndexMut};

use bytemuck::{Pod, Zeroable};
use netfreq_core::{Error, Pages, prefetch};

use crate::child::NodeId;
use crate::edges::Edges;
use crate::text::Short;

/// A string that two different symbols follow.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Node {
    pub(crate) edges: Edges,
    /// The length of the string.
    pub(crate) depth: u32,
    /// A leaf below it, where the string can be read, and in the top bit its credit.
    witness: u32,
    pub(crate) parent: NodeId,
    /// The string without its first symbol.
    pub(crate) link: NodeId,
    /// Its leaves that are net occurrences of it, and its place in the ranking by those.
    pub(crate) count: u32,
    pub(crate) rank: u32,
}

impl Node {
    pub(crate) fn new(depth: u32, parent: NodeId, witness: Short) -> Self {
        Self { depth, parent, witness: witness.0, ..Self::default() }
    }

    pub(crate) fn witness(&self) -> Short {
        Short(self.witness << 1 >> 1)
    }

    /// Whether its parent is yet to hear of a newer witness.
    pub(crate) fn has_credit(&self) -> bool {
        self.witness >> 31 == 1
    }

    pub(crate) fn set_witness(&mut self, witness: Short, has_credit: bool) {
        self.witness = witness.0 | u32::from(has_credit) << 31;
    }
}

/// The first is the root.
#[derive(Debug)]
pub(crate) struct Nodes {
    all: Pages<Node>,
    used: usize,
    free: Vec<NodeId>,
}

impl Nodes {
    pub(crate) fn new() -> Result<Self, Error> {
        Ok(Self { all: Pages::zeroed(64)?, used: 1, free: Vec::new() })
    }

    /// Makes room for so many more. It takes no memory until they are added.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<(), Error> {
        let needed = self.used + more;
        if needed > self.all.len() { self.all.resize(2 * needed) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn add(&mut self, node: Node) -> NodeId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.used += 1;
            self.used as NodeId - 1
        });
        self[id] = node;
        id
    }

    /// It can be read until the next is added.
    pub(crate) fn remove(&mut self, node: NodeId) {
        self.free.push(node);
    }

    #[inline]
    pub(crate) fn prefetch(&self, node: NodeId) {
        prefetch(&self.all, node as usize);
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.used * size_of::<Node>() + size_of_val(&self.free[..])
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.all[node as usize]
    }
}

impl IndexMut<NodeId> for Nodes {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.all[node as usize]
    }
}
