//! A string with positive net frequency, and what the tree tells about it.

use std::fmt;

use crate::child::Kind;
use crate::net::source_of;
use crate::tree::{Point, Tree};

/// A string with positive net frequency in an [`OnlineNf`](crate::OnlineNf).
#[derive(Clone, Copy)]
pub struct Repeat<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) point: Point,
    pub(crate) nf: usize,
}

#[expect(clippy::len_without_is_empty, reason = "the empty string is no repeat")]
impl<'a> Repeat<'a> {
    /// Its net frequency.
    pub fn nf(&self) -> usize {
        self.nf
    }

    /// Its length in symbols.
    pub fn len(&self) -> usize {
        self.point.len as usize
    }

    /// Its symbols.
    pub fn symbols(&self) -> &'a [u32] {
        self.tree.text.slice(self.position()..self.position() + u64::from(self.point.len))
    }

    /// The [position](crate::OnlineNf::positions) of one of its occurrences.
    pub fn position(&self) -> u64 {
        self.tree.witness(self.point.below)
    }

    /// That of its first net occurrence. It takes a step for
    /// each distinct symbol that follows the string.
    pub fn start(&self) -> u64 {
        let Self { tree, point, .. } = *self;
        let in_node = tree.node_at(point).into_iter().flat_map(|node| {
            let leaves = tree.children(node).filter(|child| child.is_leaf());
            leaves
                .map(|leaf| tree.witness(leaf))
                .filter(move |&at| tree.leaves[at].counted_in == node)
        });
        let source = source_of(tree).filter(|_| point == tree.active).map(|source| source.start);
        in_node.chain(source).min().unwrap_or(tree.leaves.end())
    }

    /// The positions of its occurrences, net or not, in no order.
    pub fn occurrences(&self) -> impl Iterator<Item = u64> + use<'a> {
        occurrences(self.tree, self.point)
    }

    /// The number of those.
    pub fn frequency(&self) -> usize {
        self.occurrences().count()
    }

    /// Whether all its occurrences are net. It takes time in proportion to its net frequency.
    pub fn is_supermaximal(&self) -> bool {
        let Self { tree, point, nf } = *self;
        let has_only_leaves = match tree.node_at(point) {
            Some(node) => {
                tree.children(node).zip(1..).all(|(child, count)| count <= nf && child.is_leaf())
            }
            None => point.below.is_leaf(),
        };
        has_only_leaves && self.occurrences().nth(nf).is_none()
    }
}

/// Where the string at a point starts. It is not the empty one.
pub(crate) fn occurrences(tree: &Tree, point: Point) -> impl Iterator<Item = u64> {
    let mut pending = vec![point.below];
    let leaves = std::iter::from_fn(move || {
        loop {
            let child = pending.pop()?;
            match child.kind() {
                Kind::Node(node) => pending.extend(tree.children(node)),
                Kind::Leaf(_) => return Some(tree.witness(child)),
            }
        }
    });
    // From an earlier occurrence of the longest repeated suffix on, the text has a period. So an
    // occurrence that has no leaf is some periods after one that has.
    let suffix = tree.leaves.end();
    let earlier = if tree.active.len > 0 { tree.witness(tree.active.below) } else { suffix };
    let last = tree.text.end() - u64::from(point.len);
    leaves.flat_map(move |leaf| {
        let later = move |&at: &u64| {
            Some(at + suffix - earlier).filter(|&at| leaf >= earlier && at <= last)
        };
        std::iter::successors(Some(leaf), later)
    })
}

impl fmt::Debug for Repeat<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repeat").field("symbols", &self.symbols()).field("nf", &self.nf).finish()
    }
}
