//! `netfreq contamination`: the items of a benchmark that are in training data.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use netfreq::io::Column;
use netfreq::{Contamination, ContaminationOptions, ReadOptions, Unit};
use netfreq_files::resolve_links;

use crate::args::values::{one_of, share};
use crate::args::{
    FormatArgs, OUTPUT, ReadArgs, Reference, RunArgs, refuse_repeated_columns, with_html,
    without_chosen_default,
};
use crate::messages::usage;
use crate::output::file_path;
use crate::session::Session;

const HELP: &str = "\
An item is contaminated if one training document has at least --min-share of its words, in runs of \
--min-len. A shorter item must be there whole, and one of under 4 words is not judged. Text that \
several items share is a template, and does not count. Case, punctuation and invisible characters are \
ignored, but paraphrases and translations are not found.

Without --field, the items are the first of question, prompt, problem, instruction, input and text \
that a file has, or the lines of plain text. The training data is streamed, and may have any size.

Examples:
  netfreq contamination test.jsonl --against train/
  netfreq contamination benchmarks/ --against train/ --format html -o report.html
  netfreq contamination --field question --field answer test.jsonl --against train/ --clean clean/
  zstdcat crawl.jsonl.zst | netfreq contamination --pairs test.jsonl --against -";

const MATCHING: &str = "Matching";

#[derive(Args)]
#[command(after_help = HELP, mut_args = without_chosen_default, mut_arg("format", with_html))]
#[command(mut_arg("field", |field| field.help("Field or column that holds the items. May be repeated [default: chosen]")))]
pub struct ContaminationArgs {
    /// Files, directories or archives with the items, or - for standard input
    #[arg(value_name = "BENCHMARK", required = true)]
    inputs: Vec<PathBuf>,
    /// The training data: a file, a directory, an archive, or - for standard input. May be repeated
    #[arg(long, value_name = "TRAINING", required = true, help_heading = MATCHING)]
    against: Vec<PathBuf>,
    /// Field to read from the training data. May be repeated [default: text]
    #[arg(long, value_name = "NAME", help_heading = MATCHING)]
    against_field: Vec<String>,
    /// Field that names the training documents
    #[arg(long, value_name = "NAME", help_heading = MATCHING)]
    against_id_field: Option<String>,
    /// Number of consecutive words that must match [default: 8]
    #[arg(long, value_name = "N", help_heading = MATCHING)]
    min_len: Option<NonZeroUsize>,
    /// How much of an item one document must have, such as 0.8 or 80%. With 0, every item is listed
    /// [default: 0.5]
    #[arg(long, value_name = "SHARE", help_heading = MATCHING, value_parser = share)]
    min_share: Option<f64>,
    /// Let the case of letters matter
    #[arg(long, help_heading = MATCHING, conflicts_with = "casefold")]
    no_casefold: bool,
    /// Let punctuation end a match
    #[arg(long, help_heading = MATCHING, conflicts_with = "ignore-punctuation")]
    no_ignore_punctuation: bool,
    #[command(flatten)]
    format: FormatArgs,
    /// Columns to write, in order. docs counts the training documents that have enough of the item, and
    /// source_doc is the first that has the most
    #[arg(long, value_name = "LIST", help_heading = OUTPUT, value_delimiter = ',')]
    #[arg(default_value = "doc,len,share,docs,source_doc")]
    #[arg(value_parser = one_of(&Column::of_contamination(), Column::name))]
    columns: Vec<Column>,
    /// Write a row for each item and each training document that has enough of it
    #[arg(long, help_heading = OUTPUT)]
    pairs: bool,
    /// Also write the training data without those documents, in its own format: one file to the file
    /// OUT, or several to the folder OUT
    #[arg(long, value_name = "OUT", help_heading = OUTPUT)]
    clean: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl ContaminationArgs {
    fn options(&self) -> ContaminationOptions {
        let mut options = ContaminationOptions::new()
            .pairs(self.pairs)
            .casefold(!self.no_casefold)
            .ignore_punctuation(!self.no_ignore_punctuation);
        if let Some(words) = self.min_len {
            options = options.min_len(words.into());
        }
        if let Some(share) = self.min_share {
            options = options.min_share(share);
        }
        if let Some(output) = &self.clean {
            options = options.clean(output);
        }
        options
    }
}

pub fn run(args: &ContaminationArgs) -> anyhow::Result<()> {
    refuse_repeated_columns(&args.columns)?;
    let mut session = Session::new(&args.inputs, &args.against, &args.read, &args.run)?;
    let output = session.results(&args.format)?;
    let style = args.format.choose_or_html(output.is_terminal())?;
    if let Some(clean) = &args.clean {
        session.handle_signals();
        if file_path(Some(clean)).is_none()
            || output.destination().is_some_and(|own| own.starts_with(resolve_links(clean)))
        {
            return Err(usage("--clean needs a file or folder of its own, apart from the results"));
        }
    }
    let reference = Reference {
        paths: &args.against,
        fields: &args.against_field,
        id_field: args.against_id_field.as_deref(),
        ..Reference::default()
    };
    let source = session.source_against(reference);
    session.prompt_for_stdin();
    let found =
        session.builder()?.contamination(source, args.options().passages(style.is_none()))?;
    session.report(found.notices());
    if let Some(choices) = chosen_flags(args, found.options()) {
        session.say(format_args!("read with {choices}"));
    }
    output.fill(|out| match style {
        Some(style) => found.write(style.apply(found.writer(style.format, &args.columns, out))),
        None => found.write_html(out),
    })?;
    session.say(training_summary(&found, args.clean.is_some()));
    found.summaries().for_each(|summary| session.say(summary));
    Ok(())
}

/// The flags for the symbols and their clean-up that the user has not given, if there are any.
fn chosen_flags(args: &ContaminationArgs, options: &ReadOptions) -> Option<String> {
    let is_choice = |name: &str| {
        name == "unit"
            || ReadOptions::ALL.iter().any(|info| info.name() == name && info.is_cleanup())
    };
    let pairs =
        options.pairs().into_iter().filter(|pair| is_choice(&pair.0) && !args.read.has(pair));
    let flags = Vec::from_iter(pairs.map(|(name, value)| options.spelling.of(&name, Some(&value))));
    (!flags.is_empty()).then(|| flags.join(" "))
}

fn training_summary(found: &Contamination, is_cleaned: bool) -> String {
    let (documents, len) = (found.training_documents(), found.training_len());
    if len == 0 {
        return "the training data has no text, so nothing could be found; check --against and --against-field".to_owned();
    }
    let symbols = if found.benchmark().unit() == Unit::Word { "words" } else { "symbols" };
    let (plural, matching) = (if documents == 1 { "" } else { "s" }, found.matching_documents());
    let outcome = match matching {
        _ if is_cleaned => format!("left out {matching}"),
        1 => "1 has an item".to_owned(),
        _ => format!("{matching} have an item"),
    };
    format!("searched {documents} training document{plural} with {len} {symbols}; {outcome}")
}
