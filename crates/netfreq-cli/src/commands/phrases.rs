//! `netfreq phrases`: `top` with the options chosen for the user.

use std::ffi::OsString;

use clap::Args;
use netfreq::io::Format;
use netfreq::{PhraseChoices, RankBy, ReadOptions, Request};

use super::strings::RowArgs;
use crate::args::values::one_of;
use crate::args::without_chosen_default;

const HELP: &str = "\
It runs `top --by score` with options that suit the text, and prints that command. Symbols are Unicode \
words, or characters for Chinese, Japanese, Thai and similar scripts. Case is ignored, no phrase crosses \
punctuation, and duplicate documents are dropped. Each line of plain text is a document, unless the text \
is hard-wrapped. From a table it reads the column with the most text. A phrase has at least two symbols. \
Any flag that you give overrides the choice.

Examples:
  netfreq phrases book.txt
  netfreq phrases -n 200 --stop-words stop.txt --columns string,freq,score reviews.csv
  netfreq phrases --exclude jieba-dict.txt --encoding gbk news/
  netfreq phrases --break-at '[0-9]+' app.log";

const DEFAULT_COUNT: usize = 50;
const DEFAULT_MIN_LEN: usize = 2;

/// The flags that `top` does not have.
const OWN_FLAGS: [&str; 3] = ["--no-casefold", "--no-break-at-punctuation", "--no-unique-docs"];

#[derive(Args)]
#[command(after_help = HELP, mut_args = without_chosen_default)]
pub struct PhrasesArgs {
    /// Number of phrases to show [default: 50]
    #[arg(short = 'n', long, value_name = "N")]
    count: Option<usize>,
    /// Measure to rank by [default: score]
    #[arg(long, value_name = "MEASURE", value_parser = one_of(RankBy::ALL, RankBy::name))]
    by: Option<RankBy>,
    /// Keep the case of letters
    #[arg(long, conflicts_with = "casefold")]
    no_casefold: bool,
    /// Let phrases contain punctuation
    #[arg(long, conflicts_with = "break-at-punctuation")]
    no_break_at_punctuation: bool,
    /// Keep duplicate documents
    #[arg(long, conflicts_with = "unique-docs")]
    no_unique_docs: bool,
    #[command(flatten)]
    rows: RowArgs,
}

pub fn run(args: &PhrasesArgs) -> anyhow::Result<()> {
    let (search, session) = (&args.rows.search, args.rows.session()?);
    let output = session.output(search.format.output.as_deref())?;
    let style = search.format.choose(output.is_terminal(), Format::Table)?;
    let choices = PhraseChoices::new()
        .casefold(!args.no_casefold)
        .break_at_punctuation(!args.no_break_at_punctuation)
        .unique_docs(!args.no_unique_docs);
    let (min_len, count) = (search.selection.min_len, args.count.unwrap_or(DEFAULT_COUNT));
    let filter = search.selection.filter().min_len(min_len.unwrap_or(DEFAULT_MIN_LEN));
    let request = Request::top(filter, args.by.unwrap_or(RankBy::Score), count);
    let job = args.rows.read(&session, session.builder()?.for_phrases(choices), request)?;

    let is_index = netfreq::is_index(&search.inputs[0]);
    let chosen = if is_index { &ReadOptions::new() } else { job.options() };
    session.say(format_args!("as: {}", equivalent_command(args, chosen)));
    if is_index {
        session.say("an index keeps its own options; name its files to have them chosen");
    }
    let found = output.write_results(job, style)?;
    if min_len.is_none() && filter.longest() < DEFAULT_MIN_LEN {
        session.say("phrases have two symbols or more, unless --min-len says otherwise");
    } else if found == 0 && count > 0 {
        session.say("nothing repeats here that these options admit, so there are no phrases");
    }
    Ok(())
}

/// The `top` command with the options that were `chosen`, followed by the arguments that were given.
fn equivalent_command(args: &PhrasesArgs, chosen: &ReadOptions) -> String {
    let (search, mut words) = (&args.rows.search, vec!["netfreq top".to_owned()]);
    words.extend(args.by.is_none().then(|| "--by score".to_owned()));
    words.extend(args.count.is_none().then(|| format!("-n {DEFAULT_COUNT}")));
    words
        .extend(search.selection.min_len.is_none().then(|| format!("--min-len {DEFAULT_MIN_LEN}")));
    for pair @ (name, value) in &chosen.pairs() {
        // `top` detects the format and the alphabet again.
        if !matches!(&**name, "input-format" | "alphabet") && !search.read.has(pair) {
            words.push(format!("--{name}"));
            words.extend((name.ends_with("field") || value != "true").then(|| quoted(value)));
        }
    }
    let is_own = |word: &OsString| OWN_FLAGS.iter().any(|flag| word == flag);
    let given = std::env::args_os().skip(2).filter(|word| !is_own(word));
    words.extend(given.map(|word| quoted(&word.to_string_lossy())));
    words.join(" ")
}

/// Quotes a word for a POSIX shell, if it needs that.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=,:+@%".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
