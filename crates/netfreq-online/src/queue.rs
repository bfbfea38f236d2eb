//! Items by their position in an endless sequence.

use std::ops::{Index, IndexMut, Range};

use netfreq_core::prefetch;

/// A queue in one piece of memory, whose items keep their positions when older ones leave.
#[derive(Debug)]
pub(crate) struct Queue<T> {
    items: Vec<T>,
    /// The position of `items[0]`, which may have left.
    base: u64,
    start: u64,
}

impl<T: Copy> Queue<T> {
    pub(crate) fn starting_at(start: u64) -> Self {
        Self { items: Vec::new(), base: start, start }
    }

    pub(crate) fn start(&self) -> u64 {
        self.start
    }

    pub(crate) fn end(&self) -> u64 {
        self.base + self.items.len() as u64
    }

    pub(crate) fn get(&self, position: u64) -> Option<&T> {
        self.items.get(self.index_of(position))
    }

    pub(crate) fn prefetch(&self, position: u64) {
        prefetch(&self.items, self.index_of(position));
    }

    pub(crate) fn slice(&self, range: Range<u64>) -> &[T] {
        &self.items[self.index_of(range.start)..self.index_of(range.end)]
    }

    pub(crate) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    pub(crate) fn pop(&mut self) {
        self.start += 1;
        let gone = self.index_of(self.start);
        if gone > self.items.len() / 4 {
            self.items.drain(..gone);
            self.base = self.start;
        }
    }

    /// With the room of those that have left, which a queue that slides reaches.
    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.items[..])
            .max((self.end() - self.start) as usize * size_of::<T>() / 3 * 4)
    }

    fn index_of(&self, position: u64) -> usize {
        debug_assert!(position >= self.start, "position {position} has left");
        (position - self.base) as usize
    }
}

impl<T: Copy> Index<u64> for Queue<T> {
    type Output = T;

    fn index(&self, position: u64) -> &T {
        &self.items[self.index_of(position)]
    }
}

impl<T: Copy> IndexMut<u64> for Queue<T> {
    fn index_mut(&mut self, position: u64) -> &mut T {
        let index = self.index_of(position);
        &mut self.items[index]
    }
}
