//! Finds the strings of at most `K` symbols that have positive net frequency.
//!
//! Whether a string is net at a position depends only on the symbol to its left, and on the `K + 1`
//! symbols from there, the position's *context*. So counting the distinct contexts is enough.
//!
//! | stage | each task reads | and writes |
//! | --- | --- | --- |
//! | `contexts::send` | some pieces | each piece's sorted contexts, for the partitions |
//! | `nets::find` | a partition, which is a range of contexts | its rows, sorted |
//! | `results::send_occurrences` | the rows of a partition | their net occurrences, for the pieces |
//!
//! Lists are merged as they are read, so no partition has to fit in memory. A context's first few
//! symbols, its *gram*, decide its partition. Strings shorter than a gram get a task of their own.

mod contexts;
mod left_symbols;
mod nets;
mod partial;
mod plan;
mod results;
mod sorted;
#[cfg(test)]
mod tests;

use netfreq_core::{Monitor, Phase};
use netfreq_files::Error;

pub(crate) use self::plan::Plan;
pub(crate) use self::results::{
    Found, for_each_row, occurrences_in, put_occurrence, reverse_complement, take_occurrences,
};
use crate::stage::Stage;
use crate::text::Text;

impl Plan {
    pub(crate) fn stages(&self) -> usize {
        2 + usize::from(self.has_occurrences)
    }

    pub(crate) fn stage<'a>(&'a self, text: &'a Text, index: usize) -> Stage<'a> {
        let stage = |name, tasks, phase, run: fn(&Text, &Plan, usize, &dyn Monitor) -> _| {
            Stage::new(name, tasks, phase, move |task, monitor| run(text, self, task, monitor))
        };
        match index {
            0 => stage(contexts::STAGE, text.groups(), Phase::Sorting, contexts::send),
            1 => Stage {
                frees: Some(contexts::STAGE),
                ..stage(nets::STAGE, 1 + self.partitions, Phase::Searching, nets::find)
            },
            _ => stage(results::STAGE, self.partitions, Phase::Merging, results::send_occurrences),
        }
    }

    /// The number of distinct symbols in the corpus, once the stages have run.
    pub(crate) fn sigma(&self, text: &Text) -> Result<usize, Error> {
        let tasks = if self.gram_len > 1 { 0..1 } else { 1..1 + self.partitions };
        tasks.map(|task| text.workspace.store.file(nets::STAGE, task)?.summary::<usize>()).sum()
    }
}
