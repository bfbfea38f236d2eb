//! Keeps the best `k` items of a stream. Every ranking of rows uses this.

use std::cmp::{Ordering, Reverse};

/// The place of a row in a ranking: a higher measure comes first, and then a longer string.
///
/// Rows of equal rank are in lexicographic order, which each caller knows in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    measure: Reverse<u64>,
    len: Reverse<usize>,
}

impl Rank {
    /// The rank of a string of `len` symbols.
    #[inline]
    pub fn new(measure: u64, len: usize) -> Self {
        Self { measure: Reverse(measure), len: Reverse(len) }
    }

    /// The value that is ranked by.
    #[inline]
    pub fn measure(self) -> u64 {
        self.measure.0
    }

    /// The length of the string.
    #[inline]
    pub fn string_len(self) -> usize {
        self.len.0
    }
}

/// The `k` items that come first in `order`, among those offered so far.
///
/// Items are appended to a vector, which is cut back to the best `k` whenever it has grown by a
/// sixteenth. That takes constant amortized time for each item.
#[derive(Debug)]
pub struct TopK<T, F = fn(&T, &T) -> Ordering> {
    k: usize,
    items: Vec<T>,
    order: F,
    /// Whether `items[k - 1]` is known to come after `k - 1` other items.
    has_cutoff: bool,
}

impl<T: Ord> TopK<T> {
    /// Keeps the `k` least items.
    pub fn new(k: usize) -> Self {
        Self::with_order(k, T::cmp)
    }

    /// The most memory that `k` items take while they are being chosen.
    pub fn size_for(k: usize) -> usize {
        capacity(k).saturating_mul(size_of::<T>())
    }
}

fn capacity(k: usize) -> usize {
    k.saturating_add(k / 16 + 16)
}

impl<T, F: Fn(&T, &T) -> Ordering> TopK<T, F> {
    /// Keeps the `k` items that come first in `order`.
    pub fn with_order(k: usize, order: F) -> Self {
        Self { k, items: Vec::new(), order, has_cutoff: false }
    }

    /// An item that a new one must beat to be kept. After [`trim`](Self::trim) it is exactly the
    /// `k`-th best, if there are so many.
    #[inline]
    pub fn cutoff(&self) -> Option<&T> {
        self.has_cutoff.then(|| &self.items[self.k - 1])
    }

    /// Keeps `item` if it may be among the best.
    #[inline]
    pub fn offer(&mut self, item: T) {
        if self.k == 0 || self.cutoff().is_some_and(|last| (self.order)(&item, last).is_ge()) {
            return;
        }
        self.items.push(item);
        if self.items.len() >= capacity(self.k) {
            self.trim();
        }
    }

    /// Drops all items but the best `k`, and returns those in no particular order.
    pub fn trim(&mut self) -> &[T] {
        if self.k > 0 && self.items.len() >= self.k {
            self.items.select_nth_unstable_by(self.k - 1, &self.order);
            self.items.truncate(self.k);
            self.has_cutoff = true;
        }
        &self.items
    }

    /// The best items, in order.
    pub fn into_sorted(mut self) -> Vec<T> {
        self.trim();
        self.items.sort_unstable_by(&self.order);
        self.items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_sorting_everything() {
        let mut rng = fastrand::Rng::with_seed(1);
        for k in [0, 1, 7, 200, 1000, usize::MAX] {
            let mut all = Vec::from_iter((0..1000).map(|_| rng.u16(..500)));
            let mut best = TopK::new(k);
            all.iter().for_each(|&item| best.offer(item));
            all.sort_unstable();
            best.trim();
            assert_eq!(best.cutoff(), all.get(k.wrapping_sub(1)));
            all.truncate(k);
            assert_eq!(best.into_sorted(), all);
        }
    }
}
