//! The arguments of `spans` and `dedup`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::io::Column;
use netfreq::{Keep, NetFreq, Request, SpanOptions};

use super::read::ReadArgs;
use super::shared::{FormatArgs, OUTPUT, RunArgs};
use super::values::{one_of, share};

#[derive(Args)]
#[command(next_help_heading = "Copies")]
pub struct CopyArgs {
    /// The symbols in a window [default: 100, or 50 for words and tokens]
    #[arg(long, value_name = "N")]
    min_len: Option<NonZeroUsize>,
    /// Which occurrence of a repeated window is no copy [default: first; with --against, only
    /// what is in those inputs is a copy]
    #[arg(long, value_name = "WHICH", value_parser = one_of(Keep::ALL, Keep::name))]
    keep: Option<Keep>,
    /// A window is a copy if it starts in PATH, which is not reported itself; may be repeated
    #[arg(long, value_name = "PATH")]
    pub against: Vec<PathBuf>,
    /// The --field of those inputs, if it is another; '' for none
    #[arg(long, value_name = "NAME", requires = "against")]
    pub against_field: Option<String>,
}

impl CopyArgs {
    pub fn for_spans(&self, columns: &[Column]) -> Request {
        Request::spans(self.min_len.map(usize::from), self.keep, columns)
    }

    pub fn for_dedup(&self) -> Request {
        Request::dedup(self.min_len.map(usize::from), self.keep)
    }

    pub fn to_options<'a>(&self, reference: Option<&'a NetFreq>) -> SpanOptions<'a> {
        let options = self.keep.into_iter().fold(SpanOptions::new(), SpanOptions::keep);
        let options = self.min_len.into_iter().map(usize::from).fold(options, SpanOptions::min_len);
        reference.into_iter().fold(options, SpanOptions::against)
    }
}

#[derive(Args)]
pub struct SpansArgs {
    /// Files, directories, archives, - for standard input, or one index
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub copies: CopyArgs,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub format: FormatArgs,
    /// The columns, in order; the source is the first other place of the span's first window
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "doc,start,end,len")]
    #[arg(value_parser = one_of(&Column::of_spans(), Column::name))]
    pub columns: Vec<Column>,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct DedupArgs {
    /// Files, directories, archives, or - for standard input
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub copies: CopyArgs,
    /// Write to the file OUT, or several inputs to the folder OUT; each appears whole or not at all
    #[arg(short, long, value_name = "OUT", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    /// Cut nothing, and add the ranges to each JSONL record as FIELD
    #[arg(long, value_name = "FIELD", help_heading = OUTPUT)]
    pub annotate: Option<String>,
    /// Leave out the documents of which spans cover more than SHARE, such as 0.5 or 50%
    #[arg(long, value_name = "SHARE", help_heading = OUTPUT, value_parser = share)]
    pub drop_above: Option<f64>,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub run: RunArgs,
}
