//! The options that several commands have.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::io::Format;
use netfreq::{
    Algorithm, Compression, Docs, InputFormat, NetFreq, Normalization, ReadOptions, RowFilter,
    Search, SequenceAlphabet, Unit,
};

use super::values::{one_of, size};
use crate::messages::usage;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// What one symbol is [default: char]
    #[arg(short, long, value_parser = one_of(Unit::ALL, Unit::name))]
    unit: Option<Unit>,
    /// The format of the files [default: detected]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(InputFormat::ALL, InputFormat::name))]
    input_format: Option<InputFormat>,
    /// What a document of plain text is [default: file]
    #[arg(long, value_parser = one_of(Docs::ALL, Docs::name))]
    docs: Option<Docs>,
    /// The field of each JSONL record to read [default: text]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// The encoding of files without a byte-order mark, such as gbk or windows-1252 [default: utf-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Whether to unpack gzip, zstd, xz and bzip2 [default: auto]
    #[arg(long, value_parser = one_of(Compression::ALL, Compression::name))]
    compression: Option<Compression>,
    /// With dna, every letter of a sequence but A, C, G, T and U is a gap [default: detected]
    #[arg(long, value_parser = one_of(SequenceAlphabet::ALL, SequenceAlphabet::name))]
    alphabet: Option<SequenceAlphabet>,
    /// The token id that ends a document
    #[arg(long, value_name = "ID")]
    separator: Option<u32>,

    /// Normalize Unicode
    #[arg(long, value_name = "FORM", help_heading = CLEAN_UP)]
    #[arg(value_parser = one_of(Normalization::ALL, Normalization::name))]
    normalize: Option<Normalization>,
    /// Put letters in lower case
    #[arg(long, help_heading = CLEAN_UP)]
    lowercase: bool,
    /// Make each run of whitespace one space
    #[arg(long, help_heading = CLEAN_UP)]
    squeeze_space: bool,
    /// Let no string contain punctuation, except an apostrophe or hyphen inside a word
    #[arg(long, help_heading = CLEAN_UP)]
    break_at_punctuation: bool,
}

const CLEAN_UP: &str = "Clean-up, of documents and queries";

impl ReadArgs {
    pub fn to_options(&self) -> Result<ReadOptions, netfreq::Error> {
        fn set<T>(
            options: ReadOptions,
            value: Option<T>,
            set: fn(ReadOptions, T) -> ReadOptions,
        ) -> ReadOptions {
            value.into_iter().fold(options, set)
        }
        let mut options = (ReadOptions::new().lowercase(self.lowercase))
            .squeeze_space(self.squeeze_space)
            .break_at_punctuation(self.break_at_punctuation);
        options = set(options, self.unit, ReadOptions::unit);
        options = set(options, self.input_format, ReadOptions::input_format);
        options = set(options, self.docs, ReadOptions::docs);
        options = set(options, self.field.clone(), ReadOptions::field);
        options = set(options, self.compression, ReadOptions::compression);
        options = set(options, self.alphabet, ReadOptions::alphabet);
        options = set(options, self.separator, ReadOptions::separator);
        options = set(options, self.normalize, ReadOptions::normalize);
        Ok(self.encoding.iter().try_fold(options, |options, name| options.encoding(name))?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Selection")]
pub struct SearchArgs {
    /// Keep strings of at least N symbols
    #[arg(long, value_name = "N")]
    min_len: Option<usize>,
    /// Keep strings of at most N symbols
    #[arg(long, value_name = "N")]
    max_len: Option<usize>,
    /// Keep strings with a net frequency of at least N
    #[arg(long, value_name = "N")]
    min_nf: Option<usize>,
    /// Force a method; hash and stack are the paper's Algorithms 2 and 3
    #[arg(long, default_value_t, help_heading = RUNNING)]
    #[arg(value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
}

impl SearchArgs {
    pub fn apply<'a>(&self, netfreq: &'a NetFreq) -> Search<'a> {
        let filter = (RowFilter::default().min_len(self.min_len.unwrap_or(0)))
            .max_len(self.max_len.unwrap_or(usize::MAX))
            .min_nf(self.min_nf.unwrap_or(0));
        netfreq.search().filter(filter).algorithm(self.algorithm)
    }
}

pub const OUTPUT: &str = "Output";

#[derive(Args)]
#[command(next_help_heading = OUTPUT)]
pub struct FormatArgs {
    /// How to write the results; bed is for occurrences [default: tsv, but table for top, query
    /// and stats on a terminal]
    #[arg(long, value_parser = one_of(Format::ALL, Format::name))]
    pub format: Option<Format>,
    /// Leave out the header line
    #[arg(long)]
    pub no_header: bool,
    /// Write to FILE, which appears whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl FormatArgs {
    /// The format for anything but occurrences.
    pub fn choose(&self, table_by_default: bool) -> anyhow::Result<Format> {
        match self.format {
            Some(Format::Bed) => Err(usage("--format bed is for `netfreq occurrences`")),
            Some(format) => Ok(format),
            None => Ok(if table_by_default { Format::Table } else { Format::Tsv }),
        }
    }
}

pub const RUNNING: &str = "Running";

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = RUNNING)]
pub struct RunArgs {
    /// The number of threads [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Stay within this much memory, such as 512M or 4G [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Print no progress and no messages but errors
    #[arg(short, long)]
    pub quiet: bool,
}
