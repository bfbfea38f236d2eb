//! A Huffman-shaped wavelet tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use netfreq_core::{Error, Pages, Symbol};
use sucds::Serializable;
use sucds::bit_vectors::{Access, BitVector, Rank, Rank9Sel};

/// A sequence in about `1.25 (H0 + 1)` bits a symbol, with access and rank in time proportional to
/// the symbol's Huffman code (Mäkinen and Navarro, CPM 2005).
///
/// It also takes 48 bytes for each value up to the largest symbol.
///
/// ```
/// let tree = netfreq_augment::WaveletTree::new(b"banana")?;
/// assert_eq!(tree.rank(b'a'.into(), 4), 2);
/// assert_eq!(tree.symbol_and_rank(4), (b'n'.into(), 1));
/// # Ok::<(), netfreq_core::Error>(())
/// ```
#[derive(Clone)]
pub struct WaveletTree {
    len: usize,
    /// The bits of all nodes, one node after another.
    bits: Rank9Sel,
    /// The root is last. In `children`, the ids under `codes.len()` are symbols, the rest nodes.
    nodes: Vec<Node>,
    /// The path to each symbol from the lowest bit up, then a one bit; 0 if the symbol is absent.
    codes: Vec<u128>,
}

#[derive(Clone, Copy)]
struct Node {
    start: usize,
    ones_before: usize,
    children: [usize; 2],
}

impl WaveletTree {
    /// Encodes `symbols`, in `O(n (H0 + 1) + σ log σ)` time.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    pub fn new<S: Symbol>(symbols: &[S]) -> Result<Self, Error> {
        let values = symbols.iter().max().map_or(0, |top| top.to_usize()) + 1;
        let mut counts = Pages::<usize>::zeroed(values)?;
        symbols.iter().for_each(|symbol| counts[symbol.to_usize()] += 1);
        let (nodes, bit_count) = huffman_tree(&counts);
        let codes = huffman_codes(&nodes, &counts);

        let mut words = Pages::<u64>::zeroed(bit_count.div_ceil(64))?;
        let mut cursors: Vec<usize> = nodes.iter().map(|node| node.start).collect();
        for symbol in symbols {
            let (mut code, mut id) = (codes[symbol.to_usize()], values + nodes.len() - 1);
            while code > 1 {
                let (bit, cursor) = (code as usize & 1, &mut cursors[id - values]);
                words[*cursor / 64] |= (bit as u64) << (*cursor % 64);
                *cursor += 1;
                (code, id) = (code >> 1, nodes[id - values].children[bit]);
            }
        }
        let mut bits = BitVector::with_capacity(64 * words.len());
        words.iter().for_each(|&word| bits.push_bits(word, 64).expect("a word has 64 bits"));

        let mut tree = Self { len: symbols.len(), bits: Rank9Sel::new(bits), nodes, codes };
        for index in 0..tree.nodes.len() {
            tree.nodes[index].ones_before = tree.ones(tree.nodes[index].start);
        }
        Ok(tree)
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How often `symbol` occurs before `index`.
    ///
    /// # Panics
    /// If `index` is past the length.
    #[inline]
    pub fn rank(&self, symbol: usize, mut index: usize) -> usize {
        assert!(index <= self.len, "{index} is out of bounds");
        let Some(mut code) = self.codes.get(symbol).copied().filter(|&code| code != 0) else {
            return 0;
        };
        let mut id = self.root();
        while code > 1 {
            (id, index) = self.descend(&self.nodes[id - self.codes.len()], index, code & 1 == 1);
            code >>= 1;
        }
        index
    }

    /// The symbol at `index`, and how often it occurs before that.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline]
    pub fn symbol_and_rank(&self, mut index: usize) -> (usize, usize) {
        assert!(index < self.len, "{index} is out of bounds");
        let mut id = self.root();
        while let Some(node) = self.nodes.get(id.wrapping_sub(self.codes.len())) {
            let bit = self.bits.access(node.start + index) == Some(true);
            (id, index) = self.descend(node, index, bit);
        }
        (id, index)
    }

    /// The memory that the tree takes.
    pub fn size_in_bytes(&self) -> usize {
        self.bits.size_in_bytes() + size_of_val(&self.nodes[..]) + size_of_val(&self.codes[..])
    }

    /// With no nodes there is one symbol at most, and this is it: the largest.
    fn root(&self) -> usize {
        self.codes.len() + self.nodes.len() - 1
    }

    #[inline]
    fn descend(&self, node: &Node, index: usize, bit: bool) -> (usize, usize) {
        let ones = self.ones(node.start + index) - node.ones_before;
        (node.children[usize::from(bit)], if bit { ones } else { index - ones })
    }

    #[inline]
    fn ones(&self, end: usize) -> usize {
        self.bits.rank1(end).expect("a node lies inside the bits")
    }
}

/// The nodes, children first, and the total of their weights.
fn huffman_tree(counts: &[usize]) -> (Vec<Node>, usize) {
    let present = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
    let mut trees: BinaryHeap<_> = present.map(|(id, &count)| Reverse((count, id))).collect();
    let (mut nodes, mut start) = (Vec::new(), 0);
    while let (Some(Reverse(left)), Some(Reverse(right))) = (trees.pop(), trees.pop()) {
        trees.push(Reverse((left.0 + right.0, counts.len() + nodes.len())));
        nodes.push(Node { start, ones_before: 0, children: [left.1, right.1] });
        start += left.0 + right.0;
    }
    (nodes, start)
}

/// A code of 127 bits would need more than 2^64 symbols.
fn huffman_codes(nodes: &[Node], counts: &[usize]) -> Vec<u128> {
    let mut codes = vec![0; counts.len() + nodes.len()];
    codes[counts.len() + nodes.len() - 1] = 1;
    for (index, node) in nodes.iter().enumerate().rev() {
        let code: u128 = codes[counts.len() + index];
        let end_bit = 1 << code.ilog2();
        codes[node.children[0]] = code + end_bit;
        codes[node.children[1]] = code + 2 * end_bit;
    }
    codes.truncate(counts.len());
    codes.shrink_to_fit();
    codes
}

impl fmt::Debug for WaveletTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WaveletTree").field("len", &self.len).finish()
    }
}
