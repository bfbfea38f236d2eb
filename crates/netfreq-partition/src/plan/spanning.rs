//! Strings that span buckets: those shorter than a gram, and the nodes of the trie.
//!
//! Their rows precede the buckets that they span, so they are decided first, from the counts.
//! An occurrence can be net only if its left extension is unique, which leaves few candidates.

use foldhash::HashMap;
use netfreq_core::{Error, Occurrences, Row, Strands, Symbol, parallel, prefetch};
use netfreq_kernel::{Kernel, stage};
use rayon::prelude::*;

use super::buckets::Plan;
use super::route::Route;
use super::totals::Totals;
use super::trie::Node;

/// Names a spanning string. Those before one bucket are in lexicographic order by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Name {
    /// By its least gram.
    Short(u32),
    Node(usize),
}

type Found = HashMap<Name, Row>;

fn add(found: &mut Found, strands: Option<Strands<'_>>, name: Name, row: Row) {
    let sum = |old: &mut Row| {
        let (a, b) = (old.start(), row.start());
        let start = strands.map_or(a.min(b), |strands| strands.earlier(a, b, row.len()));
        *old = Row::new(start, row.len(), old.nf() + row.nf(), row.freq());
    };
    found.entry(name).and_modify(sum).or_insert(row);
}

/// Positions that a thread takes at a time, along with a like share of the listed candidates.
const PORTION: usize = 1 << 16;

/// The spanning rows as `select` gives them, in order, each with the bucket that it precedes.
/// Their net occurrences are added to `occurrences`.
pub(crate) fn spanning_rows<S: Symbol, K: Kernel>(
    plan: &Plan<'_, S, K>,
    strands: Option<Strands<'_>>,
    select: impl Fn(&Row) -> Result<Option<Row>, Error>,
    occurrences: Option<&Occurrences>,
) -> Result<Vec<(usize, Row)>, Error> {
    let nothing_spans = plan.grams.len <= 1 && plan.trie.nodes.is_empty();
    let portions = if nothing_spans { 0 } else { plan.view.len.div_ceil(PORTION) };
    let mut kept = Found::default();
    for (name, row) in
        sum_by_string(portions, strands, &|portion, visit| visit_nets(plan, portion, visit))
    {
        kept.extend(select(&row)?.map(|row| (name, row)));
    }
    if let Some(occurrences) = occurrences {
        parallel::map(0..portions, |portion| {
            visit_nets(plan, portion, &mut |name, row| {
                if kept.contains_key(&name) {
                    occurrences
                        .insert(strands.map_or(row.range(), |both| both.on_given(row.range())));
                }
            });
        });
    }
    Ok(in_order(kept, &|name| match name {
        Name::Short(gram) => plan.first_bucket_from(gram),
        Name::Node(node) => plan.node_buckets[node],
    }))
}

/// Takes a net occurrence, as a row of its own.
type Visitor<'a> = dyn FnMut(Name, Row) + 'a;

fn sum_by_string(
    portions: usize,
    strands: Option<Strands<'_>>,
    search: &(dyn Fn(usize, &mut Visitor<'_>) + Sync),
) -> Found {
    let add_portion = |mut found, portion| {
        search(portion, &mut |name, row| add(&mut found, strands, name, row));
        found
    };
    let merge = |mut a, b: Found| {
        b.into_iter().for_each(|(name, row)| add(&mut a, strands, name, row));
        a
    };
    (0..portions).into_par_iter().fold(Found::default, add_portion).reduce(Found::default, merge)
}

fn in_order(found: Found, first_bucket: &dyn Fn(Name) -> usize) -> Vec<(usize, Row)> {
    let mut rows: Vec<_> =
        found.into_iter().map(|(name, row)| (first_bucket(name), name, row)).collect();
    rows.sort_unstable_by_key(|&(bucket, name, _)| (bucket, name));
    rows.into_iter().map(|(bucket, _, row)| (bucket, row)).collect()
}

/// Visits the net occurrences in one portion of each of the three lists of candidates.
fn visit_nets<S: Symbol, K: Kernel>(
    plan: &Plan<'_, S, K>,
    portion: usize,
    visit: &mut Visitor<'_>,
) {
    let (view, first) = (&plan.view, portion * PORTION);
    let after_boundaries = after_boundaries(plan, first, view.len.min(first + PORTION))
        .filter_map(|start| short_repeat(plan, start).or_else(|| node_repeat(plan, start)));

    let Totals { after_single_grams, single_lefts, .. } = &plan.totals;
    let [short, nodes] = [after_single_grams, single_lefts].map(|list| {
        let len = list.len().div_ceil(view.len.div_ceil(PORTION));
        list.iter().skip(portion * len).take(len)
    });
    let short = short.filter_map(|&position| {
        let (name, row) = short_repeat(plan, position)?;
        let extension = plan.grams.sharing(plan.grams.at(view, position - 1), row.len() + 1);
        (plan.totals.count_grams(extension) == 1).then_some((name, row))
    });
    let later = nodes.clone().skip(8).chain(std::iter::repeat(&0));
    let nodes = nodes.zip(later).filter_map(|(&position, &later)| {
        prefetch(view.text, later);
        node_repeat(plan, position)
    });
    after_boundaries.chain(short).chain(nodes).for_each(|(name, row)| visit(name, row));
}

/// The positions of the symbols that follow a boundary at `from..to`.
fn after_boundaries<S: Symbol, K: Kernel>(
    plan: &Plan<'_, S, K>,
    mut from: usize,
    to: usize,
) -> impl Iterator<Item = usize> {
    let view = plan.view;
    let positions = std::iter::from_fn(move || {
        from += 1 + stage!(view.kernel, || view.common_prefix(from, from, to.saturating_sub(from)));
        (from <= to).then_some(from)
    });
    positions.filter(move |&position| view.text[position] != S::BOUNDARY)
}

/// The longest repeated prefix of a suffix, if that is shorter than a gram.
fn short_repeat<S: Symbol, K: Kernel>(
    plan: &Plan<'_, S, K>,
    position: usize,
) -> Option<(Name, Row)> {
    let gram = plan.grams.at(&plan.view, position);
    if plan.routes[gram as usize] != Route::NOWHERE {
        return None;
    }
    (1..=plan.grams.symbols_in(gram)).rev().find_map(|len| {
        let sharing = plan.grams.sharing(gram, len);
        let (name, freq) = (Name::Short(*sharing.start()), plan.totals.count_grams(sharing));
        (freq >= 2).then_some((name, Row::new(position, len, 1, freq)))
    })
}

/// The longest repeated prefix of a suffix, if that is a node of the trie.
fn node_repeat<S: Symbol, K: Kernel>(
    plan: &Plan<'_, S, K>,
    position: usize,
) -> Option<(Name, Row)> {
    let Plan { view, trie, totals, .. } = plan;
    let route = plan.routes[plan.grams.at(view, position) as usize];
    let leaf = route.is_heavy().then(|| trie.leaf_of(view, position, route.root()))?;
    let node = trie.leaves[leaf].node as usize;
    let Node { depth, subtree_end, .. } = trie.nodes[node];
    let next = view.text[position + depth];
    let ends_here = next == S::BOUNDARY || totals.nexts.is_single(node, next.to_usize());
    let row = Row::new(position, depth, 1, totals.count_node(node, subtree_end));
    (ends_here && depth > 0).then_some((Name::Node(node), row))
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::on_random_texts;
    use crate::tuning::Tuning;
    use crate::view::View;

    #[test]
    fn the_spanning_rows_are_those_that_no_bucket_has() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, corpus: &Corpus) {
            let plan = Plan::whole(view, tuning, corpus);
            let mut expected = netfreq_testkit::Oracle::new(corpus).rows().to_vec();
            expected.retain(|row| {
                plan.bucket_of(row.start()).all(|bucket| row.len() < plan.shape(bucket).min_len)
            });
            let found = spanning_rows(&plan, None, |row| Ok(Some(*row)), None).unwrap();
            assert_eq!(found.into_iter().map(|(_, row)| row).collect::<Vec<_>>(), expected);
        }
        on_random_texts!(check);
    }
}
