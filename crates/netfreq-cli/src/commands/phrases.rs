//! `netfreq phrases`: `top` with the options chosen for the user.

use std::ffi::OsString;

use clap::Args;
use netfreq::{Job, Language, PhraseChoices, RankBy, ReadOptions, Request};

use super::ranking::RankingArgs;
use crate::args::values::one_of;
use crate::args::{with_html, without_chosen_default};

const HELP: &str = "\
It runs `top --by score --trim` with options that suit the text, and prints that command. It detects the \
language, and trims stop words and numbers off each phrase. Symbols are words, or characters for \
Chinese, Japanese, Thai and similar scripts. Case is ignored, no phrase crosses punctuation, and \
duplicate documents are dropped. From a table it reads the column with the most text. Any flag that you \
give overrides the choice.

With --against or --group-by it lists what sets texts apart, single words too. The default columns are \
then string,freq,docs,against_freq,log_ratio,keyness.

To see a phrase in context, run `netfreq find --as-phrases PHRASE INPUT...`.

Examples:
  netfreq phrases book.txt
  netfreq phrases new/ --against old/ --format html -o changes.html
  netfreq phrases --group-by stars -n 10 reviews.csv
  netfreq phrases --exclude jieba-dict.txt --encoding gbk news/
  netfreq phrases --break-at '[0-9]+' app.log";

const LANGUAGE: &str = "Language of the text, such as en or zh, or none. It gives the stop words, and the rules for \
elision and case [default: auto]";

const DEFAULT_COUNT: usize = 50;

/// The flags that `top` does not have.
const OWN_FLAGS: [&str; 4] =
    ["--no-trim", "--no-casefold", "--no-break-at-punctuation", "--no-unique-docs"];

#[derive(Args)]
#[command(mut_arg("language", |language| language.help(LANGUAGE)))]
#[command(after_help = HELP, mut_args = without_chosen_default, mut_arg("format", with_html))]
pub struct PhrasesArgs {
    /// Number of phrases to show [default: 50]
    #[arg(short = 'n', long, value_name = "N")]
    count: Option<usize>,
    /// Measure to rank by [default: score]
    #[arg(long, value_name = "MEASURE", value_parser = one_of(RankBy::KNOWN, RankBy::name))]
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
    /// Drop a string that begins or ends with a stop word, instead of trimming it
    #[arg(long, conflicts_with = "trim")]
    no_trim: bool,
    #[command(flatten)]
    ranking: RankingArgs,
}

impl PhrasesArgs {
    /// Trimming merges rows, which shards could not do.
    fn trims(&self) -> bool {
        self.ranking.rows.trim || !self.no_trim && self.ranking.rows.shard.is_none()
    }
}

pub fn run(args: &PhrasesArgs) -> anyhow::Result<()> {
    let (search, mut ranking) = (&args.ranking.rows.search, args.ranking.open()?);
    let choices = PhraseChoices::new()
        .casefold(!args.no_casefold)
        .break_at_punctuation(!args.no_break_at_punctuation)
        .unique_docs(!args.no_unique_docs);
    let (filter, count) = (search.selection.filter(), args.count.unwrap_or(DEFAULT_COUNT));
    let mut request =
        Request::top(filter, args.by.unwrap_or(RankBy::Score), count).trim(args.trims());
    if search.selection.min_len.is_none() {
        request = request.usual_min_len();
    }
    let job = ranking.read(ranking.session.builder()?.for_phrases(choices), request)?;

    let (session, is_index) = (&ranking.session, netfreq::is_index(&search.inputs[0]));
    session.say(format_args!("as: {}", equivalent_command(args, &job, is_index)));
    if is_index {
        session.say("an index keeps its own options; name its files to have them chosen");
    }
    let is_detected = session.options.language.is_none_or(|asked| asked == Language::AUTO);
    if is_detected && job.language() != Language::NONE {
        let name = job.language().name();
        session.say(format_args!(
            "the text seems to be {name}, so its stop words are used; --language changes that"
        ));
    }
    let is_too_short = search.selection.min_len.is_none() && filter.longest() < job.min_len();
    let (session, found) = ranking.write(job)?;
    if is_too_short {
        session.say("phrases have two symbols or more, unless --min-len says otherwise");
    } else if found == 0 && count > 0 {
        session.say("nothing repeats here that these options admit, so there are no phrases");
    }
    Ok(())
}

/// The `top` command with the options that were chosen for `job`, followed by the arguments that were given.
fn equivalent_command(args: &PhrasesArgs, job: &Job, is_index: bool) -> String {
    let (rows, mut words) = (&args.ranking.rows, vec!["netfreq top".to_owned()]);
    words.extend(args.by.is_none().then(|| "--by score".to_owned()));
    words.extend(args.count.is_none().then(|| format!("-n {DEFAULT_COUNT}")));
    words.extend(
        rows.search.selection.min_len.is_none().then(|| format!("--min-len {}", job.min_len())),
    );
    words.extend((args.trims() && !rows.trim).then(|| "--trim".to_owned()));
    // Each side of a comparison has its own documents and field, which only `--as-phrases` chooses.
    let has_all_choices =
        !(args.no_casefold || args.no_break_at_punctuation || args.no_unique_docs);
    let is_summarized = !args.ranking.against.is_empty() && has_all_choices;
    let mut chosen = if is_index || is_summarized {
        ReadOptions::new().as_phrases(is_summarized)
    } else {
        job.options().clone()
    };
    chosen.language = Some(job.language()).filter(|&language| language != Language::NONE);
    for pair @ (name, value) in &chosen.pairs() {
        // `top` detects the format and the alphabet again.
        if !matches!(&**name, "input-format" | "alphabet") && !rows.search.read.has(pair) {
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
