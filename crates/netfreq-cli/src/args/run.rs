//! The flags for threads, memory and messages.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::values::size;

pub const RUNNING: &str = "Running";

#[derive(Args, Clone, Default)]
#[command(next_help_heading = RUNNING)]
pub struct RunArgs {
    /// Number of threads to use [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Use at most this much memory, such as 512M or 4G. If the corpus does not fit, spans, dedup and
    /// most searches continue in temporary files [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Directory for temporary files [default: the system's]
    #[arg(long, value_name = "DIR")]
    pub temp_dir: Option<PathBuf>,
    /// Print no progress and no messages, except errors
    #[arg(short, long)]
    pub quiet: bool,
}

impl RunArgs {
    /// The most bytes in one line of a file of strings. It is held as it was read, as codes, and escaped.
    pub fn longest_query(&self) -> usize {
        self.memory.map_or(1 << 30, |limit| limit / 32)
    }
}
