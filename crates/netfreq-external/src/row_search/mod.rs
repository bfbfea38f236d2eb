//! Finds the rows of any length.
//!
//! If the filter keeps only strings that are shorter than the pieces' margin, the stages of `rows` find
//! them all. Otherwise these stages run:
//!
//! | stage | what it does |
//! | --- | --- |
//! | `whole` | One task finds all rows from the parse of the text, or from the text itself, if either fits in memory. Then the other stages have no tasks |
//! | those of `spans` | find the spans that repeats of a *window* of symbols cover |
//! | `excerpt` | One task chooses the least length for which the spans that are so long fit in memory, and finds the *long* rows in those |
//! | those of `rows` | find the shorter rows |
//!
//! The two sorted lists are merged as they are read.

mod excerpt;
mod long_rows;
mod parse;

use std::ops::Range;
use std::sync::OnceLock;

use netfreq_core::Error::{MemoryLimit, OutOfMemory, TooLarge};
use netfreq_core::{Budget, Monitor, Phase, RowFilter, Shortage, Unit};
use netfreq_files::Error;
use netfreq_spans::Keep;

use self::excerpt::Excerpt;
use self::long_rows::{LongRowReader, LongRowWriter};
use crate::rows::{self, Found, Plan};
use crate::spans;
use crate::stage::Stage;
use crate::store::{Block, StageName};
use crate::text::Text;
use crate::threads::{CancelOnly, in_pool_of};
use crate::workspace::Workspace;

/// The [`part`](Error::TooLarge) that is too large if the long rows cannot be found.
pub const LONG_REPEATS: &str = "the text that long repeats cover";

/// Its summary is the number of distinct symbols, if it has found the rows.
const WHOLE: StageName = "whole";
/// Its summary is the least length of a long row.
const EXCERPT: StageName = "long-rows";

/// The stages before those for short rows.
const LONG_STAGES: usize = spans::STAGES + 2;

#[derive(Debug)]
pub(crate) struct RowSearch {
    /// Its partitions hold for all rows. If there are long rows, it is for the least window.
    pub(crate) plan: Plan,
    filter: RowFilter,
    margin: usize,
    /// Whether the strings of long rows will be read.
    pub(crate) needs_strings: bool,
    route: OnceLock<Route>,
}

/// Where the rows are, once the stages for long rows have run.
#[derive(Debug)]
enum Route {
    Short,
    Whole { sigma: usize },
    Split(Box<Plan>),
}

impl RowSearch {
    pub(crate) fn new(
        text: &Text,
        filter: RowFilter,
        margin: usize,
        has_occurrences: bool,
    ) -> Self {
        let is_short = filter.longest() < margin;
        let short_filter = if is_short { filter } else { filter.max_len(window(text, margin) - 1) };
        let plan = Plan::new(text, short_filter, has_occurrences);
        let route = if is_short { Route::Short.into() } else { OnceLock::new() };
        Self { plan, filter, margin, needs_strings: true, route }
    }

    fn long_stages(&self) -> usize {
        if self.filter.longest() < self.margin { 0 } else { LONG_STAGES }
    }

    pub(crate) fn stages(&self) -> usize {
        self.long_stages() + self.plan.stages()
    }

    pub(crate) fn stage<'a>(&'a self, text: &'a Text, index: usize) -> Result<Stage<'a>, Error> {
        let alone = |name, run: fn(&Self, &Text, &dyn Monitor) -> Result<(), Error>| {
            Stage::new(name, 1, Phase::Searching, move |_, monitor| {
                in_pool_of(text.workspace.sizes.threads, || run(self, text, &CancelOnly(monitor)))
            })
        };
        let no_tasks = Stage::new(WHOLE, 0, Phase::Searching, |_, _| Ok(()));
        if let Some(index) = index.checked_sub(self.long_stages()) {
            return Ok(self.short_plan(text)?.map_or(no_tasks, |plan| plan.stage(text, index)));
        }
        Ok(match index {
            0 => alone(WHOLE, Self::search_whole),
            _ if sigma_of_whole(text)?.is_some() => no_tasks,
            1..=spans::STAGES => {
                let (window, keep) = (window(text, self.margin), Some(Keep::None));
                spans::Search { text, window, keep, has_sources: false }.stage(index - 1)?
            }
            _ => Stage { frees: Some(spans::LAST_STAGE), ..alone(EXCERPT, Self::search_excerpt) },
        })
    }

    fn search_whole(&self, text: &Text, monitor: &dyn Monitor) -> Result<(), Error> {
        let Attempts { budget, tries_parse, tries_whole, .. } = Attempts::of(&text.workspace);
        let mut out = LongRowWriter::new(text, &self.plan, WHOLE, self.prefix_len())?;
        let mut sigma = None;
        if tries_parse {
            sigma = if_it_fits(parse::search(text, self.filter, &budget, &mut out, monitor))?;
        }
        if tries_whole && sigma.is_none() {
            let excerpt = Excerpt::whole(text, &budget);
            let search = |excerpt: Excerpt| excerpt.search(self.filter, &budget, &mut out, monitor);
            sigma = if_it_fits(excerpt.and_then(search))?;
        }
        out.finish(&sigma)
    }

    fn search_excerpt(&self, text: &Text, monitor: &dyn Monitor) -> Result<(), Error> {
        let Attempts { budget, doublings, .. } = Attempts::of(&text.workspace);
        let mut out = LongRowWriter::new(text, &self.plan, EXCERPT, self.prefix_len())?;
        let mut min_len = (window(text, self.margin) << doublings).min(self.margin);
        loop {
            let filter = self.filter.min_len(min_len.max(self.filter.shortest()));
            let excerpt = Excerpt::of_spans(text, filter.shortest(), &budget, monitor);
            match excerpt.and_then(|excerpt| excerpt.search(filter, &budget, &mut out, monitor)) {
                Ok(_) => return out.finish(&min_len),
                Err(Error::Corpus(MemoryLimit { .. })) if min_len < self.margin => {
                    min_len = (2 * min_len).min(self.margin);
                }
                Err(Error::Corpus(MemoryLimit { needed, .. })) => {
                    let (requester, cause, limit) = (LONG_REPEATS, LONG_REPEATS, budget.limit());
                    let shortage = Shortage { requester, cause, needed, limit };
                    return Err(Error::too_large("the corpus", None, shortage));
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// How many symbols of a long row are stored. A margin's length is enough to merge the lists.
    fn prefix_len(&self) -> usize {
        let is_read = self.needs_strings && !self.plan.has_occurrences;
        if is_read || !self.plan.lists.is_empty() { usize::MAX } else { self.margin }
    }

    fn route(&self, text: &Text) -> Result<&Route, Error> {
        if let Some(route) = self.route.get() {
            return Ok(route);
        }
        let route = match sigma_of_whole(text)? {
            Some(sigma) => Route::Whole { sigma },
            None => {
                let min_len: usize = text.workspace.store.file(EXCERPT, 0)?.summary()?;
                Route::Split(self.plan.with_longest(min_len - 1).into())
            }
        };
        Ok(self.route.get_or_init(|| route))
    }

    fn short_plan(&self, text: &Text) -> Result<Option<&Plan>, Error> {
        Ok(match self.route(text)? {
            Route::Short => Some(&self.plan),
            Route::Whole { .. } => None,
            Route::Split(plan) => Some(plan),
        })
    }

    /// The blocks of long rows for a partition, or of their occurrences for a piece.
    fn long_blocks(&self, text: &Text, destination: usize) -> Result<Vec<Block>, Error> {
        match self.route(text)? {
            Route::Short => Ok(Vec::new()),
            Route::Whole { .. } => text.workspace.store.blocks(WHOLE, 1, destination),
            Route::Split(_) => text.workspace.store.blocks(EXCERPT, 1, destination),
        }
    }

    /// The number of distinct symbols in the corpus, once the stages have run.
    pub(crate) fn sigma(&self, text: &Text) -> Result<usize, Error> {
        match self.route(text)? {
            Route::Whole { sigma } => Ok(*sigma),
            _ => self.plan.sigma(text),
        }
    }

    /// Visits the rows of a partition in order.
    pub(crate) fn for_each_row(
        &self,
        text: &Text,
        partition: usize,
        monitor: &dyn Monitor,
        mut visit: impl FnMut(Found<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut long = LongRowReader::new(self.long_blocks(text, partition)?, monitor);
        if let Some(plan) = self.short_plan(text)? {
            rows::for_each_row(text, plan, partition, monitor, |short| {
                long.visit_before(Some(short.spelled), &mut visit)?;
                visit(short)
            })?;
        }
        long.visit_before(None, &mut visit)
    }

    /// The net occurrences that start in a piece, in text order.
    pub(crate) fn occurrences_in(
        &self,
        text: &Text,
        piece: usize,
    ) -> Result<Vec<Range<usize>>, Error> {
        let mut ranges = match self.short_plan(text)? {
            Some(plan) => rows::occurrences_in(text, plan, piece)?,
            None => Vec::new(),
        };
        ranges.extend(rows::take_occurrences(&self.long_blocks(text, piece)?)?);
        ranges.sort_unstable_by_key(|range| range.start);
        Ok(ranges)
    }
}

/// The least length of a long row. Repeats of this length cover about a fifth of ordinary text or less.
fn window(text: &Text, margin: usize) -> usize {
    margin.min(if matches!(text.unit, Unit::Char | Unit::Byte) { 32 } else { 8 })
}

fn sigma_of_whole(text: &Text) -> Result<Option<usize>, Error> {
    text.workspace.store.file(WHOLE, 0)?.summary()
}

/// Both engines refuse before their first row, so nothing has been written then.
fn if_it_fits<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::Corpus(MemoryLimit { .. } | OutOfMemory(_) | TooLarge(_))) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// What the tasks for long rows try, and in how much memory.
struct Attempts {
    budget: Budget,
    tries_parse: bool,
    tries_whole: bool,
    /// How often the window is doubled before the first excerpt is tried.
    doublings: usize,
}

impl Attempts {
    fn of(workspace: &Workspace) -> Self {
        let memory = workspace.sizes.alone;
        if memory >= Workspace::LEAST_MEMORY {
            // With the program's own memory in it, a refusal names the limit that the user can set.
            let budget = Budget::of_process(memory + Budget::PROGRAM);
            return Self { budget, tries_parse: true, tries_whole: true, doublings: 0 };
        }
        // Only tests give less. No engine runs in so little, so it chooses the route instead.
        let (budget, route) = (Budget::new(usize::MAX, 0), workspace.sizes.memory % 5);
        Self { budget, tries_parse: route == 0, tries_whole: route == 1, doublings: route / 4 }
    }
}
