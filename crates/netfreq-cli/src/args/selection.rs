//! The flags that choose which strings are kept.

use std::path::PathBuf;

use clap::Args;
use netfreq::RowFilter;

#[derive(Args)]
#[command(next_help_heading = "Selection")]
pub struct SelectionArgs {
    /// Keep only strings of at least N symbols
    #[arg(long, value_name = "N")]
    pub min_len: Option<usize>,
    /// Keep only strings of at most N symbols
    #[arg(long, value_name = "N")]
    pub max_len: Option<usize>,
    /// Keep only strings with a net frequency of at least N
    #[arg(long, value_name = "N")]
    min_nf: Option<usize>,
    /// Keep only strings whose occurrences are all net (the supermaximal repeats)
    #[arg(long)]
    supermaximal: bool,
    /// Drop strings that begin or end with a word in FILE, which has one on each line; may be repeated
    #[arg(long, value_name = "FILE")]
    pub stop_words: Vec<PathBuf>,
    /// Drop the strings that are listed in FILE, such as known words; may be repeated
    #[arg(long, value_name = "FILE")]
    pub exclude: Vec<PathBuf>,
}

impl SelectionArgs {
    pub fn list_files(&self) -> Vec<PathBuf> {
        [&self.stop_words[..], &self.exclude].concat()
    }

    pub fn filter(&self) -> RowFilter {
        RowFilter::default()
            .min_len(self.min_len.unwrap_or(0))
            .max_len(self.max_len.unwrap_or(usize::MAX))
            .min_nf(self.min_nf.unwrap_or(0))
            .supermaximal(self.supermaximal)
    }
}
