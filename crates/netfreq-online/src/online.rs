//! A window of symbols and the net frequencies in it.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;

use netfreq_core::{Error, Rank, TopK};

use crate::net::NetLeaves;
use crate::repeat::{Repeat, occurrences};
use crate::text::{SYMBOLS, boundary, is_boundary};
use crate::tree::{Point, Tree};

/// Symbols between two checks of the memory limit.
const STEP: usize = 256;

const MOST_FOR_A_SUFFIX: usize = 112;

/// A window of symbols, and the net frequency of every string in it.
///
/// Both ends of the window are edges of documents: an extension over them is unique.
pub struct OnlineNf {
    tree: Tree,
    net: NetLeaves,
    len: usize,
    /// Whether a boundary is due. Until a symbol follows, the window's end does as well.
    has_ended: bool,
    memory_limit: usize,
}

impl OnlineNf {
    /// The largest symbol, 2³¹ - 1. Larger ones need codes, such as a dictionary gives.
    pub const MAX_SYMBOL: u32 = SYMBOLS - 1;

    /// The most symbols in the window, 2³⁰ - 1. The stream may have any length.
    pub const MAX_LEN: usize = (1 << 30) - 1;

    /// An empty window.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system has none.
    pub fn new() -> Result<Self, Error> {
        Self::starting_at(0)
    }

    /// Has tests reach the positions of a long stream.
    #[doc(hidden)]
    pub fn starting_at(position: u64) -> Result<Self, Error> {
        let (tree, net) = (Tree::starting_at(position)?, NetLeaves::default());
        Ok(Self { tree, net, len: 0, has_ended: false, memory_limit: usize::MAX })
    }

    /// Refuses a push that could take it past about this much memory.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.memory_limit = bytes;
    }

    /// Appends a symbol.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] past [`MAX_SYMBOL`](Self::MAX_SYMBOL), [`Error::TooLarge`] past
    /// [`MAX_LEN`](Self::MAX_LEN), [`Error::MemoryLimit`] or [`Error::OutOfMemory`].
    /// No answer changes then.
    pub fn push(&mut self, symbol: u32) -> Result<(), Error> {
        if is_boundary(symbol) {
            return Err(Error::InvalidArgument("an online symbol must be under 2^31"));
        } else if self.len == Self::MAX_LEN {
            return Err(Error::TooLarge("a window holds under 2^30 symbols"));
        }
        if self.has_ended && self.codes().last().is_some_and(|&code| !is_boundary(code)) {
            self.push_code(boundary(self.tree.text.end()))?;
        }
        self.push_code(symbol)?;
        (self.len, self.has_ended) = (self.len + 1, false);
        Ok(())
    }

    /// Ends the document, or leaves a gap in it, which is the same: no string goes across.
    pub fn end_document(&mut self) {
        self.has_ended = true;
    }

    /// Removes the oldest symbol and returns it, unless the window is empty.
    pub fn drop_oldest(&mut self) -> Option<u32> {
        let symbol = *self.codes().first()?;
        self.len -= 1;
        self.drop_code();
        if self.codes().first().is_some_and(|&code| is_boundary(code)) {
            self.drop_code();
        }
        Some(symbol)
    }

    fn push_code(&mut self, code: u32) -> Result<(), Error> {
        let (tree, suffixes) = (&self.tree, self.tree.active.len as usize);
        // The end of a long repeat may give all its suffixes a leaf and a node at once.
        let may_burst = suffixes >= STEP && tree.follow(tree.active, code).is_none();
        if may_burst || tree.text.end().is_multiple_of(STEP as u64) {
            let burst = if may_burst { suffixes * MOST_FOR_A_SUFFIX } else { 0 };
            let (needed, limit) = (self.size_in_bytes() + burst, self.memory_limit);
            if needed > limit {
                return Err(Error::MemoryLimit { needed, limit });
            }
        }
        self.tree.push(code)?;
        self.net.update(&mut self.tree);
        Ok(())
    }

    fn drop_code(&mut self) {
        self.net.forget_oldest(&mut self.tree);
        self.tree.drop_oldest();
        self.net.update(&mut self.tree);
    }

    /// The number of symbols in the window.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The positions of the window in the stream. Each symbol takes one, and so does the end of a
    /// document between two symbols.
    pub fn positions(&self) -> Range<u64> {
        self.tree.text.start()..self.tree.text.end()
    }

    /// What stands at each of the [`positions`](Self::positions): a symbol, or for the end of a
    /// document a number over [`MAX_SYMBOL`](Self::MAX_SYMBOL).
    pub fn codes(&self) -> &[u32] {
        self.tree.text.slice(self.positions())
    }

    /// The memory that it takes.
    pub fn size_in_bytes(&self) -> usize {
        self.tree.size_in_bytes() + self.net.ranking.size_in_bytes()
    }

    /// The net frequency of a string in the window.
    pub fn net_frequency(&self, string: &[u32]) -> usize {
        self.find(string).map_or(0, |point| self.net.net_frequency(&self.tree, point))
    }

    /// How often a string occurs in the window. It takes a step for each occurrence.
    pub fn frequency(&self, string: &[u32]) -> usize {
        self.find(string).map_or(0, |point| occurrences(&self.tree, point).count())
    }

    fn find(&self, string: &[u32]) -> Option<Point> {
        let follow =
            |point, &symbol| self.tree.follow(point, symbol).filter(|_| !is_boundary(symbol));
        string.iter().try_fold(Point::default(), follow).filter(|point| point.len > 0)
    }

    /// Every string with positive net frequency, from the highest down. Equals are in no order.
    pub fn repeats(&self) -> impl Iterator<Item = Repeat<'_>> {
        let (tree, point) = (&self.tree, self.tree.active);
        // The longest repeated suffix has net occurrences that no node counts.
        let nf = self.net.net_frequency(tree, point);
        let mut suffix = (nf > 0).then_some(Repeat { tree, point, nf });
        let nodes = self.net.ranking.order().iter().map(move |&node| Repeat {
            tree,
            point: tree.point_of(node),
            nf: tree.nodes[node].count as usize,
        });
        let mut nodes = nodes.filter(move |repeat| repeat.point != point).peekable();
        std::iter::from_fn(move || {
            let is_higher = |node: &Repeat<'_>| suffix.is_none_or(|suffix| node.nf > suffix.nf);
            nodes.next_if(is_higher).or_else(|| suffix.take())
        })
    }

    /// The `n` strings with the highest net frequency; of equals the longer first, and then in
    /// lexicographic order. It looks at those, and at the equals of the last.
    pub fn top(&self, n: usize) -> Vec<Repeat<'_>> {
        self.top_among(n, |_| true, Ord::cmp)
    }

    /// The same of those that `keeps` accepts, with the lexicographic order of `compare`.
    pub fn top_among(
        &self,
        n: usize,
        keeps: impl FnMut(&Repeat<'_>) -> bool,
        compare: impl Fn(&[u32], &[u32]) -> Ordering,
    ) -> Vec<Repeat<'_>> {
        self.best(n, true, keeps, compare)
    }

    /// The `n` longest of those that `keeps` accepts; equals in the order of `compare`. It looks at
    /// every string with positive net frequency.
    pub fn longest_among(
        &self,
        n: usize,
        keeps: impl FnMut(&Repeat<'_>) -> bool,
        compare: impl Fn(&[u32], &[u32]) -> Ordering,
    ) -> Vec<Repeat<'_>> {
        self.best(n, false, keeps, compare)
    }

    fn best(
        &self,
        n: usize,
        is_by_nf: bool,
        mut keeps: impl FnMut(&Repeat<'_>) -> bool,
        compare: impl Fn(&[u32], &[u32]) -> Ordering,
    ) -> Vec<Repeat<'_>> {
        let rank = |repeat: &Repeat<'_>| {
            Rank::new(if is_by_nf { repeat.nf as u64 } else { 0 }, repeat.len())
        };
        let order = |a: &Repeat<'_>, b: &Repeat<'_>| {
            rank(a).cmp(&rank(b)).then_with(|| compare(a.symbols(), b.symbols()))
        };
        let mut best = TopK::with_order(n, order);
        // The repeats come in order of decreasing net frequency.
        for repeat in self.repeats().take_while(|_| n > 0) {
            match best.cutoff() {
                Some(cutoff) if is_by_nf && repeat.nf < cutoff.nf => break,
                Some(cutoff) if order(&repeat, cutoff).is_ge() => {}
                _ if keeps(&repeat) => best.offer(repeat),
                _ => {}
            }
        }
        best.into_sorted()
    }
}

impl fmt::Debug for OnlineNf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("OnlineNf").field("len", &self.len))
            .field("positions", &self.positions())
            .finish_non_exhaustive()
    }
}
