//! `phrases`.

use std::ffi::OsString;

use netfreq::io::Format;
use netfreq::{NetFreq, RankBy};

use super::rows::{Ready, Run};
use crate::args::PhrasesArgs;

pub fn phrases(args: &PhrasesArgs) -> anyhow::Result<()> {
    let corpus = &args.rows.corpus;
    let format = |is_terminal| corpus.format.choose(is_terminal, Format::Table);
    let run = Run {
        choices: Some(args.choices()),
        shard: args.rows.shard,
        best: Some((args.by, args.count)),
        ..Run::new(corpus, &args.rows.columns)
    };
    run.write(format, |Ready { session, netfreq, search, formatter, writer }| {
        session.say(format_args!("as: {}", equivalent_command(args, netfreq)));
        if netfreq.is_index() {
            session.say("an index keeps its own options; name its files to have them chosen");
        }
        let filter =
            corpus.search.selection.filter().min_len(corpus.search.selection.min_len.unwrap_or(2));
        let search = search.filter(filter).shard(args.rows.shard.unwrap_or_default());
        let rows = search.top_by(args.by, args.count)?;
        if corpus.search.selection.min_len.is_none() && filter.longest() < 2 {
            session.say("phrases have two symbols or more, unless --min-len says otherwise");
        } else if rows.is_empty() && args.count > 0 {
            session.say("nothing repeats here that these options admit, so there are no phrases");
        }
        search.write(&rows, formatter, writer)
    })
}

/// The `top` command with the choices that were made, and then the arguments that were given.
fn equivalent_command(args: &PhrasesArgs, netfreq: &NetFreq) -> String {
    let mut words = vec!["netfreq".to_owned(), "top".to_owned()];
    let defaults = [("by", RankBy::Score.name()), ("count", "50"), ("min-len", "2")];
    let defaults = defaults.map(|(name, value)| (name.to_owned(), value.to_owned()));
    let unasked =
        defaults.into_iter().filter(|(name, _)| !args.given.contains(&name.replace('-', "_")));
    let read = &args.rows.corpus.read;
    // Formats are detected again, and an index has its own options.
    let chosen = netfreq.options().pairs().into_iter().filter(|pair| {
        !matches!(&*pair.0, "input-format" | "alphabet") && !read.has(pair) && !netfreq.is_index()
    });
    for (name, value) in unasked.chain(chosen) {
        words.push(if name == "count" { "-n".to_owned() } else { format!("--{name}") });
        words.extend(Some(quoted(&value)).filter(|value| name == "field" || value != "true"));
    }
    let is_own = |word: &OsString| PhrasesArgs::SWITCHES.iter().any(|switch| word == switch);
    let given = std::env::args_os().skip(2).filter(|word| !is_own(word));
    words.extend(given.map(|word| quoted(&word.to_string_lossy())));
    words.join(" ")
}

/// As a POSIX shell reads it.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=,:+@%".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
