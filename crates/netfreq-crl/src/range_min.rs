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

    /// The range from the last value under `bound` at or before `index` (or from 0), up to the first
    /// such value after `index` (or to the end). It takes logarithmic time.
    ///
    /// In an LCP array, these are the ranks whose suffixes share `bound` symbols with that of `index`.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    pub fn interval_around(&self, index: usize, bound: T) -> Range<usize> {
        let is_high = |level: usize, first: usize| {
            self.table[level].get(first).is_some_and(|&least| self.superblocks[least] >= bound)
        };
        let levels = || (0..self.table.len()).rev();
        let skip_forwards = |start: usize| {
            levels()
                .fold(start, |at, level| if is_high(level, at) { at + (1 << level) } else { at })
        };
        let skip_backwards = |end: usize| {
            levels().fold(end, |at, level| match at.checked_sub(1 << level) {
                Some(first) if is_high(level, first) => first,
                _ => at,
            })
        };
        let after_start = high_before(self.values(), index + 1, bound, |end| {
            high_before(&self.blocks, end, bound, skip_backwards)
        });
        let end = high_from(self.values(), index + 1, bound, |start| {
            high_from(&self.blocks, start, bound, skip_forwards)
        });
        after_start.saturating_sub(1)..end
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

/// Where the values of at least `bound` from `start` on end. `coarse` answers the same for blocks.
#[inline]
fn high_from<T: Ord>(
    level: &[T],
    start: usize,
    bound: T,
    coarse: impl FnOnce(usize) -> usize,
) -> usize {
    let count_high = |values: &[T]| values.iter().take_while(|&value| *value >= bound).count();
    let block_end = (start / BLOCK + 1) * BLOCK;
    let end = start + count_high(&level[start..block_end.min(level.len())]);
    if end < block_end {
        return end;
    }
    let from = coarse(block_end / BLOCK) * BLOCK;
    from + count_high(&level[from..])
}

/// Where the values of at least `bound` up to `end` start. `coarse` answers the same for blocks.
#[inline]
fn high_before<T: Ord>(
    level: &[T],
    end: usize,
    bound: T,
    coarse: impl FnOnce(usize) -> usize,
) -> usize {
    let count_high =
        |values: &[T]| values.iter().rev().take_while(|&value| *value >= bound).count();
    let block_start = end / BLOCK * BLOCK;
    let start = end - count_high(&level[block_start..end]);
    if start > block_start {
        return start;
    }
    let until = coarse(block_start / BLOCK) * BLOCK;
    until - count_high(&level[..until])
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
