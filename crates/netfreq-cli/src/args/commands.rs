//! The arguments of each command.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, ValueHint};
use netfreq::io::Column;
use netfreq::{PhraseChoices, QueryAlgorithm, RankBy, Shard};

use super::read::ReadArgs;
use super::shared::{FormatArgs, OUTPUT, RUNNING, RunArgs, SearchArgs};
use super::values::one_of;

const INPUT: &str = "Files, directories, archives, - for standard input, or one index";

/// What the commands that search a whole corpus share.
#[derive(Args)]
pub struct CorpusArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub format: FormatArgs,
    #[command(flatten)]
    pub run: RunArgs,
}

impl CorpusArgs {
    /// Paths that stand for all that is read, which no output may replace.
    pub fn read_files(&self) -> Result<Vec<PathBuf>, netfreq::Error> {
        let mut files = self.read.select(&self.inputs)?;
        files.extend(self.search.selection.list_files().cloned());
        Ok(files)
    }
}

#[derive(Args)]
pub struct AllArgs {
    #[command(flatten)]
    pub corpus: CorpusArgs,
    /// The columns, in order; doc, start, end and strand are those of the first net occurrence
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "string,nf,freq,len")]
    #[arg(value_parser = one_of(&Column::of_rows(), Column::name))]
    pub columns: Vec<Column>,
    /// Compute only part I (from 0) of N; the parts of `all`, joined in order, are the whole
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub struct TopArgs {
    /// How many strings to show
    #[arg(short = 'n', long, value_name = "N", default_value_t = 25)]
    pub count: usize,
    /// What to rank by; score, which is netfreq's own, puts words and terms first
    #[arg(long, value_name = "MEASURE", default_value_t, value_parser = one_of(RankBy::ALL, RankBy::name))]
    pub by: RankBy,
    #[command(flatten)]
    pub rows: AllArgs,
}

#[derive(Args)]
pub struct PhrasesArgs {
    /// How many phrases to show
    #[arg(short = 'n', long, value_name = "N", default_value_t = 50)]
    pub count: usize,
    /// What to rank by
    #[arg(long, value_name = "MEASURE", default_value_t = RankBy::Score)]
    #[arg(value_parser = one_of(RankBy::ALL, RankBy::name))]
    pub by: RankBy,
    /// Keep the case of letters
    #[arg(long, conflicts_with = "casefold")]
    no_casefold: bool,
    /// Let phrases contain punctuation
    #[arg(long, conflicts_with = "break-at-punctuation")]
    no_break_at_punctuation: bool,
    /// Keep copies of documents
    #[arg(long, conflicts_with = "unique-docs")]
    no_unique_docs: bool,
    #[command(flatten)]
    pub rows: AllArgs,
    /// Which of `by`, `count` and `min_len` were on the command line.
    #[arg(skip)]
    pub given: Vec<String>,
}

impl PhrasesArgs {
    /// The flags that `top` does not have.
    pub const SWITCHES: [&str; 3] =
        ["--no-casefold", "--no-break-at-punctuation", "--no-unique-docs"];

    pub fn choices(&self) -> PhraseChoices {
        (PhraseChoices::new().casefold(!self.no_casefold))
            .break_at_punctuation(!self.no_break_at_punctuation)
            .unique_docs(!self.no_unique_docs)
    }
}

#[derive(Args)]
pub struct OccurrencesArgs {
    #[command(flatten)]
    pub corpus: CorpusArgs,
    /// The columns, in order
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "doc,start,end,string")]
    #[arg(value_parser = one_of(&Column::of_occurrences(), Column::name))]
    pub columns: Vec<Column>,
}

#[derive(Args)]
pub struct UniqueArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    pub inputs: Vec<PathBuf>,
    /// List the merged ranges that are covered by a string of K symbols that occurs once
    #[arg(short, long, value_name = "K")]
    pub kmer: Option<NonZeroUsize>,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub format: FormatArgs,
    /// The columns, in order [default: doc,start,end,len]
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(value_parser = one_of(&Column::of_unique(), Column::name))]
    pub columns: Option<Vec<Column>>,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct StatsArgs {
    #[command(flatten)]
    pub corpus: CorpusArgs,
    /// The columns, in order [default: all that are listed below]
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    pub columns: Vec<String>,
    /// Write one row for each length, with the columns len, strings, occurrences, N and L
    #[arg(long, help_heading = OUTPUT)]
    pub by_length: bool,
    /// Also draw the distribution of net frequency by length
    #[arg(long, value_name = "FILE.svg", help_heading = OUTPUT)]
    pub plot: Option<PathBuf>,
    /// Count only part I (from 0) of N of the strings
    #[arg(long, value_name = "I/N", help_heading = RUNNING)]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub struct QueryArgs {
    /// The string, unless -e or -f is given; then files, directories, - for standard input, or
    /// one index
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    pub positional: Vec<OsString>,
    /// A string to ask for; may be repeated
    #[arg(short = 'e', long = "string", value_name = "STRING", allow_hyphen_values = true)]
    pub strings: Vec<OsString>,
    /// A file of strings, one a line, or - for standard input
    #[arg(short, long = "file", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Read \\, \t, \n, \r and \xhh in the strings, as tsv writes them
    #[arg(long)]
    pub escaped: bool,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub format: FormatArgs,
    /// The columns, in order
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "string,nf", value_parser = one_of(&Column::of_answers(), Column::name))]
    pub columns: Vec<Column>,
    /// Force a method; asa, crl, hsa, csa and hybrid are the paper's
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(QueryAlgorithm::ALL, QueryAlgorithm::name))]
    pub algorithm: QueryAlgorithm,
    #[command(flatten)]
    pub run: RunArgs,
    /// Where each `-e` and each `-f` stood on the command line.
    #[arg(skip)]
    pub string_places: Vec<usize>,
    #[arg(skip)]
    pub file_places: Vec<usize>,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// The string
    pub string: OsString,
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    pub inputs: Vec<PathBuf>,
    /// How many occurrences to show at most
    #[arg(short = 'n', long, value_name = "N", default_value_t = 20)]
    pub count: usize,
    /// Read \\, \t, \n, \r and \xhh in the string, as tsv writes them
    #[arg(long)]
    pub escaped: bool,
    #[command(flatten)]
    pub read: ReadArgs,
    /// When to use colour; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t, help_heading = OUTPUT)]
    pub color: ColorChoice,
    /// Write to FILE, which appears whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct IndexArgs {
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    pub inputs: Vec<PathBuf>,
    /// The index to write, which appears whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Store the prepared text alone, without the dictionary and the statistics
    #[arg(long)]
    pub text_only: bool,
    #[command(flatten)]
    pub read: ReadArgs,
    /// Force the method that finds the strings
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(netfreq::Algorithm::ALL, netfreq::Algorithm::name))]
    pub algorithm: netfreq::Algorithm,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// The index
    pub file: PathBuf,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct CompletionsArgs {
    /// The shell
    pub shell: clap_complete::Shell,
}
