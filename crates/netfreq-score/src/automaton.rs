//! The Aho-Corasick automaton of some strings, which counts how often each of their prefixes occurs.

use hashbrown::HashTable;
use netfreq_core::Error;

/// The most memory for each symbol of the strings, with the counts of one thread.
pub(crate) const SIZE_A_SYMBOL: usize = 72;

/// The entries of the full rows, which should stay in the cache.
pub(crate) const FULL_ENTRIES: usize = 1 << 19;

const ROOT: u32 = 0;

struct Edge {
    parent: u32,
    code: u32,
    child: u32,
}

/// A node is a prefix. They are numbered by length, from the empty one.
pub(crate) struct Automaton {
    edges: HashTable<Edge>,
    /// For each node, its longest proper suffix that is a node.
    fallbacks: Vec<u32>,
    /// For the first few nodes, which a text visits most, where each code leads.
    full_rows: Vec<u32>,
    full_nodes: u32,
    width: usize,
    /// The nodes of each string's prefixes from one symbol on, string after string.
    pub(crate) paths: Vec<u32>,
}

#[inline(always)]
fn hash(parent: u32, code: u32) -> u64 {
    let product = u128::from(u64::from(parent) << 32 | u64::from(code)) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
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
        let (edges, mut paths, full_rows) = (HashTable::new(), Vec::new(), Vec::new());
        paths.try_reserve_exact(total).map_err(|_| refused())?;
        paths.resize(total, ROOT);
        let (fallbacks, width) = (vec![ROOT], sigma + 1);
        let mut automaton = Self { edges, fallbacks, full_rows, full_nodes: 0, width, paths };

        // All strings grow by one symbol at a time, so that every shorter node is complete.
        let mut start = 0;
        let begin = |(string, &len): (usize, &usize)| {
            start += len;
            (len > 0).then_some((string, start - len, ROOT))
        };
        let mut growing = Vec::from_iter(lens.iter().enumerate().filter_map(begin));
        for index in 0.. {
            let rehash = |edge: &Edge| hash(edge.parent, edge.code);
            for (string, start, node) in &mut growing {
                automaton.edges.try_reserve(1, rehash).map_err(|_| refused())?;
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
    fn child(&self, parent: u32, code: u32) -> Option<u32> {
        let is_it = |edge: &Edge| edge.parent == parent && edge.code == code;
        self.edges.find(hash(parent, code), is_it).map(|edge| edge.child)
    }

    fn add_child(&mut self, parent: u32, code: u32) -> u32 {
        self.child(parent, code).unwrap_or_else(|| {
            let child = self.fallbacks.len() as u32;
            let shorter = Some(self.fallbacks[parent as usize]).filter(|_| parent != ROOT);
            self.fallbacks.push(shorter.map_or(ROOT, |shorter| self.next(shorter, code)));
            let edge = Edge { parent, code, child };
            self.edges.insert_unique(hash(parent, code), edge, |edge| hash(edge.parent, edge.code));
            child
        })
    }

    fn fill_rows(&mut self) {
        let (width, nodes) = (self.width, (FULL_ENTRIES / self.width).clamp(1, self.nodes()));
        let mut rows = vec![ROOT; nodes * width];
        for edge in self.edges.iter().filter(|edge| (edge.parent as usize) < nodes) {
            rows[edge.parent as usize * width + edge.code as usize] = edge.child;
        }
        for node in 1..nodes {
            let (earlier, row) = rows[..(node + 1) * width].split_at_mut(node * width);
            let inherited = &earlier[self.fallbacks[node] as usize * width..];
            for (next, &inherited) in row.iter_mut().zip(inherited) {
                *next = if *next == ROOT { inherited } else { *next };
            }
        }
        (self.full_rows, self.full_nodes) = (rows, nodes as u32);
    }

    pub(crate) fn nodes(&self) -> usize {
        self.fallbacks.len()
    }

    /// The longest node that ends the text, once `code` follows a text that `node` ended so.
    #[inline(always)]
    fn next(&self, mut node: u32, code: u32) -> u32 {
        while node >= self.full_nodes {
            match self.child(node, code) {
                Some(child) => return child,
                None if node == ROOT => return ROOT,
                None => node = self.fallbacks[node as usize],
            }
        }
        self.full_rows[node as usize * self.width + code as usize]
    }

    /// Goes from `node` through `codes`, and counts where it is after each. Returns the last.
    #[inline]
    pub(crate) fn walk(
        &self,
        node: u32,
        codes: impl Iterator<Item = u32>,
        visits: &mut [u64],
    ) -> u32 {
        codes.fold(node, |node, code| {
            let next = self.next(node, code);
            visits[next as usize] += 1;
            next
        })
    }

    /// Where it is after `codes`, without counting.
    pub(crate) fn warm_up(&self, codes: impl Iterator<Item = u32>) -> u32 {
        codes.fold(ROOT, |node, code| self.next(node, code))
    }

    /// Turns visits into frequencies: a prefix also occurs wherever a longer node ends with it.
    pub(crate) fn accumulate(&self, visits: &mut [u64]) {
        for (node, &fallback) in self.fallbacks.iter().enumerate().skip(1).rev() {
            visits[fallback as usize] += visits[node];
        }
    }
}
