//! ALL-NF: every string with positive net frequency, and what can be made of them.

mod dictionary;
mod excerpt;
mod lists;
mod parse;
mod scores;
mod stats;
mod top;

use std::fmt;
use std::ops::ControlFlow;

use netfreq_algorithms::AllNf;
use netfreq_core::{Batch, Budget, Monitor, Occurrences, Row, RowFilter};
use netfreq_io::{Language, WordList};
use netfreq_partition::{Partition, Shard};

use self::excerpt::{ExcerptEngine, Run};
use self::lists::Lists;
use self::parse::ParseEngine;
use crate::algorithm::Algorithm;
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::word_lists::WordLists;

// The names under which a search reserves memory.
pub(crate) const BEST_ROWS: &str = "the best rows";
pub(crate) const OCCURRENCES: &str = "the net occurrences";

/// A search for the strings with positive net frequency. Each method that answers is one run.
///
/// Every run can fail with [`Error::Engine`] if memory does not suffice or it is cancelled, and on
/// an index with [`Error::Index`] if that is damaged.
///
/// ```
/// use netfreq::{NetFreq, RowFilter};
///
/// let netfreq = NetFreq::new("mississippi")?;
/// let longest = netfreq.search().filter(RowFilter::default().min_len(2)).top(1)?;
/// assert_eq!(netfreq.string(&longest[0]), "issi");
/// # Ok::<(), netfreq::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Search<'a> {
    pub(crate) netfreq: &'a NetFreq,
    pub(crate) filter: RowFilter,
    pub(crate) lists: WordLists<'a>,
    pub(crate) shard: Shard,
    algorithm: Algorithm,
    pub(crate) monitor: &'a dyn Monitor,
    /// The budget of a larger run that this search is a part of. The corpus is counted in it.
    budget: Option<&'a Budget>,
    /// Whether the current pool is to be used, and not the one that the builder made.
    is_isolated: bool,
    /// See [`Partition::unordered`].
    is_ordered: bool,
}

/// The engine that a search runs on, ready to start.
enum Engine<'a> {
    Partition(Partition<'a>),
    Excerpt(Box<ExcerptEngine<'a>>),
    Parse(ParseEngine<'a>),
    Paper(AllNf<'a>),
}

impl Engine<'_> {
    fn for_each_batch<T: Send>(
        &self,
        map: impl Fn(Batch<'_>) -> T + Sync,
        sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), netfreq_core::Error> {
        match self {
            Self::Partition(engine) => engine.for_each_batch(map, sink),
            Self::Excerpt(engine) => engine.for_each_batch(map, sink),
            Self::Parse(engine) => engine.for_each_batch(map, sink),
            Self::Paper(engine) => engine.for_each_batch(map, sink),
        }
    }
}

impl NetFreq {
    /// Every string with positive net frequency, in lexicographic order.
    ///
    /// # Errors
    /// As [`Search::all`].
    pub fn all(&self) -> Result<Vec<Row>, Error> {
        self.search().all()
    }

    /// A search for those strings, to be narrowed, ranked, summed, streamed or written.
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
    }
}

impl<'a> Search<'a> {
    fn new(netfreq: &'a NetFreq) -> Self {
        Self {
            netfreq,
            filter: RowFilter::default(),
            lists: WordLists::NONE,
            shard: Shard::default(),
            algorithm: Algorithm::default(),
            monitor: netfreq.resources.monitor(),
            budget: None,
            is_isolated: false,
            is_ordered: true,
        }
    }

    /// Keeps only the rows that `filter` accepts.
    pub fn filter(self, filter: RowFilter) -> Self {
        Self { filter, ..self }
    }

    /// Drops the rows that begin or end with an entry of `list`.
    pub fn stop_words(self, list: &'a WordList) -> Self {
        self.with_lists(WordLists { stop_words: Some(list), ..self.lists })
    }

    /// Drops the rows that are an entry of `list`.
    pub fn exclude(self, list: &'a WordList) -> Self {
        self.with_lists(WordLists { excluded: Some(list), ..self.lists })
    }

    /// Adds the built-in stop words of `language`, such as that of [`NetFreq::language`]. Unless symbols
    /// are words, they only drop a row that is one of them.
    pub fn language(self, language: Language) -> Self {
        self.with_lists(WordLists { language, ..self.lists })
    }

    pub(crate) fn with_lists(self, lists: WordLists<'a>) -> Self {
        Self { lists, ..self }
    }

    /// Keeps only one of several consecutive parts of the rows, and does only its share of the
    /// work. Only the partition engine has shards.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Forces an algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Reports to `monitor`, in place of the one that the [`Builder`](crate::Builder) was given.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Reserves its memory from `budget`, in which the corpus must be counted.
    pub(crate) fn within(self, budget: &'a Budget) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// The budget that it was given, or else a new one.
    pub(crate) fn budget(&self) -> Budget {
        self.budget.cloned().unwrap_or_else(|| self.netfreq.budget())
    }

    /// The rows, in lexicographic order. They take 32 bytes each, outside the memory limit.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn all(self) -> Result<Vec<Row>, Error> {
        let (mut all, mut refused) = (Vec::new(), None);
        self.for_each_batch(
            |batch| batch.rows().to_vec(),
            |mut rows| {
                if all.try_reserve(rows.len()).is_err() {
                    refused = Some(netfreq_core::Error::OutOfMemory(2 * size_of_val(&all[..])));
                    return ControlFlow::Break(());
                }
                all.append(&mut rows);
                ControlFlow::Continue(())
            },
        )?;
        refused.map_or(Ok(all), |error| Err(error.into()))
    }

    /// Streams the rows. `map` runs on all threads, and `sink` gets its results one at a time, in
    /// lexicographic order. [`ControlFlow::Break`] ends the run early, with `Ok`.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn for_each_batch<T: Send>(
        self,
        map: impl Fn(Batch<'_>) -> T + Sync,
        mut sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let budget = &self.budget();
        let lists = self.lists(budget)?;
        let engine = self.engine(budget)?;
        let map_kept = |batch: Batch<'_>| {
            let Some(lists) = &lists else { return Some(map(batch)) };
            let kept =
                Vec::from_iter(batch.rows().iter().copied().filter(|row| lists.keeps(row.range())));
            // A part of a batch is one batch at most.
            Batch::split(&kept).next().map(&map)
        };
        let sink = |mapped: Option<T>| mapped.map_or(ControlFlow::Continue(()), &mut sink);
        Ok(self.install(|| engine.for_each_batch(map_kept, sink))?)
    }

    /// The net occurrences of the rows, as ranges of text positions.
    /// [`Documents::locate`](crate::Documents::locate) turns those into documents and offsets.
    ///
    /// # Errors
    /// See [`Search`].
    pub fn occurrences(self) -> Result<Occurrences, Error> {
        let (budget, text_len) = (&self.budget(), self.netfreq.corpus().given_text_len());
        let lists = self.lists(budget)?;
        let set_size = Occurrences::size_for(text_len);
        let _kept = budget.record(OCCURRENCES, lists.iter().len() * set_size);
        let engine = self.engine_leaving(set_size, budget)?;
        let all = self.install(|| match &engine {
            Engine::Partition(engine) => engine.occurrences(),
            Engine::Excerpt(engine) => engine.occurrences(),
            Engine::Parse(engine) => engine.occurrences(),
            Engine::Paper(engine) => engine.occurrences(),
        })?;
        let Some(lists) = lists else { return Ok(all) };
        let kept = Occurrences::new(text_len)?;
        all.iter().filter(|range| lists.keeps(range.clone())).for_each(|range| kept.insert(range));
        Ok(kept)
    }

    fn lists(&self, budget: &Budget) -> Result<Option<Lists<'a>>, Error> {
        if !self.has_lists() {
            return Ok(None);
        }
        let memory = budget.record("the word lists", self.lists_memory());
        Lists::new(self.netfreq, self.lists, memory).map(Some)
    }

    fn has_lists(&self) -> bool {
        !self.lists.is_empty()
    }

    pub(crate) fn lists_memory(&self) -> usize {
        Lists::size_for(self.netfreq.corpus(), self.lists)
    }

    /// Checks the corpus, and runs `work` with the bytes that the budget has left.
    pub(crate) fn with_room<T: Send>(
        self,
        work: impl FnOnce(usize) -> Result<T, netfreq_core::Error> + Send,
    ) -> Result<T, Error> {
        let budget = self.budget();
        budget.check(Budget::INPUT, 0)?;
        self.install(|| {
            self.netfreq.check_corpus(self.monitor)?;
            Ok(work(budget.room()).map_err(|error| budget.restate(error))?)
        })
    }

    fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        if self.is_isolated { work() } else { self.netfreq.install(work) }
    }

    /// The engine gets all the room that `budget` has now.
    fn engine(self, budget: &Budget) -> Result<Engine<'a>, Error> {
        self.engine_leaving(0, budget)
    }

    /// Chooses the engine, and leaves it `set_size` bytes for a set of net occurrences.
    fn engine_leaving(self, set_size: usize, budget: &Budget) -> Result<Engine<'a>, Error> {
        let Self { netfreq, filter, shard, algorithm, monitor, .. } = self;
        if shard.count() > 1 && !matches!(algorithm, Algorithm::Auto | Algorithm::Partition) {
            return Err(Error::Options(format!(
                "the algorithm {algorithm} has no shards; drop one"
            )));
        }
        self.install(|| netfreq.check_corpus(monitor))?;
        let corpus = netfreq.corpus();
        // These engines count the corpus themselves, and the partition engine also counts the set.
        let (limit, reserved) = (budget.limit(), budget.used() - corpus.size_in_bytes());
        let _set = budget.record(OCCURRENCES, set_size);
        if let Some(method) = algorithm.of_paper() {
            let engine = AllNf::new(corpus, method).filter(filter).monitor(monitor);
            return Ok(Engine::Paper(engine.memory_limit(limit).reserved(reserved + set_size)));
        }
        let run = Run { corpus, filter, is_ordered: self.is_ordered, limit, reserved, monitor };
        // The cuts of shards depend on the whole text.
        if algorithm != Algorithm::Partition && shard.count() == 1 {
            let is_forced = algorithm == Algorithm::Parse;
            let parse = || ParseEngine::run(corpus, filter, is_forced, budget, monitor);
            if let Some(engine) = self.install(parse)? {
                return Ok(Engine::Parse(engine));
            } else if let Some(engine) = self.install(|| ExcerptEngine::new(run))? {
                return Ok(Engine::Excerpt(engine.into()));
            }
        }
        Ok(Engine::Partition(run.engine().shard(shard)))
    }

    /// The least that the engine needs on top of the corpus.
    pub(crate) fn engine_memory(&self) -> usize {
        let corpus = self.netfreq.corpus();
        match self.algorithm.of_paper() {
            Some(method) => AllNf::new(corpus, method).least_memory(),
            None => Partition::least_memory(corpus) - corpus.size_in_bytes(),
        }
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Search").field("filter", &self.filter))
            .field("shard", &self.shard)
            .field("algorithm", &self.algorithm)
            .finish_non_exhaustive()
    }
}
