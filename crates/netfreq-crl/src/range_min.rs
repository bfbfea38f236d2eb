//! Range-minimum queries in constant time.

use std::fmt;
use std::ops::Range;

use rayon::prelude::*;

/// Values in a block, and blocks in a superblock. Scanning a block reads two or three cache lines,
/// which is cheaper than a lookup in a table beside it.
const BLOCK: usize = 32;

/// Finds the least value in any range of a sequence, in constant time.
///
/// The values are in any `V` that gives a slice: a `Vec`, a borrowed slice, `Pages`. On top of them
/// it keeps the minimum of each 32 and each 1,024 values, and over the latter a sparse table (Bender
/// and Farach-Colton, LATIN 2000): under 0.4 bytes for each 32-bit value.
#[derive(Clone)]
pub struct RangeMin<T, V = Vec<T>> {
    values: V,
    blocks: Vec<T>,
    superblocks: Vec<T>,
    /// `table[k][i]` is the first least of the `2^k` superblocks from `i`.
    table: Vec<Vec<usize>>,
}

/// The least value of a part of a query, and an index at or shortly before its first place.
#[derive(Clone, Copy)]
struct Least<T> {
    value: T,
    from: usize,
}

impl<T: Copy + Ord + Send + Sync, V: AsRef<[T]>> RangeMin<T, V> {
    /// Prepares `values`, on the threads of the current `rayon` pool.
    pub fn new(values: V) -> Self {
        let minima =
            |level: &[T]| -> Vec<T> { level.par_chunks_exact(BLOCK).map(min_of).collect() };
        let blocks = minima(values.as_ref());
        let superblocks = minima(&blocks);
        let mut table = vec![(0..superblocks.len()).collect::<Vec<_>>()];
        for half in (0..).map(|k| 1 << k).take_while(|half| 2 * half <= superblocks.len()) {
            let row = &table[table.len() - 1];
            let pairs = row.iter().zip(&row[half..]);
            table.push(pairs.map(|(&a, &b)| first_least(&superblocks, a, b)).collect());
        }
        Self { values, blocks, superblocks, table }
    }

    /// The values.
    #[inline]
    pub fn values(&self) -> &[T] {
        self.values.as_ref()
    }

    /// The memory that the structure takes on top of its values.
    pub fn size_in_bytes(&self) -> usize {
        let table: usize = self.table.iter().map(|row| size_of_val(&row[..])).sum();
        table + size_of_val(&self.blocks[..]) + size_of_val(&self.superblocks[..])
    }

    /// The least value in `range`. It is a little faster than [`argmin`](Self::argmin).
    ///
    /// # Panics
    /// If the range is empty or out of bounds.
    #[inline]
    pub fn min(&self, range: Range<usize>) -> T {
        self.among_values(range).value
    }

    /// The index of the first least value in `range`.
    ///
    /// # Panics
    /// If the range is empty or out of bounds.
    #[inline]
    pub fn argmin(&self, range: Range<usize>) -> usize {
        locate(self.values(), self.among_values(range))
    }

    /// Like [`argmin`](Self::argmin), if the least value is under `bound`.
    #[inline]
    pub(crate) fn argmin_under(&self, range: Range<usize>, bound: T) -> Option<usize> {
        let least = self.among_values(range);
        (least.value < bound).then(|| locate(self.values(), least))
    }

    #[inline]
    fn among_values(&self, range: Range<usize>) -> Least<T> {
        assert!(!range.is_empty() && range.end <= self.values().len(), "no values in {range:?}");
        least_in(self.values(), range, |blocks| {
            let least = least_in(&self.blocks, blocks, |whole| self.among_superblocks(whole));
            (least.value, locate(&self.blocks, least))
        })
    }

    #[inline]
    fn among_superblocks(&self, range: Range<usize>) -> (T, usize) {
        let k = range.len().ilog2() as usize;
        let row = &self.table[k];
        let index = first_least(&self.superblocks, row[range.start], row[range.end - (1 << k)]);
        (self.superblocks[index], index)
    }
}

/// Scans the ragged ends of `range`, and asks `coarse` for the first least of the blocks between.
#[inline]
fn least_in<T: Copy + Ord>(
    level: &[T],
    range: Range<usize>,
    coarse: impl FnOnce(Range<usize>) -> (T, usize),
) -> Least<T> {
    let scan = |part: Range<usize>| Least { from: part.start, value: min_of(&level[part]) };
    let whole = range.start / BLOCK + 1..(range.end - 1) / BLOCK;
    if whole.is_empty() {
        return scan(range);
    }
    let (head, tail) = (scan(range.start..whole.start * BLOCK), scan(whole.end * BLOCK..range.end));
    let (value, block) = coarse(whole);
    let lesser = |a: Least<T>, b: Least<T>| if b.value < a.value { b } else { a };
    lesser(lesser(head, Least { value, from: block * BLOCK }), tail)
}

#[inline]
fn min_of<T: Copy + Ord>(values: &[T]) -> T {
    values.iter().fold(values[0], |least, &value| least.min(value))
}

#[inline]
fn locate<T: Copy + Ord>(level: &[T], least: Least<T>) -> usize {
    least.from + level[least.from..].iter().take_while(|&&value| value != least.value).count()
}

#[inline]
fn first_least<T: Ord>(values: &[T], first: usize, second: usize) -> usize {
    if values[second] < values[first] { second } else { first }
}

impl<T, V: AsRef<[T]>> fmt::Debug for RangeMin<T, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RangeMin").field("len", &self.values.as_ref().len()).finish()
    }
}
