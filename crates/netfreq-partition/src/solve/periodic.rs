//! Solves a bucket whose suffixes begin with one long periodic string, from its runs alone.
//!
//! The suffixes of a run start a period apart, and all but the first, its *head*, have the same
//! left symbol. A suffix's *level* is how far it follows the period. Suffixes of different levels
//! part at the lower one, so each level is solved alone; and only the two highest levels of each
//! run can hold a net occurrence, since below them that left symbol is all there is, and repeats.
//! A text of one letter is thus solved in two steps, with none of its suffixes stored.

use foldhash::HashMap;
use netfreq_core::{Row, Symbol};

use super::{Collector, Halt, Solver};
use crate::entry::{Entries, EntryFormat, OFFSET_BITS};
use crate::kernel::Kernel;
use crate::plan::Shape;

#[derive(Clone, Copy)]
struct Run {
    /// Where the period breaks.
    end: usize,
    /// The level of the head.
    reach: usize,
}

struct Runs<'a, S> {
    text: &'a [S],
    period: usize,
    /// By falling reach.
    runs: Vec<Run>,
    /// For each left symbol, the two highest levels of suffixes that have it.
    highest: HashMap<S, [usize; 2]>,
}

/// Collects the rows of the runs that begin at `heads` with `shared` periodic symbols.
pub(super) fn solve<S: Symbol, K: Kernel>(
    solver: &mut Solver<'_, S, K>,
    heads: &[Entries<'_>],
    shared: usize,
    period: usize,
    collector: &mut Collector<'_, S, K>,
) -> Result<(), Halt> {
    let view = solver.extender.view;
    let format = EntryFormat::new(view.bits);
    let heads = heads
        .iter()
        .flat_map(|&(base, entries)| entries.iter().map(move |&entry| base + format.offset(entry)));
    let measure = |head: usize| {
        let reach = period + view.common_prefix(head, head + period, usize::MAX);
        Run { end: head + reach, reach }
    };
    let runs = Runs::new(view.text, period, heads.map(measure).collect(), shared);
    let mut levels: Vec<usize> =
        runs.runs.iter().flat_map(|run| [run.reach, run.reach - period]).collect();
    levels.retain(|level| (shared..=collector.longest()).contains(level));
    levels.sort_unstable();
    levels.dedup();

    // Suffixes that part to a smaller symbol are in order of rising level, the others of falling.
    let rising = levels.iter().map(|&level| (level, true));
    for (level, is_rising) in rising.chain(levels.iter().rev().map(|&level| (level, false))) {
        if is_rising {
            runs.collect_periodic_row(level, collector)?;
        }
        let ends = runs
            .ends_at(level)
            .filter(|&end| (view.text[end] < view.text[end - period]) == is_rising);
        let starts: Vec<usize> = ends.map(|end| end - level).collect();
        let base_of = |start: usize| start >> OFFSET_BITS << OFFSET_BITS;
        let entries: Vec<_> =
            starts.iter().map(|&start| format.entry(&view, base_of(start), start, level)).collect();
        let mut rest = &entries[..];
        let by_base = starts.chunk_by(|&a, &b| base_of(a) == base_of(b));
        let bucket: Vec<_> = by_base
            .filter_map(|same| Some((base_of(same[0]), rest.split_off(..same.len())?)))
            .collect();
        solver.solve(
            &bucket,
            Shape { shared: level, min_len: level + 1, period: None },
            collector,
        )?;
    }
    Ok(())
}

impl<'a, S: Symbol> Runs<'a, S> {
    fn new(text: &'a [S], period: usize, mut runs: Vec<Run>, shared: usize) -> Self {
        runs.sort_unstable_by_key(|run| std::cmp::Reverse(run.reach));
        let mut highest: HashMap<S, [usize; 2]> = HashMap::default();
        for run in &runs {
            for level in (shared..=run.reach).rev().step_by(period).take(3) {
                let [first, second] = highest.entry(text[run.end - level - 1]).or_default();
                (*first, *second) = (level.max(*first), level.min(*first).max(*second));
            }
        }
        Self { text, period, runs, highest }
    }

    fn reaching(&self, level: usize) -> &[Run] {
        &self.runs[..self.runs.partition_point(|run| run.reach >= level)]
    }

    /// The ends of the runs that have a suffix of this level.
    fn ends_at(&self, level: usize) -> impl Iterator<Item = usize> {
        let has_level = move |run: &&Run| (run.reach - level).is_multiple_of(self.period);
        self.reaching(level).iter().filter(has_level).map(|run| run.end)
    }

    /// Collects the periodic string of `level` symbols, if it has net occurrences.
    fn collect_periodic_row<K: Kernel>(
        &self,
        level: usize,
        collector: &mut Collector<'_, S, K>,
    ) -> Result<(), Halt> {
        let has_single_left = |&start: &usize| {
            let left = self.text[start - 1];
            left == S::BOUNDARY || self.highest[&left][1] < level
        };
        let mut starts: Vec<usize> =
            self.ends_at(level).map(|end| end - level).filter(has_single_left).collect();
        if !starts.is_empty() {
            let mut nexts: HashMap<S, usize> = HashMap::default();
            self.ends_at(level).for_each(|end| *nexts.entry(self.text[end]).or_default() += 1);
            starts.retain(|start| {
                self.text[start + level] == S::BOUNDARY || nexts[&self.text[start + level]] == 1
            });
        }
        let freq: usize =
            self.reaching(level).iter().map(|run| (run.reach - level) / self.period + 1).sum();
        if freq == self.ends_at(level).count() + 1 {
            // Only the longest run's head goes on, so this is its longest repeated prefix too.
            starts.extend(Some(self.runs[0].end - self.runs[0].reach).filter(has_single_left));
        }
        match starts.iter().min() {
            Some(&first) if freq >= 2 => {
                collector.push(Row::new(first, level, starts.len(), freq), starts.into_iter())
            }
            _ => Ok(()),
        }
    }
}
