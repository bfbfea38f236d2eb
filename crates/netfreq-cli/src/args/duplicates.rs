//! The flags that say which text is a duplicate, for `spans` and `dedup`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::Keep;

use super::values::one_of;

#[derive(Args)]
#[command(next_help_heading = "Duplicates")]
pub struct DuplicateArgs {
    /// Minimum length of a duplicate passage, in symbols [default: 100, or 50 for words and tokens]
    #[arg(long, value_name = "N")]
    min_len: Option<NonZeroUsize>,
    /// Which occurrence of repeated text to keep [default: first; with --against, repeats within the
    /// inputs are all kept]
    #[arg(long, value_name = "WHICH", value_parser = one_of(Keep::ALL, Keep::name))]
    pub keep: Option<Keep>,
    /// Count text as a duplicate if it occurs in PATH, which is itself neither listed nor cut. It may be
    /// an index, and may be repeated
    #[arg(long, value_name = "PATH")]
    pub against: Vec<PathBuf>,
    /// Field to read from the --against files, or '' for plain text [default: same as --field]
    #[arg(long, value_name = "NAME", requires = "against")]
    pub against_field: Option<String>,
}

impl DuplicateArgs {
    pub fn min_len(&self) -> Option<usize> {
        self.min_len.map(usize::from)
    }
}
