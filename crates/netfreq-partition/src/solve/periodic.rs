//! Solves a bucket whose suffixes begin with one long periodic string, from its runs alone.
//!
//! The suffixes of a run start a period apart, and all but the first, its *head*, have the same
//! left symbol. A suffix's *level* is how far it follows the period. Suffixes of different levels
//! part at the lower one, so each level is solved alone; and only the two highest levels of each
//! run can hold a net occurrence, since below them that left symbol is all there is, and repeats.
//! A text of one letter is thus solved in two steps, with none of its suffixes stored.

use foldhash::HashMap;
use netfreq_core::{Row, Symbol};
use netfreq_kernel::{Kernel, stage};

use super::solver::Solver;
use crate::entry::Entry;
use crate::output::{Collector, Halt};
use crate::plan::Shape;

#[derive(Clone, Copy)]
struct Run {
    /// Where the period breaks.
    end: usize,
    /// The level of the head.
    len: usize,
    /// The remainder of all its levels by the period.
    phase: usize,
    /// Whether the period breaks with a smaller symbol.
    parts_lower: bool,
}

struct Runs<'a, S> {
    text: &'a [S],
    period: usize,
    /// By falling len.
    runs: Vec<Run>,
    /// For each left symbol, the two highest levels of suffixes that have it.
    highest: HashMap<S, [usize; 2]>,
}

/// Collects the rows of the runs that begin at `heads` with `shared` periodic symbols.
pub(crate) fn solve_periodic<S: Symbol, K: Kernel>(
    solver: &mut Solver<'_, S, K>,
    heads: &[Entry],
    shared: usize,
    period: usize,
    collector: &mut Collector<'_, S, K>,
) -> Result<(), Halt> {
    let (view, format) = (solver.view, solver.format);
    let heads = heads.iter().map(|&head| format.position(format.tag(head)));
    let measure = |head: usize| {
        let len =
            period + stage!(view.kernel, || view.common_prefix(head, head + period, usize::MAX));
        let end = head + len;
        Run { end, len, phase: len % period, parts_lower: view.text[end] < view.text[end - period] }
    };
    let runs = Runs::new(view.text, period, heads.map(measure).collect(), shared);
    let mut levels: Vec<usize> =
        runs.runs.iter().flat_map(|run| [run.len, run.len - period]).collect();
    levels.retain(|level| (shared..=collector.longest()).contains(level));
    levels.sort_unstable();
    levels.dedup();

    // Suffixes that part to a smaller symbol are in order of rising level, the others of falling.
    let rising = levels.iter().map(|&level| (level, true));
    for (level, is_rising) in rising.chain(levels.iter().rev().map(|&level| (level, false))) {
        if is_rising {
            runs.collect_periodic_row(level, collector)?;
        }
        let on_this_side = runs.with_level(level).filter(|run| run.parts_lower == is_rising);
        let entries: Vec<_> =
            on_this_side.map(|run| format.entry(&view, run.end - level, level)).collect();
        solver.solve(
            &entries,
            Shape { shared: level, min_len: level + 1, period: None },
            collector,
        )?;
    }
    Ok(())
}

impl<'a, S: Symbol> Runs<'a, S> {
    fn new(text: &'a [S], period: usize, mut runs: Vec<Run>, shared: usize) -> Self {
        runs.sort_unstable_by_key(|run| std::cmp::Reverse(run.len));
        let mut highest: HashMap<S, [usize; 2]> = HashMap::default();
        for run in &runs {
            for level in (shared..=run.len).rev().step_by(period).take(3) {
                let [first, second] = highest.entry(text[run.end - level - 1]).or_default();
                (*first, *second) = (level.max(*first), level.min(*first).max(*second));
            }
        }
        Self { text, period, runs, highest }
    }

    fn as_long_as(&self, level: usize) -> &[Run] {
        &self.runs[..self.runs.partition_point(|run| run.len >= level)]
    }

    /// The runs that have a suffix of this level, the shortest first.
    fn with_level(&self, level: usize) -> impl Iterator<Item = &Run> {
        let phase = level % self.period;
        self.as_long_as(level).iter().rev().filter(move |run| run.phase == phase)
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
        let near_heads = self.with_level(level).take_while(|run| run.len <= level + self.period);
        let mut starts: Vec<usize> =
            near_heads.map(|run| run.end - level).filter(has_single_left).collect();
        if !starts.is_empty() {
            let mut nexts: HashMap<S, usize> = HashMap::default();
            self.with_level(level)
                .for_each(|run| *nexts.entry(self.text[run.end]).or_default() += 1);
            let is_single = |next: S| next == S::BOUNDARY || nexts[&next] == 1;
            starts.retain(|start| is_single(self.text[start + level]));
        }
        if let [longest] = self.as_long_as(level + 1)
            && longest.len <= level + self.period
        {
            // Only this run's head goes on, so this is its longest repeated prefix too.
            starts.extend(Some(longest.end - longest.len).filter(has_single_left));
        }
        let earlier =
            |a: usize, b| collector.strands().map_or(a.min(b), |both| both.earlier(a, b, level));
        let Some(first) = starts.iter().copied().reduce(earlier) else { return Ok(()) };
        match self.as_long_as(level).iter().map(|run| (run.len - level) / self.period + 1).sum() {
            0 | 1 => Ok(()),
            freq => collector
                .push_all(&[Row::new(first, level, starts.len(), freq)], starts.into_iter()),
        }
    }
}
