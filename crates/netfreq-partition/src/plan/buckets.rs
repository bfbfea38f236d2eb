//! The plan: the buckets in lexicographic order, and their sizes.

use std::ops::Range;

use netfreq_core::{Error, Monitor, Pages, Phase, Symbol, parallel};
use netfreq_kernel::Kernel;

use super::census::{Census, Setback, Tally};
use super::grams::Grams;
use super::route::Route;
use super::share::Share;
use super::totals::Totals;
use super::trie::{Storage, Target, Trie};
use super::trie_builder::build_trie;
use crate::budget::Budget;
use crate::cuts::Cuts;
use crate::tuning::Tuning;
use crate::view::View;

/// What is known of a bucket's suffixes before they are sorted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// They agree in this many symbols.
    pub(crate) shared: usize,
    /// The bucket has all occurrences of their prefixes of at least this length. It is `shared`,
    /// or one more if other buckets have suffixes that begin with the shared symbols.
    pub(crate) min_len: usize,
    /// The period of the shared symbols, if the bucket stores only the heads of their runs.
    pub(crate) period: Option<usize>,
}

/// The suffixes of one gram or, where a gram is heavy, of one leaf of the trie.
#[derive(Debug)]
struct Bucket {
    gram: u32,
    leaf: Option<u32>,
    /// The suffixes that this bucket and all earlier ones store.
    end: usize,
}

pub(crate) struct Plan<'a, S, K> {
    pub(crate) view: View<'a, S, K>,
    pub(crate) grams: Grams,
    pub(crate) trie: Trie<S>,
    /// For each gram.
    pub(crate) routes: Pages<Route>,
    /// For each leaf, its route and the symbols that its bucket shares.
    pub(crate) leaf_routes: Vec<(Route, usize)>,
    /// Each share, with how many suffixes of each bucket it holds.
    pub(crate) shares: Vec<(Share, Vec<u32>)>,
    pub(super) totals: Totals,
    buckets: Vec<Bucket>,
    /// For each node, the first bucket under it.
    pub(super) node_buckets: Vec<usize>,
    /// For each leaf, its bucket, or the one after the place that it would have.
    leaf_buckets: Vec<usize>,
    /// The buckets that may hold rows of the shard.
    pub(crate) selected: Range<usize>,
}

impl<'a, S: Symbol, K: Kernel> Plan<'a, S, K> {
    /// Guesses grams and a trie from a sample, and guesses again until a census bears them out.
    pub(crate) fn new(
        view: View<'a, S, K>,
        cuts: Cuts,
        tuning: &Tuning,
        budget: &Budget,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let (mut grams, mut may_presume) = (Grams::choose(&view, tuning), true);
        loop {
            let trie = build_trie(&view, grams, cuts, may_presume, tuning);
            let mut routes = Pages::zeroed(grams.table_len())?;
            trie.roots
                .iter()
                .for_each(|&(gram, root)| routes[gram as usize] = Route::to_root(root));

            monitor.begin(Phase::Counting, Some(view.len as u64));
            let census = Census {
                view: &view,
                grams,
                trie: &trie,
                routes: &routes,
                tuning,
                budget,
                monitor,
            };
            match census.take() {
                Ok(tallies) => return Ok(Self::assemble(view, grams, trie, routes, tallies, cuts)),
                Err(Setback::TooManyGrams) => grams = grams.shorter().unwrap_or(grams),
                Err(Setback::WrongPresumption) => may_presume = false,
                Err(Setback::Failed(error)) => return Err(error),
            }
        }
    }

    /// The plan of a whole text, with no limit.
    #[cfg(test)]
    pub(crate) fn whole(
        view: View<'a, S, K>,
        tuning: &Tuning,
        corpus: &netfreq_core::Corpus,
    ) -> Self {
        Self::new(view, Cuts::default(), tuning, &Budget::ample(corpus), &netfreq_core::Unmonitored)
            .unwrap()
    }

    fn assemble(
        view: View<'a, S, K>,
        grams: Grams,
        trie: Trie<S>,
        routes: Pages<Route>,
        mut tallies: Vec<Tally>,
        cuts: Cuts,
    ) -> Self {
        let totals = Totals::new(&mut tallies, grams, &trie);
        let mut plan = Self {
            view,
            grams,
            routes,
            leaf_routes: vec![(Route::NOWHERE, 0); trie.leaves.len()],
            shares: Vec::new(),
            totals: Totals::default(),
            buckets: Vec::new(),
            node_buckets: vec![0; trie.nodes.len()],
            leaf_buckets: vec![0; trie.leaves.len()],
            selected: 0..0,
            trie,
        };
        for (gram, count) in totals.gram_counts() {
            let route = plan.routes[gram as usize];
            if route.is_heavy() {
                plan.add_leaf_buckets(gram, route.root());
            } else if count >= 2 && grams.is_whole(gram) {
                plan.routes[gram as usize] = Route::to_bucket(plan.buckets.len());
                plan.buckets.push(Bucket { gram, leaf: None, end: 0 });
            }
        }
        plan.totals = totals;
        plan.size_buckets(tallies);
        let start = cuts.first.map_or(0, |position| plan.bucket_of(position).start);
        let end = cuts.end.map_or(plan.buckets.len(), |position| plan.bucket_of(position).end);
        Self { selected: start..end, ..plan }
    }

    /// Adds the buckets under a root, in the order of their strings.
    fn add_leaf_buckets(&mut self, gram: u32, root: u32) {
        let mut ahead = vec![Target::node(root as usize)];
        while let Some(target) = ahead.pop() {
            let (index, bucket) = (target.index(), self.buckets.len());
            if !target.is_leaf() {
                self.node_buckets[index] = bucket;
                ahead.extend(self.trie.targets[self.trie.edges(index)].iter().rev());
                continue;
            }
            self.leaf_buckets[index] = bucket;
            if let Storage::All | Storage::Heads { .. } = self.trie.leaves[index].storage {
                self.buckets.push(Bucket { gram, leaf: Some(index as u32), end: 0 });
                self.leaf_routes[index] = (Route::to_bucket(bucket), self.shape(bucket).shared);
            }
        }
    }

    fn size_buckets(&mut self, tallies: Vec<Tally>) {
        self.shares = parallel::map(tallies, |tally: Tally| {
            let count = |bucket: &Bucket| match bucket.leaf.map(|leaf| leaf as usize) {
                Some(leaf) => tally.leaf_counts[leaf] - tally.unstored_counts[leaf],
                None => tally.count_of(bucket.gram),
            };
            (tally.share, self.buckets.iter().map(count).collect())
        });
        let mut end = 0;
        for (index, bucket) in self.buckets.iter_mut().enumerate() {
            end += self.shares.iter().map(|(_, counts)| counts[index] as usize).sum::<usize>();
            bucket.end = end;
        }
    }

    /// The bucket of a suffix, or if it has none, the empty range where that would be.
    pub(crate) fn bucket_of(&self, position: usize) -> Range<usize> {
        let gram = self.grams.at(&self.view, position);
        let (mut route, mut start) = (self.routes[gram as usize], self.first_bucket_from(gram));
        if route.is_heavy() {
            let leaf = self.trie.leaf_of(&self.view, position, route.root());
            (route, start) = (self.leaf_routes[leaf].0, self.leaf_buckets[leaf]);
        }
        start..start + usize::from(route != Route::NOWHERE)
    }

    pub(super) fn first_bucket_from(&self, gram: u32) -> usize {
        self.buckets.partition_point(|bucket| bucket.gram < gram)
    }

    pub(crate) fn shape(&self, bucket: usize) -> Shape {
        let Some(leaf) = self.buckets[bucket].leaf else {
            return Shape { shared: self.grams.len, min_len: self.grams.len.max(1), period: None };
        };
        let leaf = &self.trie.leaves[leaf as usize];
        let period = if let Storage::Heads { period } = leaf.storage { Some(period) } else { None };
        let shared = leaf.depth + usize::from(leaf.next[0] == leaf.next[1]);
        Shape { shared, min_len: leaf.depth + 1, period }
    }

    /// The least and the greatest symbol that a bucket's suffixes have at each of a few places.
    pub(crate) fn bounds(&self, bucket: usize) -> Vec<[S; 2]> {
        let Bucket { gram, leaf, .. } = self.buckets[bucket];
        match leaf.map(|leaf| &self.trie.leaves[leaf as usize]) {
            // Under a node of depth 0, the edges reach past the gram.
            Some(leaf) if leaf.depth > 0 => {
                let string = &self.view.text[self.trie.nodes[leaf.node as usize].example..];
                string[..leaf.depth].iter().map(|&symbol| [symbol; 2]).chain([leaf.next]).collect()
            }
            _ => self.grams.bounds(gram).collect(),
        }
    }

    /// How many symbols tell the suffixes of a bucket from those of the one before.
    pub(crate) fn telling_apart(&self, bucket: usize) -> usize {
        if bucket == 0 || bucket == self.buckets.len() {
            return 0;
        }
        let (before, own) = (self.bounds(bucket - 1), self.bounds(bucket));
        1 + before.iter().zip(&own).take_while(|(before, own)| before[1] >= own[0]).count()
    }

    /// The suffixes that some buckets store.
    pub(crate) fn suffixes(&self, buckets: Range<usize>) -> usize {
        let before = |bucket: usize| self.buckets[..bucket].last().map_or(0, |earlier| earlier.end);
        before(buckets.end) - before(buckets.start)
    }

    pub(crate) fn largest_bucket(&self) -> usize {
        self.selected.clone().map(|bucket| self.suffixes(bucket..bucket + 1)).max().unwrap_or(0)
    }

    /// Cuts `buckets` into ranges that store at most `most` suffixes, or are a single bucket.
    pub(crate) fn divide(
        &self,
        mut buckets: Range<usize>,
        most: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let (start, last_end) =
                (buckets.start, self.suffixes(0..buckets.start).saturating_add(most));
            let fitting =
                self.buckets[buckets.clone()].partition_point(|bucket| bucket.end <= last_end);
            buckets.nth(fitting.max(1) - 1).map(|last| start..last + 1)
        })
    }

    /// What the plan and the bookkeeping of a round take.
    pub(crate) fn size_in_bytes(&self) -> usize {
        let for_each_share = size_of::<u32>() + size_of::<&[u8]>();
        let for_each_bucket = size_of::<Bucket>() + for_each_share * self.shares.len();
        let leaves = size_of_val(&self.leaf_routes[..]) + size_of_val(&self.leaf_buckets[..]);
        let tables = size_of_val(&self.routes[..]) + self.totals.size_in_bytes();
        tables + self.trie.size_in_bytes() + leaves + self.buckets.len() * for_each_bucket
    }
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::{on_random_texts, plain_common_prefix, plain_order};

    #[test]
    fn buckets_are_in_order_and_have_their_sizes_and_shapes() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, tuning: &Tuning, corpus: &Corpus) {
            let plan = Plan::whole(view, tuning, corpus);
            let mut buckets = vec![Vec::new(); plan.buckets.len()];
            for position in 0..view.len {
                buckets[plan.bucket_of(position)]
                    .iter_mut()
                    .for_each(|bucket| bucket.push(position));
            }
            for (index, bucket) in buckets.iter().enumerate() {
                let Shape { shared, min_len, period } = plan.shape(index);
                assert!(period.is_some() || bucket.len() == plan.suffixes(index..index + 1));
                let Some(&first) = bucket.first() else { continue };
                for other in (0..view.len).step_by(view.len / 1000 + 1) {
                    let common = plain_common_prefix(view.text, first, other);
                    assert!(if bucket.contains(&other) {
                        common >= shared
                    } else {
                        common < min_len
                    });
                }
                let earlier = buckets[..index].last().into_iter().flatten();
                assert!(
                    earlier.into_iter().all(|&other| plain_order(view.text, other, first).is_lt())
                );
            }
        }
        on_random_texts!(check);
    }
}
