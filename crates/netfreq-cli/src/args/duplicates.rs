//! The flags that say which text is a duplicate, for `spans` and `dedup`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::Keep;

use super::values::one_of;

/// What the flags that begin with `--against` say.
#[derive(Clone, Copy, Default)]
pub struct Reference<'a> {
    pub paths: &'a [PathBuf],
    pub fields: &'a [String],
    pub id_field: Option<&'a str>,
    /// Whether each path is a reference of its own.
    pub are_separate: bool,
}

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
    /// Field to read from the --against files, or '' for plain text. May be repeated [default: same
    /// as --field]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_field: Vec<String>,
    /// Field that names the documents in the --against files
    #[arg(long, value_name = "NAME", requires = "against")]
    against_id_field: Option<String>,
}

impl DuplicateArgs {
    pub fn reference(&self) -> Reference<'_> {
        Reference {
            paths: &self.against,
            fields: &self.against_field,
            id_field: self.against_id_field.as_deref(),
            are_separate: false,
        }
    }

    pub fn min_len(&self) -> Option<usize> {
        self.min_len.map(usize::from)
    }
}
