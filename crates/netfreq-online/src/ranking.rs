//! Nodes in the order of their counts, which change by one at a time.

use crate::child::NodeId;
use crate::node::Nodes;

/// A count changes by a swap with the first or the last node that has the same.
#[derive(Debug, Default)]
pub(crate) struct Ranking {
    /// The nodes with a positive count, from the highest down.
    order: Vec<NodeId>,
    /// For each count, how many nodes have a higher one.
    above: Vec<u32>,
}

impl Ranking {
    pub(crate) fn order(&self) -> &[NodeId] {
        &self.order
    }

    #[inline]
    pub(crate) fn raise(&mut self, node: NodeId, nodes: &mut Nodes) {
        let count = nodes[node].count as usize;
        if count == 0 {
            nodes[node].rank = self.order.len() as u32;
            self.order.push(node);
        }
        if self.above.len() == count {
            self.above.push(0);
        }
        self.swap(node, self.above[count], nodes);
        self.above[count] += 1;
        nodes[node].count += 1;
    }

    #[inline]
    pub(crate) fn lower(&mut self, node: NodeId, nodes: &mut Nodes) {
        nodes[node].count -= 1;
        let count = nodes[node].count as usize;
        self.above[count] -= 1;
        self.swap(node, self.above[count], nodes);
        self.order.truncate(self.above[0] as usize);
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.order[..]) + size_of_val(&self.above[..])
    }

    #[inline]
    fn swap(&mut self, node: NodeId, rank: u32, nodes: &mut Nodes) {
        let (old_rank, other) =
            (nodes[node].rank, std::mem::replace(&mut self.order[rank as usize], node));
        self.order[old_rank as usize] = other;
        nodes[other].rank = old_rank;
        nodes[node].rank = rank;
    }
}
