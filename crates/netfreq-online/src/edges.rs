//! The edges from a node to its children.

use bytemuck::{Pod, Zeroable};

use crate::child::Child;
use crate::tables::{Edge, Table, Tables};

const FEW: usize = 5;

/// A few edges lie in the node's own cache line, the used ones first, and no branch depends on which
/// is wanted. With more, all are in a table: then no child is here, and `symbols` has the table.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Edges {
    symbols: [u32; FEW],
    children: [Child; FEW],
}

impl Edges {
    pub(crate) fn one(symbol: u32, child: Child) -> Self {
        let mut edges = Self::default();
        (edges.symbols[0], edges.children[0]) = (symbol, child);
        edges
    }

    fn of(edges: &[Edge], tables: &mut Tables) -> Self {
        if edges.len() > FEW {
            return Self::of_table(tables.add(edges));
        }
        let edge = |index| edges.get(index).copied().unwrap_or_default();
        let edges: [Edge; FEW] = std::array::from_fn(edge);
        Self { symbols: edges.map(|edge| edge.symbol), children: edges.map(|edge| edge.child) }
    }

    fn of_table(Table { block, bits, len }: Table) -> Self {
        Self { symbols: [0, 0, block, len, bits], ..Self::default() }
    }

    #[inline]
    fn table(&self) -> Option<Table> {
        let [_, _, block, len, bits] = self.symbols;
        ((self.children[0] == Child::NONE) & (bits > 0)).then_some(Table { block, bits, len })
    }

    /// Which of the few has `symbol`. One does.
    #[inline]
    fn index_of(&self, symbol: u32) -> usize {
        (0..FEW)
            .fold(0, |bits, index| bits | u32::from(self.symbols[index] == symbol) << index)
            .trailing_zeros() as usize
    }

    #[inline]
    fn few(&self) -> usize {
        self.children.iter().filter(|&&child| child != Child::NONE).count()
    }

    #[inline(always)]
    pub(crate) fn get(&self, symbol: u32, tables: &Tables) -> Option<Child> {
        let bits = |index: usize| {
            self.children[index].0 & u32::from(self.symbols[index] == symbol).wrapping_neg()
        };
        let child = match self.table() {
            Some(table) => tables.get(table, symbol),
            None => Child((0..FEW).fold(0, |all, index| all | bits(index))),
        };
        (child != Child::NONE).then_some(child)
    }

    /// Leads the edge that begins with `symbol` to another child.
    #[inline]
    pub(crate) fn redirect(&mut self, symbol: u32, child: Child, tables: &mut Tables) {
        match self.table() {
            Some(table) => tables.slot_mut(table, symbol).child = child,
            None => self.children[self.index_of(symbol)] = child,
        }
    }

    /// No edge begins with `symbol` yet.
    #[inline]
    pub(crate) fn insert(&mut self, symbol: u32, child: Child, tables: &mut Tables) {
        match (self.table(), self.few()) {
            (None, few @ ..FEW) => (self.symbols[few], self.children[few]) = (symbol, child),
            (Some(table), _) if table.len < 1 << (table.bits - 1) => {
                *tables.slot_mut(table, symbol) = Edge { symbol, child };
                *self = Self::of_table(Table { len: table.len + 1, ..table });
            }
            _ => self.grow(Edge { symbol, child }, tables),
        }
    }

    #[cold]
    fn grow(&mut self, new: Edge, tables: &mut Tables) {
        let few = self
            .symbols
            .into_iter()
            .zip(self.children)
            .map(|(symbol, child)| Edge { symbol, child });
        let mut edges = self.table().map_or_else(|| few.collect(), |table| tables.take(table));
        edges.push(new);
        *self = Self::of(&edges, tables);
    }

    #[inline]
    pub(crate) fn remove(&mut self, symbol: u32, tables: &mut Tables) {
        let Some(table) = self.table() else {
            let (index, last) = (self.index_of(symbol), self.few() - 1);
            (self.symbols[index], self.children[index]) = (self.symbols[last], self.children[last]);
            (self.symbols[last], self.children[last]) = (0, Child::NONE);
            return;
        };
        tables.remove(table, symbol);
        let len = table.len - 1;
        *self = match len as usize <= FEW || len < 1 << (table.bits - 3) {
            true => Self::of(&tables.take(table), tables),
            false => Self::of_table(Table { len, ..table }),
        };
    }

    /// The child, if there is just one.
    #[inline]
    pub(crate) fn only(&self) -> Option<Child> {
        let [first, second, ..] = self.children;
        ((first != Child::NONE) & (second == Child::NONE)).then_some(first)
    }

    /// Of two children, the one that is not `child`. With more it means nothing.
    #[inline]
    pub(crate) fn sibling_of(&self, child: Child) -> Child {
        self.children[usize::from(self.children[0] == child)]
    }

    pub(crate) fn children<'a>(&'a self, tables: &'a Tables) -> impl Iterator<Item = Child> {
        let many =
            self.table().map_or(&[][..], |table| tables.slots(table)).iter().map(|edge| edge.child);
        self.children.iter().copied().chain(many).filter(|&child| child != Child::NONE)
    }

    #[inline]
    pub(crate) fn prefetch(&self, symbol: u32, tables: &Tables) {
        self.table().inspect(|&table| tables.prefetch(table, symbol));
    }
}
