//! The suffix tree of a sliding window: Ukkonen's algorithm at its end, and Larsson's at its start.
//!
//! A suffix that occurs once is a leaf. Those that repeat are the shortest ones, and have none. The
//! longest of them is the *active point*:
//!
//! ```text
//!   window    a b c a b x a b c a
//!   leaves    0 1 2 3 4 5 └──┬──┘
//!                       longest repeated suffix: it lies on the edge to leaf 0
//! ```

use netfreq_core::Error;

use crate::child::{Child, Kind, NodeId, ROOT};
use crate::edges::Edges;
use crate::node::{Node, Nodes};
use crate::queue::Queue;
use crate::tables::Tables;
use crate::text::Short;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub(crate) parent: NodeId,
    pub(crate) parent_depth: u32,
    /// The node in whose net frequency it is counted, or the root. The tree only stores this.
    pub(crate) counted_in: NodeId,
}

/// A string in the tree: `len` symbols on the way to `below`, or at it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) below: Child,
    pub(crate) len: u32,
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub(crate) text: Queue<u32>,
    /// By the position of the suffix. They end where the longest repeated suffix starts.
    pub(crate) leaves: Queue<Leaf>,
    pub(crate) nodes: Nodes,
    /// The leaves that have got another parent or predecessor, or are new. Its owner empties it.
    pub(crate) changed: Vec<u64>,
    /// The longest repeated suffix.
    pub(crate) active: Point,
    /// The node whose edge that is on, or the node that it is at.
    active_node: NodeId,
    tables: Tables,
}

impl Tree {
    pub(crate) fn starting_at(start: u64) -> Result<Self, Error> {
        Ok(Self {
            text: Queue::starting_at(start),
            leaves: Queue::starting_at(start),
            nodes: Nodes::new()?,
            changed: Vec::new(),
            active: Point::default(),
            active_node: ROOT,
            tables: Tables::default(),
        })
    }

    /// Gives a leaf to each repeated suffix that `symbol` has not followed before.
    pub(crate) fn push(&mut self, symbol: u32) -> Result<(), Error> {
        self.nodes.reserve(self.active.len as usize)?;
        self.text.push(symbol);
        let mut unlinked = None;
        if self.node_at(self.active).is_none() {
            let next = self.symbol_after(self.active).expect("it occurs earlier");
            if next == symbol {
                self.active.len += 1;
                return Ok(());
            }
            // As long as the suffixes are inside edges, the same symbol follows them all.
            while self.node_at(self.active).is_none() {
                let node = self.split_at_active(next);
                self.link(unlinked.replace(node), node);
                self.branch_off(node, symbol);
                self.shorten_active();
            }
        }
        // A node's suffixes are nodes.
        self.active_node = self.node_at(self.active).expect("it is inside no edge");
        self.link(unlinked, self.active_node);
        loop {
            let Node { edges, link, depth, parent, .. } = &self.nodes[self.active_node];
            self.nodes.prefetch(*link);
            self.nodes.prefetch(*parent);
            if let Some(below) = edges.get(symbol, &self.tables) {
                self.active = Point { below, len: depth + 1 };
                self.prefetch(below);
                return Ok(());
            }
            let (node, link) = (self.active_node, *link);
            self.branch_off(node, symbol);
            if node == ROOT {
                self.active = Point::default();
                return Ok(());
            }
            self.active_node = link;
        }
    }

    /// Removes the longest suffix. The window is not empty.
    pub(crate) fn drop_oldest(&mut self) {
        let oldest = self.text.start();
        self.prefetch_for_drops(oldest);
        let Leaf { parent, parent_depth, .. } = self.leaves[oldest];
        let symbol = self.text[oldest + u64::from(parent_depth)];
        if self.active.below == Child::leaf(oldest) {
            // The longest repeated suffix loses its only other occurrence, and inherits the leaf.
            let leaf = self.add_leaf(parent);
            self.nodes[parent].edges.redirect(symbol, leaf, &mut self.tables);
            self.shorten_active();
        } else {
            self.nodes[parent].edges.remove(symbol, &mut self.tables);
            if let Some(child) = self.nodes[parent].edges.only().filter(|_| parent != ROOT) {
                self.dissolve(parent, child);
            }
        }
        self.text.pop();
        self.leaves.pop();
        self.changed.push(oldest + 1);
    }

    /// The point one symbol further down, if that string occurs.
    pub(crate) fn follow(&self, from: Point, symbol: u32) -> Option<Point> {
        let below = match self.node_at(from) {
            Some(node) => self.nodes[node].edges.get(symbol, &self.tables),
            None => (self.symbol_after(from) == Some(symbol)).then_some(from.below),
        };
        below.map(|below| Point { below, len: from.len + 1 })
    }

    /// The node that a point is at, unless it is inside an edge.
    #[inline]
    pub(crate) fn node_at(&self, point: Point) -> Option<NodeId> {
        match point.below.kind() {
            Kind::Node(node) if self.nodes[node].depth == point.len => Some(node),
            _ => None,
        }
    }

    pub(crate) fn point_of(&self, node: NodeId) -> Point {
        Point { below: Child::node(node), len: self.nodes[node].depth }
    }

    /// The position of a leaf at or below `child`, which is not the root.
    #[inline]
    pub(crate) fn witness(&self, child: Child) -> u64 {
        let short = match child.kind() {
            Kind::Node(node) => self.nodes[node].witness(),
            Kind::Leaf(short) => short,
        };
        short.expand(self.text.start())
    }

    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = Child> {
        self.nodes[node].edges.children(&self.tables)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        let queues = self.text.size_in_bytes() + self.leaves.size_in_bytes();
        let changed = self.changed.capacity() * size_of::<u64>();
        queues + changed + self.nodes.size_in_bytes() + self.tables.size_in_bytes()
    }

    /// The next symbol of the edge that a point is on. `None` at the end of a leaf.
    #[inline]
    fn symbol_after(&self, point: Point) -> Option<u32> {
        self.text.get(self.witness(point.below) + u64::from(point.len)).copied()
    }

    /// Takes the first symbol off the active point, whose suffix has just got a leaf.
    #[inline]
    fn shorten_active(&mut self) {
        let (suffix, len) = (self.leaves.end(), self.active.len - 1);
        let mut node = self.nodes[self.active_node].link;
        let below = loop {
            let Node { edges, depth, link, .. } = &self.nodes[node];
            self.nodes.prefetch(*link);
            if *depth == len {
                break Child::node(node);
            }
            // The string occurs, so only the first symbol of each edge is looked at.
            let child =
                edges.get(self.text[suffix + u64::from(*depth)], &self.tables).expect("it repeats");
            match child.kind() {
                Kind::Node(deeper) if self.nodes[deeper].depth <= len => node = deeper,
                _ => break child,
            }
        };
        (self.active, self.active_node) = (Point { below, len }, node);
    }

    /// Puts a node where the active point is inside an edge, which goes on with `next`.
    #[inline]
    fn split_at_active(&mut self, next: u32) -> NodeId {
        let (Point { below, len }, parent, suffix) =
            (self.active, self.active_node, self.leaves.end());
        let mut new = Node::new(len, parent, Short::of(suffix));
        new.edges = Edges::one(next, below);
        let node = self.nodes.add(new);
        let symbol = self.text[suffix + u64::from(self.nodes[parent].depth)];
        self.nodes[parent].edges.redirect(symbol, Child::node(node), &mut self.tables);
        self.set_parent(below, node);
        node
    }

    #[inline]
    fn link(&mut self, from: Option<NodeId>, to: NodeId) {
        from.inspect(|&from| self.nodes[from].link = to);
    }

    /// Takes out a node that the loss of the oldest leaf has left with one `child`.
    #[inline]
    fn dissolve(&mut self, node: NodeId, child: Child) {
        let parent = self.nodes[node].parent;
        let symbol = self.text[self.text.start() + u64::from(self.nodes[parent].depth)];
        self.nodes[parent].edges.redirect(symbol, child, &mut self.tables);
        self.set_parent(child, parent);
        if self.nodes[node].has_credit() {
            self.renew_witnesses(parent, self.witness(Child::node(node)));
        }
        if self.active.below == Child::node(node) {
            self.active.below = child;
        }
        if self.active_node == node {
            self.active_node = parent;
        }
        self.nodes.remove(node);
    }

    /// Gives the longest suffix without a leaf one, on a new edge of `node`.
    #[inline]
    fn branch_off(&mut self, node: NodeId, symbol: u32) {
        let leaf = self.add_leaf(node);
        self.nodes[node].edges.insert(symbol, leaf, &mut self.tables);
    }

    /// The same, for the caller to lead an edge to.
    #[inline]
    fn add_leaf(&mut self, parent: NodeId) -> Child {
        let (suffix, parent_depth) = (self.leaves.end(), self.nodes[parent].depth);
        self.leaves.push(Leaf { parent, parent_depth, counted_in: ROOT });
        self.changed.push(suffix);
        self.renew_witnesses(parent, suffix);
        Child::leaf(suffix)
    }

    /// Fiala and Greene's credits: a node passes every second renewal on to its parent. That keeps
    /// all witnesses in the window, in amortised constant time.
    #[inline]
    fn renew_witnesses(&mut self, mut node: NodeId, mut witness: u64) {
        while node != ROOT {
            witness = witness.max(self.witness(Child::node(node)));
            let renewed = &mut self.nodes[node];
            renewed.set_witness(Short::of(witness), !renewed.has_credit());
            if renewed.has_credit() {
                return;
            }
            node = renewed.parent;
        }
    }

    #[inline]
    fn set_parent(&mut self, child: Child, parent: NodeId) {
        match child.kind() {
            Kind::Node(node) => self.nodes[node].parent = parent,
            Kind::Leaf(_) => {
                let (position, parent_depth) = (self.witness(child), self.nodes[parent].depth);
                let leaf = &mut self.leaves[position];
                (leaf.parent, leaf.parent_depth) = (parent, parent_depth);
                self.changed.extend([position, position + 1]);
            }
        }
    }

    /// Fetches what a step to `child` will read, while the caller does something else.
    #[inline]
    fn prefetch(&self, child: Child) {
        match child.kind() {
            Kind::Node(node) => self.nodes.prefetch(node),
            Kind::Leaf(_) => {
                self.text.prefetch(self.witness(child) + u64::from(self.active.len));
                self.leaves.prefetch(self.witness(child));
            }
        }
    }

    /// The order of drops is known, so what they need is fetched ahead, one link in each stage.
    #[inline]
    fn prefetch_for_drops(&self, oldest: u64) {
        let Some(last) = self.leaves.get(oldest + 6) else { return };
        self.nodes.prefetch(last.parent);
        let fetch_edge = |node: &Node, leaf: u64| {
            node.edges.prefetch(self.text[leaf + u64::from(node.depth)], &self.tables);
            self.nodes.prefetch(node.parent);
        };
        let parent = &self.nodes[self.leaves[oldest + 4].parent];
        fetch_edge(parent, oldest + 4);
        self.prefetch(parent.edges.sibling_of(Child::leaf(oldest + 4)));
        fetch_edge(&self.nodes[self.nodes[self.leaves[oldest + 2].parent].parent], oldest + 2);
    }
}
