//! The Aho-Corasick automaton of some strings, which counts how often each of their prefixes occurs.

use netfreq_core::{Error, prefetch};

/// The most memory for each symbol of the strings, with the counts of one thread.
pub(crate) const SIZE_A_SYMBOL: usize = 28;

/// A string itself takes no more than so many symbols do.
pub(crate) const SYMBOLS_A_STRING: usize = 3;

/// The entries of the full rows, which should stay in the cache.
pub(crate) const FULL_ENTRIES: usize = 1 << 19;

/// They make a small table sparse, so that a search rarely goes on to a second slot.
const SPARE_SLOTS: usize = 1 << 10;

pub(crate) const ROOT: u32 = 0;

/// One without a child is a free slot.
#[derive(Clone, Copy, Default)]
struct Edge {
    parent: u32,
    code: u32,
    child: u32,
}

/// A prefix. Most have one child, which needs no table.
#[derive(Clone, Copy, Default)]
struct Node {
    /// Its longest proper suffix that is a node.
    fallback: u32,
    /// Its first child, if any, and the code that leads there.
    child: u32,
    code: u32,
    has_more_children: bool,
}

pub(crate) struct Automaton {
    /// By length, from the empty prefix on.
    nodes: Vec<Node>,
    /// Those to further children, at most one for each string. It is a hash table with linear
    /// probing, whose slots can be prefetched.
    edges: Vec<Edge>,
    /// For the first few nodes, which a text visits most, where each code leads.
    full_rows: Vec<u32>,
    full_nodes: u32,
    width: usize,
    /// The nodes of each string's prefixes from one symbol on, string after string.
    pub(crate) paths: Vec<u32>,
}

impl Automaton {
    /// `code_at(string, index)` gives the symbols of strings of these `lens`, from 1 to `sigma`.
    pub(crate) fn new(
        lens: &[usize],
        code_at: impl Fn(usize, usize) -> u32,
        sigma: usize,
    ) -> Result<Self, Error> {
        let total: usize = lens.iter().sum();
        if total >= u32::MAX as usize {
            return Err(Error::TooLarge("a string of 2^32 symbols cannot be counted"));
        }
        let refused = || Error::OutOfMemory(total * SIZE_A_SYMBOL);
        let (mut nodes, mut paths, full_rows) = (vec![Node::default()], Vec::new(), Vec::new());
        nodes.try_reserve_exact(total).map_err(|_| refused())?;
        paths.try_reserve_exact(total).map_err(|_| refused())?;
        paths.resize(total, ROOT);
        let (edges, width) = (vec![Edge::default(); 2 * lens.len() + SPARE_SLOTS], sigma + 1);
        let mut automaton = Self { nodes, edges, full_rows, full_nodes: 0, width, paths };

        // All strings grow by one symbol at a time, so that every shorter node is complete.
        let mut start = 0;
        let begin = |(string, &len): (usize, &usize)| {
            start += len;
            (len > 0).then_some((string, start - len, ROOT))
        };
        let mut growing = Vec::from_iter(lens.iter().enumerate().filter_map(begin));
        for index in 0.. {
            for (string, start, node) in &mut growing {
                *node = automaton.add_child(*node, code_at(*string, index));
                automaton.paths[*start + index] = *node;
            }
            growing.retain(|&(string, ..)| lens[string] > index + 1);
            if growing.is_empty() {
                break;
            }
        }
        automaton.fill_rows();
        Ok(automaton)
    }

    #[inline(always)]
    fn first_slot(&self, parent: u32, code: u32) -> usize {
        let product = u128::from(u64::from(parent) << 32 | u64::from(code)) * 0x9E37_79B9_7F4A_7C15;
        let hash = (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((u128::from(hash) * self.edges.len() as u128) >> 64) as usize
    }

    /// Where an edge is, or would go.
    #[inline(always)]
    fn slot(&self, parent: u32, code: u32) -> usize {
        let mut slot = self.first_slot(parent, code);
        loop {
            let edge = self.edges[slot];
            if edge.child == ROOT || (edge.parent, edge.code) == (parent, code) {
                return slot;
            }
            slot = if slot + 1 == self.edges.len() { 0 } else { slot + 1 };
        }
    }

    #[inline(always)]
    fn child(&self, parent: u32, code: u32) -> Option<u32> {
        let child = match self.nodes[parent as usize] {
            node if node.code == code => node.child,
            node if node.has_more_children => self.edges[self.slot(parent, code)].child,
            _ => ROOT,
        };
        (child != ROOT).then_some(child)
    }

    fn add_child(&mut self, parent: u32, code: u32) -> u32 {
        self.child(parent, code).unwrap_or_else(|| {
            let (child, old) = (self.nodes.len() as u32, self.nodes[parent as usize]);
            let fallback = if parent == ROOT { ROOT } else { self.next(old.fallback, code) };
            self.nodes.push(Node { fallback, ..Node::default() });
            self.nodes[parent as usize] = if old.child == ROOT {
                Node { child, code, ..old }
            } else {
                let slot = self.slot(parent, code);
                self.edges[slot] = Edge { parent, code, child };
                Node { has_more_children: true, ..old }
            };
            child
        })
    }

    fn fill_rows(&mut self) {
        let (width, nodes) = (self.width, (FULL_ENTRIES / self.width).clamp(1, self.nodes()));
        let mut rows = vec![ROOT; nodes * width];
        for (row, node) in rows.chunks_mut(width).zip(&self.nodes) {
            row[node.code as usize] = node.child;
        }
        for edge in
            self.edges.iter().filter(|edge| edge.child != ROOT && (edge.parent as usize) < nodes)
        {
            rows[edge.parent as usize * width + edge.code as usize] = edge.child;
        }
        for node in 1..nodes {
            let (earlier, row) = rows[..(node + 1) * width].split_at_mut(node * width);
            let inherited = &earlier[self.nodes[node].fallback as usize * width..];
            for (next, &inherited) in row.iter_mut().zip(inherited) {
                *next = if *next == ROOT { inherited } else { *next };
            }
        }
        (self.full_rows, self.full_nodes) = (rows, nodes as u32);
    }

    pub(crate) fn nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The longest proper suffix of a node that is a node too. It has a lower number.
    pub(crate) fn fallback(&self, node: u32) -> u32 {
        self.nodes[node as usize].fallback
    }

    /// The longest node that ends the text, once `code` follows a text that `node` ended so.
    #[inline(always)]
    pub(crate) fn next(&self, mut node: u32, code: u32) -> u32 {
        while node >= self.full_nodes {
            match self.child(node, code) {
                Some(child) => return child,
                None if node == ROOT => return ROOT,
                None => node = self.nodes[node as usize].fallback,
            }
        }
        self.full_rows[node as usize * self.width + code as usize]
    }

    /// Takes each lane, a position and the node before it, through `len` codes, and counts where it
    /// is after each. The lanes take turns, so that their cache misses overlap.
    #[inline]
    pub(crate) fn walk(
        &self,
        lanes: &mut [(usize, u32)],
        len: usize,
        code_at: impl Fn(usize) -> u32,
        visits: &mut [u64],
    ) {
        for _ in 0..len {
            for (at, node) in &mut *lanes {
                (*at, *node) = (*at + 1, self.next(*node, code_at(*at)));
                visits[*node as usize] += 1;
                if self.nodes() > self.full_nodes as usize {
                    prefetch(&self.edges, self.first_slot(*node, code_at(*at)));
                    prefetch(&self.nodes, *node as usize);
                }
            }
        }
    }

    /// Where it is after `codes`, without counting.
    pub(crate) fn warm_up(&self, codes: impl Iterator<Item = u32>) -> u32 {
        codes.fold(ROOT, |node, code| self.next(node, code))
    }

    /// Turns visits into frequencies: a prefix also occurs wherever a longer node ends with it.
    pub(crate) fn accumulate(&self, visits: &mut [u64]) {
        for (node, &Node { fallback, .. }) in self.nodes.iter().enumerate().skip(1).rev() {
            visits[fallback as usize] += visits[node];
        }
    }
}
