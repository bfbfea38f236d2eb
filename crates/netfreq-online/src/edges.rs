//! The edges from a node to its children.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::text::Short;

/// The index of a branching node.
pub(crate) type NodeId = u32;

pub(crate) const ROOT: NodeId = 0;

/// A node, or with the top bit the leaf of the suffix at a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Child(u32);

pub(crate) enum Kind {
    Node(NodeId),
    Leaf(Short),
}

impl Child {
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
}

/// An edge by the first symbol of its label.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    symbol: u32,
    child: Child,
}

impl Edge {
    /// The root is nobody's child.
    fn is_used(&self) -> bool {
        self.child != Child::node(ROOT)
    }
}

/// Most nodes have two or three children, which lie in the node's own cache line.
#[derive(Clone, Debug)]
pub(crate) enum Edges {
    /// The unused ones come last.
    Few([Edge; 3]),
    Many(HashTable<Edge>),
}

impl Default for Edges {
    fn default() -> Self {
        Self::Few(Default::default())
    }
}

fn hash(symbol: u32) -> u64 {
    FixedState::default().hash_one(symbol)
}

fn hash_of(edge: &Edge) -> u64 {
    hash(edge.symbol)
}

impl Edges {
    #[inline]
    pub(crate) fn get(&self, symbol: u32) -> Option<Child> {
        let has_symbol = |edge: &Edge| edge.symbol == symbol;
        match self {
            Self::Few(edges) => {
                // No branch depends on which of them it is. An unused one adds no bits.
                let bits = edges.iter().map(|edge| if has_symbol(edge) { edge.child.0 } else { 0 });
                Some(Child(bits.fold(0, |all, bits| all | bits))).filter(|child| child.0 != ROOT)
            }
            Self::Many(table) => table.find(hash(symbol), has_symbol).map(|edge| edge.child),
        }
    }

    /// Leads the edge that begins with `symbol` to another child.
    #[inline]
    pub(crate) fn redirect(&mut self, symbol: u32, child: Child) {
        let edge = match self {
            Self::Few(edges) => edges.iter_mut().find(|edge| edge.symbol == symbol),
            Self::Many(table) => table.find_mut(hash(symbol), |edge| edge.symbol == symbol),
        };
        edge.expect("the edge is there").child = child;
    }

    /// No edge begins with `symbol` yet.
    #[inline]
    pub(crate) fn insert(&mut self, symbol: u32, child: Child) {
        let new = Edge { symbol, child };
        match self {
            Self::Few(edges) => match edges.iter_mut().find(|edge| !edge.is_used()) {
                Some(unused) => *unused = new,
                None => {
                    let mut table = HashTable::with_capacity(edges.len() + 1);
                    for &edge in edges.iter().chain([&new]) {
                        table.insert_unique(hash_of(&edge), edge, hash_of);
                    }
                    *self = Self::Many(table);
                }
            },
            Self::Many(table) => drop(table.insert_unique(hash(symbol), new, hash_of)),
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, symbol: u32) {
        let has_symbol = |edge: &Edge| edge.symbol == symbol;
        match self {
            Self::Few(edges) => {
                let at = edges.iter().position(has_symbol).expect("the edge is there");
                let [first, second, third] = *edges;
                let kept =
                    [if at == 0 { second } else { first }, if at == 2 { second } else { third }];
                *edges = [kept[0], kept[1], Edge::default()];
            }
            Self::Many(table) => {
                table.find_entry(hash(symbol), has_symbol).expect("the edge is there").remove();
                if table.len() <= 3 {
                    let mut left = table.iter().copied();
                    *self = Self::Few(std::array::from_fn(|_| left.next().unwrap_or_default()));
                } else if table.len() < table.num_buckets() / 8 {
                    table.shrink_to(2 * table.len(), hash_of);
                }
            }
        }
    }

    /// The child, if there is just one.
    pub(crate) fn only(&self) -> Option<Child> {
        match self {
            Self::Few([first, second, _]) if !second.is_used() => Some(first.child),
            _ => None,
        }
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = Child> {
        let (few, many) = match self {
            Self::Few(edges) => (&edges[..], None),
            Self::Many(table) => (&[][..], Some(table)),
        };
        few.iter()
            .filter(|edge| edge.is_used())
            .chain(many.into_iter().flatten())
            .map(|edge| edge.child)
    }

    /// What it takes outside the node, with the allocator's share.
    pub(crate) fn heap_bytes(&self) -> usize {
        match self {
            Self::Few(_) => 0,
            Self::Many(table) => table.allocation_size() + 16,
        }
    }
}
