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

use netfreq_core::prefetch;

use crate::edges::{Child, Edges, Kind, NodeId, ROOT};
use crate::queue::Queue;
use crate::text::Short;

/// A string that two different symbols follow.
#[derive(Clone, Debug, Default)]
#[repr(align(64))]
struct Node {
    edges: Edges,
    /// The length of the string.
    depth: u32,
    /// A leaf below it, where the string can be read.
    witness: Short,
    parent: NodeId,
    /// The string without its first symbol.
    link: NodeId,
    /// Whether its parent is yet to hear of a newer witness.
    has_credit: bool,
}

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

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(crate) text: Queue<u32>,
    /// By the position of the suffix. They end where the longest repeated suffix starts.
    pub(crate) leaves: Queue<Leaf>,
    /// The leaves that have got another parent or predecessor, or are new. Its owner empties it.
    pub(crate) changed: Vec<u64>,
    /// The longest repeated suffix.
    pub(crate) active: Point,
    /// The deepest node that is a prefix of that.
    active_node: NodeId,
    nodes: Vec<Node>,
    free_nodes: Vec<NodeId>,
    edge_bytes: usize,
}

impl Tree {
    pub(crate) fn starting_at(start: u64) -> Self {
        Self {
            text: Queue::starting_at(start),
            leaves: Queue::starting_at(start),
            changed: Vec::new(),
            active: Point::default(),
            active_node: ROOT,
            nodes: vec![Node::default()],
            free_nodes: Vec::new(),
            edge_bytes: 0,
        }
    }

    /// Gives a leaf to each repeated suffix that `symbol` has not followed before.
    pub(crate) fn push(&mut self, symbol: u32) {
        self.text.push(symbol);
        // The node of the step before, if it is new. Its link is the node of this step.
        let mut unlinked = None;
        loop {
            prefetch(&self.nodes, self.node(self.active_node).link as usize);
            let next = self.follow(self.active, symbol);
            let is_split = next.is_none() && self.node_at(self.active).is_none();
            let node = if is_split { self.split_at_active() } else { self.active_node };
            if let Some(longer) = std::mem::replace(&mut unlinked, is_split.then_some(node)) {
                self.node_mut(longer).link = node;
            }
            if let Some(next) = next {
                self.active = next;
                self.active_node = self.node_at(next).unwrap_or(self.active_node);
                return;
            }
            let leaf = self.add_leaf(node);
            self.change_edges(node, |edges| edges.insert(symbol, leaf));
            if self.active.len == 0 {
                return;
            }
            self.shorten_active();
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
            self.node_mut(parent).edges.redirect(symbol, leaf);
            self.shorten_active();
        } else {
            self.change_edges(parent, |edges| edges.remove(symbol));
            if let Some(child) = self.node(parent).edges.only().filter(|_| parent != ROOT) {
                self.dissolve(parent, child);
            }
        }
        self.text.pop();
        self.leaves.pop();
        self.changed.push(oldest + 1);
    }

    /// The point one symbol further down, if that string occurs.
    #[inline]
    pub(crate) fn follow(&self, from: Point, symbol: u32) -> Option<Point> {
        let below = match self.node_at(from) {
            Some(node) => self.node(node).edges.get(symbol),
            None => (self.symbol_after(from) == Some(symbol)).then_some(from.below),
        };
        below.map(|below| Point { below, len: from.len + 1 })
    }

    /// The node that a point is at, unless it is inside an edge.
    #[inline]
    pub(crate) fn node_at(&self, point: Point) -> Option<NodeId> {
        match point.below.kind() {
            Kind::Node(node) if self.node(node).depth == point.len => Some(node),
            _ => None,
        }
    }

    pub(crate) fn point_of(&self, node: NodeId) -> Point {
        Point { below: Child::node(node), len: self.node(node).depth }
    }

    /// The position of a leaf at or below `child`, which is not the root.
    #[inline]
    pub(crate) fn witness(&self, child: Child) -> u64 {
        let short = match child.kind() {
            Kind::Node(node) => self.node(node).witness,
            Kind::Leaf(short) => short,
        };
        short.expand(self.text.start())
    }

    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = Child> {
        self.node(node).edges.children()
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        let nodes = size_of_val(&self.nodes[..]) + size_of_val(&self.free_nodes[..]);
        let changed = self.changed.capacity() * size_of::<u64>();
        self.text.size_in_bytes() + self.leaves.size_in_bytes() + nodes + changed + self.edge_bytes
    }

    /// The next symbol of the edge that a point is on. `None` at the end of a leaf.
    fn symbol_after(&self, point: Point) -> Option<u32> {
        self.text.get(self.witness(point.below) + u64::from(point.len)).copied()
    }

    /// Takes the first symbol off the active point, whose suffix has just got a leaf.
    fn shorten_active(&mut self) {
        let (suffix, len) = (self.leaves.end(), self.active.len - 1);
        let mut node = self.node(self.active_node).link;
        let below = loop {
            let Node { edges, depth, .. } = self.node(node);
            if *depth == len {
                break Child::node(node);
            }
            // The string occurs, so only the first symbol of each edge is looked at.
            let child = edges.get(self.text[suffix + u64::from(*depth)]).expect("it repeats");
            match child.kind() {
                Kind::Node(deeper) if self.node(deeper).depth <= len => node = deeper,
                _ => break child,
            }
        };
        (self.active, self.active_node) = (Point { below, len }, node);
    }

    /// Puts a node where the active point is inside an edge.
    fn split_at_active(&mut self) -> NodeId {
        let (Point { below, len }, parent, suffix) =
            (self.active, self.active_node, self.leaves.end());
        let mut new = Node { depth: len, witness: Short::of(suffix), parent, ..Node::default() };
        new.edges.insert(self.symbol_after(self.active).expect("it occurs earlier"), below);
        let node = self.free_nodes.pop().unwrap_or(self.nodes.len() as NodeId);
        match self.nodes.get_mut(node as usize) {
            Some(free) => *free = new,
            None => self.nodes.push(new),
        }
        let symbol = self.text[suffix + u64::from(self.node(parent).depth)];
        self.node_mut(parent).edges.redirect(symbol, Child::node(node));
        self.set_parent(below, node);
        node
    }

    /// Takes out a node that the loss of the oldest leaf has left with one `child`.
    fn dissolve(&mut self, node: NodeId, child: Child) {
        let Node { parent, has_credit, .. } = *self.node(node);
        let symbol = self.text[self.text.start() + u64::from(self.node(parent).depth)];
        self.node_mut(parent).edges.redirect(symbol, child);
        self.set_parent(child, parent);
        if has_credit {
            self.renew_witnesses(parent, self.witness(Child::node(node)));
        }
        if self.active.below == Child::node(node) {
            self.active.below = child;
        }
        if self.active_node == node {
            self.active_node = parent;
        }
        self.free_nodes.push(node);
    }

    /// Makes the leaf of the active point's suffix, for the caller to lead an edge to.
    fn add_leaf(&mut self, parent: NodeId) -> Child {
        let suffix = self.leaves.end();
        self.leaves.push(Leaf { parent, parent_depth: self.node(parent).depth, counted_in: ROOT });
        self.changed.push(suffix);
        self.renew_witnesses(parent, suffix);
        Child::leaf(suffix)
    }

    /// Fiala and Greene's credits: a node passes every second renewal on to its parent. That keeps
    /// all witnesses in the window, in amortised constant time.
    fn renew_witnesses(&mut self, mut node: NodeId, mut witness: u64) {
        while node != ROOT {
            witness = witness.max(self.witness(Child::node(node)));
            let renewed = self.node_mut(node);
            renewed.witness = Short::of(witness);
            renewed.has_credit = !renewed.has_credit;
            if renewed.has_credit {
                return;
            }
            node = renewed.parent;
        }
    }

    fn set_parent(&mut self, child: Child, parent: NodeId) {
        match child.kind() {
            Kind::Node(node) => self.node_mut(node).parent = parent,
            Kind::Leaf(_) => {
                let (position, parent_depth) = (self.witness(child), self.node(parent).depth);
                let leaf = &mut self.leaves[position];
                (leaf.parent, leaf.parent_depth) = (parent, parent_depth);
                self.changed.extend([position, position + 1]);
            }
        }
    }

    fn change_edges(&mut self, node: NodeId, change: impl FnOnce(&mut Edges)) {
        let edges = &mut self.nodes[node as usize].edges;
        self.edge_bytes -= edges.heap_bytes();
        change(edges);
        self.edge_bytes += edges.heap_bytes();
    }

    /// The order of drops is known, so their nodes can be fetched ahead.
    fn prefetch_for_drops(&self, oldest: u64) {
        if let Some(later) = self.leaves.get(oldest + 8) {
            prefetch(&self.nodes, later.parent as usize);
            prefetch(&self.nodes, self.node(self.leaves[oldest + 4].parent).parent as usize);
        }
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    fn node_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node as usize]
    }
}
