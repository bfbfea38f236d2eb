//! The temporary files through which tasks pass on their results.
//!
//! Each task writes one *spill file*. It holds blocks of records, each for a numbered destination
//! such as a partition, then an index of the blocks, and a short summary. All have checksums.

mod catalog;
mod spill_file;
mod spill_writer;
#[cfg(test)]
mod tests;
mod usage;

pub(crate) use self::catalog::{StageName, Store};
pub(crate) use self::spill_file::Block;
pub(crate) use self::spill_writer::SpillWriter;
pub(crate) use self::usage::UsageMonitor;
