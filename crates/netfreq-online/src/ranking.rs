//! Nodes in the order of counts that change by one at a time.

use crate::edges::NodeId;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    count: u32,
    /// Its index in the order, if the count is positive.
    rank: u32,
}

/// A count changes by a swap with the first or the last node that has the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    /// By node.
    entries: Vec<Entry>,
    /// The nodes with a positive count, from the highest down.
    order: Vec<NodeId>,
    /// For each count, how many nodes have a higher one.
    above: Vec<u32>,
}

impl Ranking {
    pub(crate) fn count(&self, node: NodeId) -> u32 {
        self.entries.get(node as usize).map_or(0, |entry| entry.count)
    }

    /// Each node with a positive count, and that count, from the highest down.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (NodeId, u32)> {
        let mut count = self.order.first().map_or(0, |&node| self.count(node));
        self.order.iter().zip(0..).map(move |(&node, rank)| {
            if rank == self.above[count as usize - 1] {
                count = self.count(node);
            }
            (node, count)
        })
    }

    #[inline]
    pub(crate) fn raise(&mut self, node: NodeId) {
        if self.entries.len() <= node as usize {
            self.entries.resize(node as usize + 1, Entry::default());
        }
        let Entry { count, mut rank } = self.entries[node as usize];
        if count == 0 {
            rank = self.order.len() as u32;
            self.order.push(node);
        }
        if self.above.len() == count as usize {
            self.above.push(0);
        }
        let first = self.above[count as usize];
        self.above[count as usize] += 1;
        self.swap(node, rank, Entry { count: count + 1, rank: first });
    }

    #[inline]
    pub(crate) fn lower(&mut self, node: NodeId) {
        let Entry { count, rank } = self.entries[node as usize];
        self.above[count as usize - 1] -= 1;
        let last = self.above[count as usize - 1];
        self.swap(node, rank, Entry { count: count - 1, rank: last });
        if count == 1 {
            self.order.pop();
        }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.order[..]) + size_of_val(&self.above[..])
    }

    fn swap(&mut self, node: NodeId, old_rank: u32, new: Entry) {
        let other = std::mem::replace(&mut self.order[new.rank as usize], node);
        self.order[old_rank as usize] = other;
        self.entries[other as usize].rank = old_rank;
        self.entries[node as usize] = new;
    }
}
