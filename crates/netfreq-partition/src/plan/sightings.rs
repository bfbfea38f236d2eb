//! Which symbols are seen just once beside the nodes of the trie.

use foldhash::HashMap;

/// No suffix in the trie starts at position 0.
const MANY: usize = 0;

/// For each node and symbol that occur together, the position if there is only one.
#[derive(Debug, Default)]
pub(super) struct Sightings {
    positions: HashMap<(u32, u32), usize>,
    /// For each node, which of the first 256 symbols are known to be `MANY`. It spares nearly all
    /// lookups on text.
    known_many: Vec<[u64; 4]>,
}

impl Sightings {
    pub(super) fn new(nodes: usize) -> Self {
        Self { positions: HashMap::default(), known_many: vec![[0; 4]; nodes] }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, node: usize, symbol: usize, position: usize) {
        let (known, bit) = (self.known_many[node].get_mut(symbol / 64), 1 << (symbol % 64));
        if known.as_ref().is_none_or(|known| **known & bit == 0)
            && note(&mut self.positions, (symbol as u32, node as u32), position)
            && let Some(known) = known
        {
            *known |= bit;
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        for (pair, position) in other.positions {
            note(&mut self.positions, pair, position);
        }
    }

    pub(super) fn is_single(&self, node: usize, symbol: usize) -> bool {
        self.positions.get(&(symbol as u32, node as u32)).is_some_and(|&only| only != MANY)
    }

    /// The symbol, the node and the only position of each pair, sorted.
    pub(super) fn into_sorted(self) -> Vec<(u32, u32, Option<usize>)> {
        let unpack = |((symbol, node), only)| (symbol, node, (only != MANY).then_some(only));
        let mut pairs: Vec<_> = self.positions.into_iter().map(unpack).collect();
        pairs.sort_unstable();
        pairs
    }

    /// An upper bound that covers the table's next doubling, and merging.
    pub(super) fn peak_bytes(&self) -> usize {
        self.positions.len() * 64 + size_of_val(&self.known_many[..])
    }
}

/// Returns whether the pair was seen before.
fn note(positions: &mut HashMap<(u32, u32), usize>, pair: (u32, u32), position: usize) -> bool {
    *positions.entry(pair).and_modify(|only| *only = MANY).or_insert(position) == MANY
}
