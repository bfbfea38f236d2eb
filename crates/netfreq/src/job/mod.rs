//! The one way from a source and a request to results.
//!
//! 1. `plan` lists the input files, and asks the planner whether the request could run on disk.
//! 2. `reading` reads the files into memory, and moves them to disk if they grow too large.
//! 3. `results`, `totals` and `rewriting` each run the request in memory if that fits, and otherwise
//!    have `disk` run it. They give batches, sums and deduplicated files.

mod disk;
mod plan;
mod reading;
mod results;
mod rewriting;
mod state;
mod totals;

pub(crate) use disk::{DiskResults, Shares};
pub use plan::Plan;
pub(crate) use reading::{FileInput, Overflow, refuse_index};
pub(crate) use rewriting::write_to_stream;
pub use state::Job;
pub(crate) use state::{Setup, Text};
pub use totals::Totals;
