//! The strings of at most `K` symbols with positive net frequency.
//!
//! Whether one is net at a position depends on the symbol before it, and on the `K + 1` from there:
//! the position's *context*. So the distinct contexts with their counts tell all.
//!
//! | stage | a task has | and sends |
//! | --- | --- | --- |
//! | `contexts::send` | some pieces | each one's contexts, sorted, to the partitions |
//! | `nets::find` | a partition: a range of the contexts | its rows, sorted |
//! | `results::send_occurrences` | the rows of a partition | their net occurrences to the pieces |
//!
//! Lists are merged as they are read, so no partition need fit in memory. Partitions are cut between
//! *grams*, and the strings that are shorter than a gram have a partition of their own.

mod contexts;
mod lefts;
mod nets;
mod parts;
mod plan;
mod results;
mod sorted;

use netfreq_core::Phase;

pub(crate) use self::plan::Plan;
pub(crate) use self::results::{Found, for_each_row, occurrences_in, reverse_complement};
use crate::stage::Stage;
use crate::text::Text;

impl Plan {
    pub(crate) fn stages(&self) -> usize {
        2 + usize::from(self.has_occurrences)
    }

    pub(crate) fn stage<'a>(&'a self, text: &'a Text, index: usize) -> Stage<'a> {
        match index {
            0 => {
                Stage::new(contexts::SHELF, text.groups(), Phase::Sorting, move |task, monitor| {
                    contexts::send(text, self, task, monitor)
                })
            }
            1 => Stage::new(
                nets::SHELF,
                1 + self.partitions,
                Phase::Searching,
                move |task, monitor| nets::find(text, self, task, monitor),
            )
            .ending(contexts::SHELF),
            _ => {
                Stage::new(results::SHELF, self.partitions, Phase::Merging, move |task, monitor| {
                    results::send_occurrences(text, self, task, monitor)
                })
            }
        }
    }

    /// The distinct symbols of the corpus, once the stages have run.
    pub(crate) fn sigma(&self, text: &Text) -> Result<usize, netfreq_files::Error> {
        let tasks = if self.gram_len > 1 { 0..1 } else { 1..1 + self.partitions };
        tasks.map(|task| text.workspace.store.parcel(nets::SHELF, task)?.note::<usize>()).sum()
    }
}
