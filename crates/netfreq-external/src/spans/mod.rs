//! Finds repeated spans. Each window of the text gets a *key*, and equal windows have equal keys, so
//! each key's windows can be searched separately. A *run* is consecutive windows with one key.
//!
//! | stage | each task reads | and writes |
//! | --- | --- | --- |
//! | `keys::send` | some pieces | each run's key, for a partition |
//! | `keys::count` | a partition of the keys | the runs whose key repeats, for their pieces |
//! | `excerpts::send` | some pieces | the text of those runs, for a partition |
//! | `excerpts::solve` | a partition of that text | the duplicate ranges in it, for their pieces |
//! | `marks::gather` | those ranges for some pieces | each piece's merged spans |
//!
//! A key with more text than a task can hold is *heavy*. Its windows go through a second round of
//! the first four stages, with keys that depend on nearly all of a window.
//!
//! If only the text of a small reference counts as a duplicate, `streaming` replaces all stages.

pub(crate) mod drops;
mod excerpts;
mod keys;
mod marks;
mod pages;
mod round;
mod runs;
pub(crate) mod streaming;
mod windows;

use netfreq_core::{Monitor, Phase};
use netfreq_files::Error;

pub(crate) use self::marks::{STAGE as LAST_STAGE, Span, spans_starting_in};
pub use self::pages::SpanPages;
use self::round::Round;
pub(crate) use self::round::Search;
use crate::stage::Stage;

/// Two rounds of four stages, and the final merge.
pub(crate) const STAGES: usize = 9;

impl<'a> Search<'a> {
    /// A stage after those of a first search. The first finds the documents above `share`, and the
    /// others search again if there are any.
    pub(crate) fn second_stage(self, share: f64, index: usize) -> Result<Stage<'a>, Error> {
        let text = self.text;
        let find_drops =
            move |group, monitor: &dyn Monitor| drops::send(text, share, group, monitor);
        match index.checked_sub(1) {
            Some(index) if drops::has_any(text)? => self.stage(index),
            Some(_) => Ok(Stage::new(drops::STAGE, 0, Phase::Merging, find_drops)),
            None => Ok(Stage::new(drops::STAGE, text.groups(), Phase::Merging, find_drops)),
        }
    }

    /// All earlier stages must have finished, because their summaries decide the number of tasks.
    pub(crate) fn stage(self, index: usize) -> Result<Stage<'a>, Error> {
        let round = Round::new(self, index >= 4)?;
        let names = round.stages();
        let stage = |name, tasks, phase, run: fn(&Round<'a>, usize, &dyn Monitor) -> _| {
            Stage::new(name, tasks, phase, move |task, monitor| run(&round, task, monitor))
        };
        Ok(match index % 4 {
            _ if index + 1 == STAGES => {
                stage(marks::STAGE, self.text.groups(), Phase::Merging, marks::gather)
            }
            0 => stage(names.keys, round.groups(), Phase::Hashing, keys::send),
            1 => stage(names.repeats, round.key_partitions, Phase::Counting, keys::count),
            2 => {
                let partitions = round.excerpt_partitions()?;
                Stage::new(names.excerpts, round.groups(), Phase::Sorting, move |task, monitor| {
                    excerpts::send(&round, partitions, task, monitor)
                })
            }
            _ => Stage {
                frees: Some(names.excerpts),
                ..stage(names.marks, round.excerpt_partitions()?, Phase::Searching, excerpts::solve)
            },
        })
    }
}
