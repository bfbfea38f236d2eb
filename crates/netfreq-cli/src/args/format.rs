//! The flags that say how and where results are written.

use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args};
use netfreq::io::{Column, Format, Writer};

use crate::messages::usage;

pub const OUTPUT: &str = "Output";

const HTML: &str = "html";

const NO_BOM: &str = "--bom needs --format csv";
const NO_BEDGRAPH: &str = "--format bedgraph is for `netfreq unique`";

#[derive(Args)]
#[command(next_help_heading = OUTPUT)]
pub struct FormatArgs {
    /// Format of the results. bed is for ranges, bedgraph is for unique, and parquet needs a file
    /// [default: tsv, but table for phrases, top, watch, find, query and stats on a terminal]
    #[arg(long, value_parser = format_names(&[]))]
    format: Option<String>,
    /// Leave out the header line
    #[arg(long)]
    no_header: bool,
    /// Begin csv with the byte-order mark that Excel needs
    #[arg(long)]
    bom: bool,
    /// Write the results to FILE, which is created only if the run succeeds
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

/// How the results are written, once the flags have been checked against the output.
#[derive(Clone, Copy)]
pub struct Style {
    pub format: Format,
    pub has_header: bool,
    pub has_bom: bool,
}

fn format_names(others: &[&'static str]) -> PossibleValuesParser {
    PossibleValuesParser::new(
        Format::KNOWN.iter().map(|format| format.name()).chain(others.iter().copied()),
    )
}

/// The flag `--format` for a command that can also write a page.
pub fn with_html(format: Arg) -> Arg {
    let help = "Format of the results. html is a page to read, and parquet needs a file [default: tsv, but table on a terminal]";
    format.value_parser(format_names(&[HTML])).help(help)
}

impl FormatArgs {
    pub fn is_json(&self) -> bool {
        self.format.as_deref() == Some(Format::Jsonl.name())
    }

    /// Like [`choose`](Self::choose) with a table on a terminal, but `None` for a page of HTML.
    pub fn choose_or_html(&self, is_terminal: bool) -> anyhow::Result<Option<Style>> {
        match self.format.as_deref() {
            Some(HTML) if self.bom => Err(usage(NO_BOM)),
            Some(HTML) => Ok(None),
            _ => self.choose(is_terminal, Format::Table).map(Some),
        }
    }

    /// The style for anything but ranges. On a terminal, the default format is `on_terminal`.
    pub fn choose(&self, is_terminal: bool, on_terminal: Format) -> anyhow::Result<Style> {
        let style = self.choose_any(is_terminal, on_terminal)?;
        match style.format {
            Format::Bed => Err(usage(
                "--format bed is for `netfreq occurrences`, `find`, `spans` and `unique`",
            )),
            Format::Bedgraph => Err(usage(NO_BEDGRAPH)),
            _ => Ok(style),
        }
    }

    /// The style for occurrences or spans with these columns.
    pub fn choose_for_ranges(
        &self,
        is_terminal: bool,
        on_terminal: Format,
        columns: &[Column],
    ) -> anyhow::Result<Style> {
        let style = self.choose_for_unique(is_terminal, on_terminal, columns)?;
        if style.format == Format::Bedgraph { Err(usage(NO_BEDGRAPH)) } else { Ok(style) }
    }

    /// Like [`choose_for_ranges`](Self::choose_for_ranges), but bedGraph is allowed.
    pub fn choose_for_unique(
        &self,
        is_terminal: bool,
        on_terminal: Format,
        columns: &[Column],
    ) -> anyhow::Result<Style> {
        let style = self.choose_any(is_terminal, on_terminal)?;
        if style.format == Format::Bed && !columns.starts_with(&Column::OCCURRENCE[..3]) {
            return Err(usage("--format bed needs --columns to begin with doc,start,end"));
        }
        Ok(style)
    }

    fn choose_any(&self, is_terminal: bool, on_terminal: Format) -> anyhow::Result<Style> {
        let default = if is_terminal { on_terminal } else { Format::Tsv };
        match self.format.as_deref().map_or(Ok(default), str::parse)? {
            Format::Parquet if is_terminal => {
                Err(usage("--format parquet is not for a terminal; name a file with -o"))
            }
            format if self.bom && format != Format::Csv => Err(usage(NO_BOM)),
            format => Ok(Style { format, has_header: !self.no_header, has_bom: self.bom }),
        }
    }
}

impl Style {
    pub fn apply<W: Write>(self, writer: Writer<W>) -> Writer<W> {
        writer.header(self.has_header).bom(self.has_bom)
    }
}

/// A JSON object cannot have a key twice.
pub fn refuse_repeated_columns<T: PartialEq + Display>(columns: &[T]) -> anyhow::Result<()> {
    match columns.iter().enumerate().find(|(index, column)| columns[..*index].contains(column)) {
        Some((_, column)) => Err(usage(format!("--columns names {column} twice"))),
        None => Ok(()),
    }
}
