//! The trie of the phrases that end with a trigger, read backwards.

use netfreq_core::{Error, Symbol};
use rayon::prelude::*;

use crate::list::List;
use crate::parse::Parse;

/// The parent of a node that has none.
pub(super) const NONE: u32 = u32::MAX;

/// Each node is a head: a whole phrase without any boundary, or the longest suffix that two share.
/// Suffixes that are shorter than a trigger have no nodes, so there is one tree for each trigger.
pub(super) struct HeadTrie {
    pub(super) nodes: List<Node>,
    /// For each phrase that ends with a trigger, its own node.
    pub(super) node_of: List<u32>,
    /// For each such phrase, its place when they are sorted from their ends: its *leaf* number.
    pub(super) leaf_of: List<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The next shorter head.
    pub(super) parent: u32,
    pub(super) head_len: u32,
    /// The start and the end of the leaf numbers of the phrases that end with the head.
    pub(super) leaves: [u32; 2],
}

impl HeadTrie {
    pub(super) fn new<S: Symbol>(parse: &Parse<S>) -> Result<Self, Error> {
        let (budget, phrases) = (&parse.budget, &parse.phrases);
        let head = |id: u32| {
            let boundaries = usize::from(phrases[id as usize].is_first);
            &parse.dictionary.phrase(id)[boundaries..]
        };
        let ids = (0..phrases.len() as u32).filter(|&id| !phrases[id as usize].is_last);
        let mut order = List::collect(budget, ids)?;
        order.par_sort_unstable_by(|&a, &b| {
            let (a, b) = (head(a), head(b));
            let shared = common_suffix(a, b);
            a[..a.len() - shared].last().cmp(&b[..b.len() - shared].last())
        });

        let mut trie = Self {
            nodes: List::new(budget),
            node_of: List::filled(budget, NONE, phrases.len())?,
            leaf_of: List::filled(budget, NONE, phrases.len())?,
        };
        // The node of the phrase before. It and its ancestors are the only ones that can still grow.
        let mut open = NONE;
        for (leaf, &id) in order.iter().enumerate() {
            let shared = if leaf == 0 { 0 } else { common_suffix(head(order[leaf - 1]), head(id)) };
            let shared = if shared < parse.window { 0 } else { shared as u32 };
            let parent = trie.close_longer(open, shared, leaf as u32)?;
            let head_len = head(id).len() as u32;
            open = trie.add(Node { parent, head_len, leaves: [leaf as u32; 2] })?;
            trie.node_of[id as usize] = open;
            trie.leaf_of[id as usize] = leaf as u32;
        }
        trie.close_longer(open, 0, order.len() as u32)?;
        Ok(trie)
    }

    fn add(&mut self, node: Node) -> Result<u32, Error> {
        self.nodes.push(node).map(|()| self.nodes.len() as u32 - 1)
    }

    /// Ends the leaves of the nodes from `open` upwards whose heads are longer than `head_len`. Returns
    /// the node of that length, which is added if need be, or [`NONE`] for the length 0.
    fn close_longer(&mut self, mut open: u32, head_len: u32, end: u32) -> Result<u32, Error> {
        let len_of =
            |trie: &Self, node: u32| trie.nodes.get(node as usize).map_or(0, |n| n.head_len);
        while len_of(self, open) > head_len {
            self.nodes[open as usize].leaves[1] = end;
            let closed = self.nodes[open as usize];
            if len_of(self, closed.parent) < head_len {
                self.nodes[open as usize].parent = self.add(Node { head_len, ..closed })?;
            }
            open = self.nodes[open as usize].parent;
        }
        Ok(open)
    }
}

fn common_suffix<S: Symbol>(a: &[S], b: &[S]) -> usize {
    // Most phrases that meet here share at least a trigger.
    let chunks = a.as_rchunks::<8>().1.iter().rev().zip(b.as_rchunks::<8>().1.iter().rev());
    let known = 8 * chunks.take_while(|(a, b)| a == b).count();
    let rest = a[..a.len() - known].iter().rev().zip(b[..b.len() - known].iter().rev());
    known + rest.take_while(|(a, b)| a == b).count()
}
