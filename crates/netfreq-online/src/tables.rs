//! Hash tables for the edges of nodes with many children.
//!
//! They probe linearly in one array, so a look-up is one cache miss, at an address that can be
//! prefetched. `hashbrown` takes two, and does not tell where.

use netfreq_core::prefetch;

use crate::child::Child;

/// An edge by the first symbol of its label.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    pub(crate) symbol: u32,
    pub(crate) child: Child,
}

/// Tables begin at multiples of the smallest.
const LEAST_BITS: u32 = 4;

/// It has `2^bits` slots, of which at most half are used.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table {
    pub(crate) block: u32,
    pub(crate) bits: u32,
    pub(crate) len: u32,
}

impl Table {
    fn slots(self) -> std::ops::Range<usize> {
        let start = (self.block as usize) << LEAST_BITS;
        start..start + (1 << self.bits)
    }

    /// Fibonacci hashing, which spreads neighbouring codes evenly.
    fn home(self, symbol: u32) -> usize {
        (u64::from(symbol).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - self.bits)) as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tables {
    slots: Vec<Edge>,
    /// The blocks of unused tables, by their bits.
    free: [Vec<u32>; 32],
}

impl Tables {
    /// A table with room for a few more than these.
    pub(crate) fn add(&mut self, edges: &[Edge]) -> Table {
        let bits =
            (2 * edges.len() + edges.len() / 2).next_power_of_two().ilog2().clamp(LEAST_BITS, 31);
        let block = self.free[bits as usize].pop().unwrap_or_else(|| {
            let block = self.slots.len() >> LEAST_BITS;
            self.slots.resize(self.slots.len() + (1 << bits), Edge::default());
            block as u32
        });
        let table = Table { block, bits, len: edges.len() as u32 };
        edges.iter().for_each(|edge| *self.slot_mut(table, edge.symbol) = *edge);
        table
    }

    /// Gives up a table, and returns its edges.
    pub(crate) fn take(&mut self, table: Table) -> Vec<Edge> {
        self.free[table.bits as usize].push(table.block);
        let slots = self.slots[table.slots()].iter_mut().map(std::mem::take);
        slots.filter(|edge| edge.child != Child::NONE).collect()
    }

    /// Where the edge of `symbol` is, or else would go.
    #[inline]
    fn find(&self, table: Table, symbol: u32) -> usize {
        let (start, mut at) = (table.slots().start, table.home(symbol));
        loop {
            let edge = self.slots[start + at];
            if (edge.symbol == symbol) | (edge.child == Child::NONE) {
                return start + at;
            }
            at = (at + 1) % (1 << table.bits);
        }
    }

    #[inline]
    pub(crate) fn get(&self, table: Table, symbol: u32) -> Child {
        self.slots[self.find(table, symbol)].child
    }

    #[inline]
    pub(crate) fn slot_mut(&mut self, table: Table, symbol: u32) -> &mut Edge {
        let at = self.find(table, symbol);
        &mut self.slots[at]
    }

    /// Empties the slot of `symbol`, and moves back the edges that had been pushed past it.
    pub(crate) fn remove(&mut self, table: Table, symbol: u32) {
        let (mut hole, mask) =
            (self.find(table, symbol) - table.slots().start, (1 << table.bits) - 1);
        let (slots, mut at) = (&mut self.slots[table.slots()], (hole + 1) & mask);
        while slots[at].child != Child::NONE {
            let pushed_by = at.wrapping_sub(table.home(slots[at].symbol)) & mask;
            if pushed_by >= at.wrapping_sub(hole) & mask {
                slots[std::mem::replace(&mut hole, at)] = slots[at];
            }
            at = (at + 1) & mask;
        }
        slots[hole] = Edge::default();
    }

    /// With the unused ones.
    pub(crate) fn slots(&self, table: Table) -> &[Edge] {
        &self.slots[table.slots()]
    }

    #[inline]
    pub(crate) fn prefetch(&self, table: Table, symbol: u32) {
        prefetch(&self.slots, table.slots().start + table.home(symbol));
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
