//! Repeated spans. Equal windows have the same key, so each key's windows are solved alone.
//!
//! | stage | a task has | and sends |
//! | --- | --- | --- |
//! | `keys::send` | some pieces | each run's key to a partition |
//! | `keys::count` | a partition of the keys | the runs whose key repeats back to their pieces |
//! | `excerpts::send` | some pieces | the text of those runs to a partition |
//! | `excerpts::solve` | a partition of the text | the spans in it to their pieces |
//! | `marks::gather` | some pieces | each one's spans, merged |
//!
//! A key with more text than a task can hold is *heavy*. Its windows go through the first four
//! stages again, with keys that cover nearly all of a window.

mod excerpts;
mod keys;
mod level;
mod marks;
mod runs;
mod search;

use netfreq_core::{Monitor, Phase};
use netfreq_files::Error;

use self::level::Level;

pub(crate) use self::marks::{Span, spans_starting_in};
pub(crate) use self::search::Search;
use crate::stage::Stage;

pub(crate) const STAGES: usize = 9;

impl<'a> Search<'a> {
    /// All earlier stages must have finished.
    pub(crate) fn stage(self, index: usize) -> Result<Stage<'a>, Error> {
        let (groups, is_last) = (self.text.groups(), index + 1 == STAGES);
        let level = Level::new(self, index >= 4)?;
        let (shelves, groups_of_level) = (level.shelves(), level.groups());
        let stage =
            |shelf, tasks, phase, run: fn(&Level<'a>, usize, &dyn Monitor) -> Result<(), Error>| {
                Stage::new(shelf, tasks, phase, move |task, monitor| run(&level, task, monitor))
            };
        Ok(match index % 4 {
            _ if is_last => stage(marks::SHELF, groups, Phase::Merging, marks::gather),
            0 => stage(shelves.keys, groups_of_level, Phase::Hashing, keys::send),
            1 => stage(shelves.repeats, level.key_partitions, Phase::Counting, keys::count),
            2 => {
                let (partitions, shelf) = (level.excerpt_partitions()?, shelves.excerpts);
                let run = move |task, monitor: &dyn Monitor| {
                    excerpts::send(&level, partitions, task, monitor)
                };
                Stage::new(shelf, groups_of_level, Phase::Sorting, run)
            }
            _ => {
                stage(shelves.marks, level.excerpt_partitions()?, Phase::Searching, excerpts::solve)
                    .ending(shelves.excerpts)
            }
        })
    }
}
