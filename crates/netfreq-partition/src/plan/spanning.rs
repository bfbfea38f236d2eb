//! Strings that span buckets: those shorter than a gram, and the nodes of the trie.
//!
//! Their rows precede the buckets that they span, so they are decided first, from the counts.
//! An occurrence can be net only if its left extension is unique, which leaves few candidates.

use std::ops::RangeInclusive;

use foldhash::HashMap;
use netfreq_core::{Error, Occurrences, Row, Symbol};
use rayon::prelude::*;

use super::census::Census;
use super::grams::Grams;
use super::sightings::Sightings;
use super::trie::{Node, Walk};
use super::{Plan, Route};
use crate::kernel::Kernel;
use crate::parallel;

/// What the counting pass found out, over all chunks.
#[derive(Debug, Default)]
pub(super) struct Totals {
    /// The grams that occur, in order, each with the number of positions that have a smaller one.
    /// The last is a sentinel.
    pub(super) grams: Vec<(u32, usize)>,
    /// For each node, how many suffixes leave the trie at an earlier one; then all that do.
    exits_before: Vec<usize>,
    nexts: Sightings,
    /// The positions after a gram that occurs once.
    after_single_grams: Vec<usize>,
    /// The suffixes whose left symbol no other suffix under their deepest node has.
    single_lefts: Vec<usize>,
}

impl Totals {
    pub(super) fn new(
        censuses: &mut [Census],
        grams: Grams,
        roots: &[(u32, usize)],
        nodes: &[Node],
    ) -> Self {
        let mut totals = Self::default();
        let mut firsts: Vec<_> = roots.iter().map(|&(gram, _)| (gram, 0)).collect();
        let mut lefts = Sightings::default();
        for census in &mut *censuses {
            firsts.append(&mut std::mem::take(&mut census.firsts));
            totals.nexts.merge(std::mem::take(&mut census.nexts));
            lefts.merge(std::mem::take(&mut census.lefts));
        }
        firsts.par_sort_unstable();
        firsts.dedup_by_key(|&mut (gram, _)| gram);

        let mut before = 0;
        for (gram, position) in firsts {
            let count: usize = censuses.iter().map(|census| census.count_of(gram) as usize).sum();
            if count == 1 && grams.symbols_in(gram) > 1 {
                totals.after_single_grams.push(position + 1);
            }
            totals.grams.push((gram, before));
            before += count;
        }
        totals.grams.push((u32::MAX, before));

        totals.exits_before.push(0);
        for node in 0..nodes.len() {
            let exits: usize =
                censuses.iter().map(|census| census.exit_counts[node] as usize).sum();
            totals.exits_before.push(totals.exits_before[node] + exits);
        }

        // A subtree is a range of nodes, so the next pair shows whether the symbol recurs in it.
        let lefts = lefts.into_sorted();
        for (index, &(symbol, node, only)) in lefts.iter().enumerate() {
            let subtree_end = nodes[node as usize].subtree_end;
            let recurs = |next: &(u32, u32, _)| next.0 == symbol && (next.1 as usize) < subtree_end;
            totals.single_lefts.extend(only.filter(|_| !lefts.get(index + 1).is_some_and(recurs)));
        }
        totals
    }

    fn count(&self, grams: RangeInclusive<u32>) -> usize {
        let start = self.grams.partition_point(|(gram, _)| gram < grams.start());
        let end = self.grams.partition_point(|(gram, _)| gram <= grams.end());
        self.grams[end].1 - self.grams[start].1
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let lists = [&self.exits_before, &self.after_single_grams, &self.single_lefts];
        let lists: usize = lists.map(|list| size_of_val(&list[..])).iter().sum();
        size_of_val(&self.grams[..]) + self.nexts.peak_bytes() + lists
    }
}

/// Names a spanning string. Those before one bucket are in lexicographic order by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Name {
    /// By its least gram.
    Short(u32),
    Node(usize),
}

type Found = HashMap<Name, Row>;

fn add(found: &mut Found, name: Name, row: Row) {
    let sum = |old: &mut Row| {
        *old = Row::new(old.start().min(row.start()), row.len(), old.nf() + row.nf(), row.freq());
    };
    found.entry(name).and_modify(sum).or_insert(row);
}

/// Candidates that a thread takes at a time.
const PIECE: usize = 1 << 16;

/// Gives the net occurrences in one piece of the candidates to a visitor.
type Search<'a> = dyn Fn(usize, &mut dyn FnMut(Name, Row)) + Sync + 'a;

fn sum_by_string(pieces: usize, search: &Search<'_>) -> Found {
    let add_piece = |mut found, piece| {
        search(piece, &mut |name, row| add(&mut found, name, row));
        found
    };
    (0..pieces).into_par_iter().fold(Found::default, add_piece).reduce(
        Found::default,
        |mut a, b| {
            b.into_iter().for_each(|(name, row)| add(&mut a, name, row));
            a
        },
    )
}

fn in_order(found: Found, first_bucket: &dyn Fn(Name) -> usize) -> Vec<(usize, Row)> {
    let mut rows: Vec<_> =
        found.into_iter().map(|(name, row)| (first_bucket(name), name, row)).collect();
    rows.sort_unstable_by_key(|&(bucket, name, _)| (bucket, name));
    rows.into_iter().map(|(bucket, _, row)| (bucket, row)).collect()
}

impl<S: Symbol, K: Kernel> Plan<'_, S, K> {
    /// The spanning rows that are `admitted`, in order, each with the bucket that it precedes.
    /// Their net occurrences are added to `occurrences`.
    pub(crate) fn spanning_rows(
        &self,
        admitted: impl Fn(&Row) -> Result<bool, Error>,
        occurrences: Option<&Occurrences>,
    ) -> Result<Vec<(usize, Row)>, Error> {
        let nothing_spans = self.grams.len <= 1 && self.trie.nodes.is_empty();
        let pieces = if nothing_spans { 0 } else { self.view.len.div_ceil(PIECE) };
        let mut kept = Found::default();
        for (name, row) in sum_by_string(pieces, &|piece, visit| self.search(piece, visit)) {
            kept.extend(admitted(&row)?.then_some((name, row)));
        }
        if let Some(occurrences) = occurrences {
            parallel::map((0..pieces).collect(), &|piece| {
                self.search(piece, &mut |name, row| {
                    if kept.contains_key(&name) {
                        occurrences.insert(row.range());
                    }
                });
            });
        }
        Ok(in_order(kept, &|name| match name {
            Name::Short(gram) => self.first_bucket_from(gram),
            Name::Node(node) => self.node_buckets[node],
        }))
    }

    /// Visits each net occurrence, as a row of its own, in one piece of each list of candidates.
    fn search(&self, piece: usize, visit: &mut dyn FnMut(Name, Row)) {
        let starts = self.segment_starts(piece * PIECE, self.view.len.min((piece + 1) * PIECE));
        let at_starts =
            starts.filter_map(|start| self.short_repeat(start).or_else(|| self.node_repeat(start)));

        let Totals { after_single_grams, single_lefts, .. } = &self.totals;
        let [short, nodes] = [after_single_grams, single_lefts]
            .map(|list| list.iter().skip(piece * PIECE).take(PIECE));
        let short = short.filter_map(|&position| {
            let (name, row) = self.short_repeat(position)?;
            let extension =
                self.grams.sharing(self.grams.at(&self.view, position - 1), row.len() + 1);
            (self.totals.count(extension) == 1).then_some((name, row))
        });
        let nodes = nodes.filter_map(|&position| self.node_repeat(position));
        at_starts.chain(short).chain(nodes).for_each(|(name, row)| visit(name, row));
    }

    /// The positions of the symbols that follow a boundary at `from..to`.
    fn segment_starts(&self, mut from: usize, to: usize) -> impl Iterator<Item = usize> {
        let after_boundaries = std::iter::from_fn(move || {
            from += self.view.kernel.vectorize(
                #[inline(always)]
                || self.view.common_prefix(from, from, to.saturating_sub(from)),
            );
            from += 1;
            (from <= to).then_some(from)
        });
        after_boundaries.filter(|&position| self.view.text[position] != S::BOUNDARY)
    }

    /// The longest repeated prefix of a suffix, if that is shorter than a gram.
    fn short_repeat(&self, position: usize) -> Option<(Name, Row)> {
        let gram = self.grams.at(&self.view, position);
        if !matches!(self.route(gram), Route::Nowhere) {
            return None;
        }
        (1..=self.grams.symbols_in(gram)).rev().find_map(|len| {
            let sharing = self.grams.sharing(gram, len);
            let (name, freq) = (Name::Short(*sharing.start()), self.totals.count(sharing));
            (freq >= 2).then_some((name, Row::new(position, len, 1, freq)))
        })
    }

    /// The longest repeated prefix of a suffix, if that is a node of the trie.
    fn node_repeat(&self, position: usize) -> Option<(Name, Row)> {
        let Route::Trie(root) = self.route(self.grams.at(&self.view, position)) else {
            return None;
        };
        let walk = self.trie.descend(&self.view, Walk::new(position, root));
        let (index, next) = (walk.node(), self.trie.next_symbol(self.view.text, walk));
        let Node { depth, subtree_end, .. } = self.trie.nodes[index];
        let ends_here = next == S::BOUNDARY || self.totals.nexts.is_single(index, next.to_usize());
        let freq = self.totals.exits_before[subtree_end] - self.totals.exits_before[index];
        (ends_here && depth > 0).then_some((Name::Node(index), Row::new(position, depth, 1, freq)))
    }
}
