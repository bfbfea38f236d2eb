//! The tasks of ALL-NF on arrays that are already built.

use std::ops::Range;

use netfreq_augment::AugmentedSuffixArray;
use netfreq_core::{Corpus, Occurrences, Position, Row, RowFilter, Symbol, parallel};

use super::intervals::Intervals;
use super::multiset::{Counter, Multiset};
use super::ranked_row::RankedRow;
use super::ranks::pieces;
use super::{hash, stack};

/// One of the paper's ALL-NF algorithms.
///
/// Suffixes with different first symbols are independent, so [`extract`](Self::extract) and
/// [`report`](Self::report) work on up to 256 pieces on the threads of the current `rayon` pool.
/// They count in the text as it is: only [`AllNf`](crate::AllNf) makes one row of two strands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AllMethod {
    /// Algorithm 2, which counts the string of each net occurrence in a hash table. Every task
    /// takes `O(n + L)` expected time.
    Hash,
    /// Algorithm 3, which traverses the LCP intervals with a stack. It reports in `O(n)` time, and
    /// extracts in `O(n + N)` expected time.
    Stack,
}

impl AllMethod {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Hash, Self::Stack];

    /// The lower-case name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hash => "hash",
            Self::Stack => "stack",
        }
    }

    /// ALL-NF-EXTRACT: the multiset of the strings with positive net frequency.
    pub fn extract<S: Symbol, P: Position>(
        self,
        arrays: &AugmentedSuffixArray<S, P>,
    ) -> Multiset<'_, S, P> {
        let symbols = arrays.text().symbols();
        let table_of = |piece: Range<usize>| match self {
            Self::Hash => hash::count(arrays, piece),
            Self::Stack => {
                let mut counter = Counter::new(symbols, arrays.corpus().strands());
                stack::traverse(arrays, piece, |found| {
                    counter.add(found.first_occurrence(), found.ranks.start, found.starts.len());
                });
                counter
            }
        };
        let first_symbol =
            |piece: &Range<usize>| symbols[arrays.suffixes()[piece.start].to_usize()];
        let tables = parallel::map(pieces(arrays), |piece| (first_symbol(&piece), table_of(piece)));
        Multiset { tables: tables.into_iter().collect() }
    }

    /// ALL-NF-REPORT: calls `add` with each string's first net occurrence and its net frequency.
    ///
    /// Each piece has an accumulator of its own. They come back in the order of their strings;
    /// inside a piece the order is that of [`for_each_row`](Self::for_each_row).
    pub fn report<S: Symbol, P: Position, T: Default + Send>(
        self,
        arrays: &AugmentedSuffixArray<S, P>,
        add: impl Fn(&mut T, Range<usize>, usize) + Sync,
    ) -> Vec<T> {
        let report = |piece| {
            let mut total = T::default();
            self.report_piece(arrays, piece, |occurrence, nf| add(&mut total, occurrence, nf));
            total
        };
        parallel::map(pieces(arrays), report)
    }

    /// Streams the rows on the calling thread, in the algorithm's own order: none in particular
    /// for `Hash`, and for `Stack` lexicographic, except that a string follows its extensions.
    pub fn for_each_row<S: Symbol, P: Position>(
        self,
        arrays: &AugmentedSuffixArray<S, P>,
        mut sink: impl FnMut(Row),
    ) {
        for piece in pieces(arrays) {
            self.rank_piece(arrays, piece, |ranked| sink(ranked.row()));
        }
    }

    pub(super) fn report_piece<S: Symbol, P: Position>(
        self,
        arrays: &AugmentedSuffixArray<S, P>,
        piece: Range<usize>,
        mut sink: impl FnMut(Range<usize>, usize),
    ) {
        match self {
            Self::Hash => (hash::count(arrays, piece).entries())
                .for_each(|entry| sink(entry.occurrence(), entry.nf.to_usize())),
            Self::Stack => stack::traverse(arrays, piece, |found| {
                sink(found.first_occurrence(), found.starts.len());
            }),
        }
    }

    pub(super) fn rank_piece<S: Symbol, P: Position>(
        self,
        arrays: &AugmentedSuffixArray<S, P>,
        piece: Range<usize>,
        mut sink: impl FnMut(RankedRow<P>),
    ) {
        match self {
            Self::Hash => {
                let intervals = Intervals::new(arrays.lcp(), piece.clone());
                for entry in hash::count(arrays, piece).entries() {
                    let len = P::from_usize(entry.occurrence().len());
                    let ranks = intervals.around(entry.rank.to_usize(), len);
                    sink(RankedRow::new(ranks, entry.occurrence(), entry.nf.to_usize()));
                }
            }
            Self::Stack => stack::traverse(arrays, piece, |found| {
                let occurrence = found.first_occurrence();
                sink(RankedRow::new(found.ranks, occurrence, found.starts.len()));
            }),
        }
    }

    /// Adds the net occurrences of the strings that `filter` keeps to `set`.
    pub(super) fn mark_piece<S: Symbol, P: Position>(
        self,
        arrays: &AugmentedSuffixArray<S, P>,
        piece: Range<usize>,
        filter: RowFilter,
        set: &Occurrences,
    ) {
        let corpus = arrays.corpus();
        let is_kept = |row| select(corpus, filter, &row).is_some();
        match self {
            Self::Hash => {
                let (symbols, counter) =
                    (arrays.text().symbols(), hash::count(arrays, piece.clone()));
                let intervals =
                    filter.needs_freq().then(|| Intervals::new(arrays.lcp(), piece.clone()));
                hash::for_each_net(arrays, piece, |rank, occurrence| {
                    let (len, nf) = (occurrence.len(), counter.get(&symbols[occurrence.clone()]));
                    let freq = intervals
                        .as_ref()
                        .map_or(0, |all| all.around(rank, P::from_usize(len)).len());
                    if is_kept(Row::new(occurrence.start, len, nf, freq)) {
                        set.insert(corpus.on_given_strand(occurrence));
                    }
                });
            }
            Self::Stack => stack::traverse(arrays, piece, |found| {
                let (len, starts) = (found.len, found.starts.iter().map(|start| start.to_usize()));
                if is_kept(Row::new(
                    found.starts[0].to_usize(),
                    len,
                    starts.len(),
                    found.ranks.len(),
                )) {
                    starts.for_each(|start| set.insert(corpus.on_given_strand(start..start + len)));
                }
            }),
        }
    }
}

/// What a row of the text becomes in the result, if it is selected.
#[inline]
pub(super) fn select(corpus: &Corpus, filter: RowFilter, row: &Row) -> Option<Row> {
    match corpus.strands() {
        Some(strands) => strands.fold(row, filter),
        None => filter.accepts(row).then_some(*row),
    }
}
