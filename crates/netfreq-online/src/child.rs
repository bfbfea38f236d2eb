//! What an edge leads to.

use bytemuck::{Pod, Zeroable};

use crate::text::Short;

/// The index of a branching node.
pub(crate) type NodeId = u32;

pub(crate) const ROOT: NodeId = 0;

/// A node, or with the top bit the leaf of the suffix at a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Child(pub(crate) u32);

pub(crate) enum Kind {
    Node(NodeId),
    Leaf(Short),
}

impl Child {
    /// The root is nobody's child.
    pub(crate) const NONE: Self = Self(ROOT);

    const LEAF: u32 = 1 << 31;

    pub(crate) fn node(node: NodeId) -> Self {
        Self(node)
    }

    pub(crate) fn leaf(position: u64) -> Self {
        Self(Self::LEAF | Short::of(position).0)
    }

    pub(crate) fn kind(self) -> Kind {
        match self.0.checked_sub(Self::LEAF) {
            Some(position) => Kind::Leaf(Short(position)),
            None => Kind::Node(self.0),
        }
    }

    pub(crate) fn is_leaf(self) -> bool {
        self.0 >= Self::LEAF
    }
}
