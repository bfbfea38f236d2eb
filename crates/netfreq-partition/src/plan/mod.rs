//! Cuts the suffixes into buckets, in lexicographic order.
//!
//! A bucket is the suffixes of one gram or, where a gram is heavy, of one class of the trie.

mod census;
mod chunk;
mod grams;
mod round;
mod sample;
mod sieve;
mod sightings;
mod spanning;
mod trie;
mod trie_builder;

use std::ops::Range;

use netfreq_core::{Error, Monitor, Pages, Phase, Symbol};

use self::census::{Census, Counter, HEAVY, Setback};
use self::chunk::Chunk;
use self::grams::Grams;
pub(crate) use self::round::Round;
pub(crate) use self::sample::sorted_sample;
use self::spanning::Totals;
use self::trie::{ENDED, Target, Trie, Walk};
use crate::budget::Budget;
use crate::kernel::Kernel;
use crate::parallel;
use crate::shard::Cuts;
use crate::tuning::Tuning;
use crate::view::View;

/// What is known of a bucket's suffixes before they are sorted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// They agree in this many symbols.
    pub(crate) shared: usize,
    /// The bucket has all occurrences of their prefixes of at least this length.
    pub(crate) min_len: usize,
    /// The period of the shared prefix, if the bucket stores only the first suffix of each run.
    pub(crate) period: Option<usize>,
}

#[derive(Debug)]
struct Bucket {
    gram: u32,
    class: Option<u32>,
    /// The suffixes that this bucket and all earlier ones store.
    end: usize,
}

/// Where the suffixes with some gram go.
enum Route {
    /// The gram holds a boundary or occurs once.
    Nowhere,
    Bucket(usize),
    Trie(usize),
}

/// A route is stored as 0, or its bucket plus 1, or its node with the [`HEAVY`] flag.
impl From<u32> for Route {
    #[inline(always)]
    fn from(stored: u32) -> Self {
        match stored {
            0 => Self::Nowhere,
            _ if stored & HEAVY == 0 => Self::Bucket(stored as usize - 1),
            _ => Self::Trie((stored & !HEAVY) as usize),
        }
    }
}

/// How much of each bucket one chunk holds.
#[derive(Debug)]
struct Share {
    chunk: Chunk,
    counts: Vec<u32>,
}

pub(crate) struct Plan<'a, S, K> {
    view: View<'a, S, K>,
    grams: Grams,
    trie: Trie<S>,
    totals: Totals,
    /// The [`Route`] of each gram.
    routes: Pages<u32>,
    buckets: Vec<Bucket>,
    class_buckets: Vec<u32>,
    /// The first bucket under each node.
    node_buckets: Vec<usize>,
    shares: Vec<Share>,
    selected: Range<usize>,
}

impl<'a, S: Symbol, K: Kernel> Plan<'a, S, K> {
    pub(crate) fn new(
        view: View<'a, S, K>,
        cuts: Cuts,
        tuning: &Tuning,
        budget: &Budget,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let chunks = Chunk::all(view.len, tuning);
        let (mut grams, mut may_presume) = (Grams::choose(&view, tuning), true);
        loop {
            let trie = Trie::new(&view, grams, cuts, may_presume, tuning);
            let mut routes = Pages::zeroed(grams.table_len())?;
            trie.roots.iter().for_each(|&(gram, node)| routes[gram as usize] = HEAVY | node as u32);

            monitor.begin(Phase::Counting, Some(view.len as u64));
            let counter = Counter {
                view: &view,
                grams,
                trie: &trie,
                routes: &routes,
                chunks: chunks.len(),
                tuning,
                budget,
                monitor,
                is_abandoned: false.into(),
            };
            let censuses = parallel::map(chunks.clone(), &|chunk| counter.count(chunk));
            match censuses.into_iter().filter_map(Result::transpose).collect() {
                Ok(all) => return Ok(Self::assemble(view, grams, trie, routes, all).select(cuts)),
                Err(Setback::TooManyGrams) => grams = grams.shorter().unwrap_or(grams),
                Err(Setback::WrongPresumption) => may_presume = false,
                Err(Setback::Failed(error)) => return Err(error),
            }
        }
    }

    fn assemble(
        view: View<'a, S, K>,
        grams: Grams,
        trie: Trie<S>,
        routes: Pages<u32>,
        mut censuses: Vec<Census>,
    ) -> Self {
        let mut plan = Self {
            view,
            grams,
            totals: Totals::new(&mut censuses, grams, &trie.roots, &trie.nodes),
            routes,
            buckets: Vec::new(),
            class_buckets: vec![0; trie.classes.len()],
            node_buckets: vec![0; trie.nodes.len()],
            trie,
            shares: Vec::new(),
            selected: 0..0,
        };
        for index in 1..plan.totals.grams.len() {
            let (gram, before) = plan.totals.grams[index - 1];
            if let Route::Trie(root) = plan.route(gram) {
                plan.add_trie_buckets(gram, root);
            } else if grams.is_whole(gram) && plan.totals.grams[index].1 - before >= 2 {
                plan.buckets.push(Bucket { gram, class: None, end: 0 });
                plan.routes[gram as usize] = plan.buckets.len() as u32;
            }
        }
        plan.shares = parallel::map(censuses, &|census: Census| {
            let count = |bucket: &Bucket| match bucket.class {
                Some(class) => census.class_counts[class as usize],
                None => census.count_of(bucket.gram),
            };
            Share { counts: plan.buckets.iter().map(count).collect(), chunk: census.chunk }
        });

        let mut end = 0;
        for (index, bucket) in plan.buckets.iter_mut().enumerate() {
            end += plan.shares.iter().map(|share| share.counts[index] as usize).sum::<usize>();
            bucket.end = end;
        }
        plan
    }

    fn add_trie_buckets(&mut self, gram: u32, root: usize) {
        let mut ahead = vec![Target::Node(root as u32)];
        while let Some(target) = ahead.pop() {
            match target {
                Target::Node(node) => {
                    self.node_buckets[node as usize] = self.buckets.len();
                    let edges = self.trie.edges(node as usize);
                    ahead.extend(self.trie.targets[edges].iter().rev());
                }
                Target::Class(ENDED) => {}
                Target::Class(class) => {
                    self.class_buckets[class as usize] = self.buckets.len() as u32;
                    self.buckets.push(Bucket { gram, class: Some(class), end: 0 });
                }
            }
        }
    }

    fn select(self, cuts: Cuts) -> Self {
        let start = cuts.first.map_or(0, |position| self.bucket_of(position).start);
        let end = cuts.end.map_or(self.buckets.len(), |position| self.bucket_of(position).end);
        Self { selected: start..end, ..self }
    }

    /// The bucket of a suffix, or if it has none, the empty range where that would be.
    fn bucket_of(&self, position: usize) -> Range<usize> {
        let gram = self.grams.at(&self.view, position);
        let (start, len) = match self.route(gram) {
            Route::Nowhere => (self.first_bucket_from(gram), 0),
            Route::Bucket(bucket) => (bucket, 1),
            Route::Trie(root) => match self.trie.descend(&self.view, Walk::new(position, root)) {
                walk if walk.class == ENDED => (self.node_buckets[walk.node()], 0),
                walk => (self.class_buckets[walk.class as usize] as usize, 1),
            },
        };
        start..start + len
    }

    fn first_bucket_from(&self, gram: u32) -> usize {
        self.buckets.partition_point(|bucket| bucket.gram < gram)
    }

    #[inline(always)]
    fn route(&self, gram: u32) -> Route {
        self.routes[gram as usize].into()
    }

    /// The buckets that may hold rows of the shard.
    pub(crate) fn selected(&self) -> Range<usize> {
        self.selected.clone()
    }

    pub(crate) fn shape(&self, bucket: usize) -> Shape {
        match self.buckets[bucket].class {
            Some(class) => self.trie.classes[class as usize].shape,
            None => Shape { shared: self.grams.len, min_len: self.grams.len.max(1), period: None },
        }
    }

    /// The suffixes that some buckets store.
    pub(crate) fn suffixes(&self, buckets: Range<usize>) -> usize {
        let before = |bucket: usize| self.buckets[..bucket].last().map_or(0, |earlier| earlier.end);
        before(buckets.end) - before(buckets.start)
    }

    pub(crate) fn largest_bucket(&self) -> usize {
        self.selected().map(|bucket| self.suffixes(bucket..bucket + 1)).max().unwrap_or(0)
    }

    /// Cuts `buckets` into ranges that store at most `most` suffixes, or are a single bucket.
    pub(crate) fn divide(
        &self,
        mut buckets: Range<usize>,
        most: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let (start, reach) =
                (buckets.start, self.suffixes(0..buckets.start).saturating_add(most));
            let fitting =
                self.buckets[buckets.clone()].partition_point(|bucket| bucket.end <= reach);
            buckets.nth(fitting.max(1) - 1).map(|last| start..last + 1)
        })
    }

    /// What the plan and the bookkeeping of a round take.
    pub(crate) fn size_in_bytes(&self) -> usize {
        let for_each_bucket = size_of::<Bucket>() + 2 * size_of::<u32>() * (self.shares.len() + 1);
        let tables =
            size_of_val(&self.routes[..]) + self.trie.size_in_bytes() + self.totals.size_in_bytes();
        tables + self.buckets.len() * for_each_bucket
    }
}
