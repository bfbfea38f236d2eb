//! `netfreq explain`: why each occurrence of a string is net or not.

use std::ffi::OsString;
use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, ColorChoice};
use netfreq::io::escape_for_terminal;
use netfreq::{Corpus, Error, ExplainedOccurrence, Explanation, Locus, Unit};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::args::{INPUT, OUTPUT, ReadArgs, RunArgs, argument_bytes};
use crate::messages::EXACT_CHARACTERS;
use crate::session::Session;

const HELP: &str = "\
To explain a row of `phrases`, pass --as-phrases, so that the text is read in the same way. To list all \
occurrences with their original text, use `netfreq find`.

Examples:
  echo rstkstcastarstast | netfreq explain st -
  netfreq explain --as-phrases 'united states' speeches/";

/// Terminal columns: for the context on each side, for the string, and for a document's name.
const CONTEXT_WIDTH: usize = 18;
const STRING_WIDTH: usize = 36;
const NAME_WIDTH: usize = 24;

const GAP: &str = "·";

const STRANDS: &str = "Both strands count. With -, the context is that of the reverse one.";
const PALINDROME: &str = "It is its own reverse complement, so it occurs twice in each place.";

const NET: &str = "\x1b[1;32m";
const COVERED: &str = "\x1b[1m";
const EXTENSION: &str = "\x1b[4;31m";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct ExplainArgs {
    /// The string to explain
    string: OsString,
    #[arg(value_name = "INPUT", required = true, help = INPUT)]
    inputs: Vec<PathBuf>,
    /// Maximum number of occurrences to show
    #[arg(short = 'n', long, value_name = "N", default_value_t = 20)]
    count: usize,
    /// Read \\, \t, \n, \r and \xhh in the string as escapes, as tsv writes them
    #[arg(long)]
    escaped: bool,
    #[command(flatten)]
    read: ReadArgs,
    /// When to use colour. auto uses it on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t, help_heading = OUTPUT)]
    color: ColorChoice,
    /// Write the explanation to FILE, which is created only if the run succeeds
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &ExplainArgs) -> anyhow::Result<()> {
    let query = argument_bytes(&args.string, args.escaped)?;
    let session = Session::new(&args.inputs, &[], &args.read, &args.run)?;
    let output = session.output(args.output.as_deref())?;
    let netfreq = session.read_corpus(session.builder()?)?;
    let explanation = netfreq.explain(&query, args.count)?;
    if session.reads_words_as_characters(&netfreq) {
        session.say(EXACT_CHARACTERS);
    }
    let is_set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let colour = match args.color {
        ColorChoice::Auto => {
            output.is_terminal()
                && is_set("NO_COLOR").is_none()
                && is_set("TERM") != Some("dumb".into())
        }
        choice => choice == ColorChoice::Always,
    };
    let page = Page { corpus: netfreq.corpus(), colour };
    output.with_colour().fill(|out| {
        let mut out = io::BufWriter::new(out);
        page.write(&query, &explanation, &mut out).and_then(|()| out.flush()).map_err(Error::Write)
    })
}

struct Page<'a> {
    corpus: &'a Corpus,
    colour: bool,
}

/// The cells of one occurrence, with the widths of those that have colour.
struct Line {
    name: String,
    start: String,
    left: (String, usize),
    rest: (String, usize),
    verdict: String,
}

impl Page<'_> {
    fn write(
        &self,
        query: &[u8],
        explanation: &Explanation,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let shown = explanation.occurrences();
        let string = match shown.first() {
            Some(first) => self.shortened(first.range()),
            None => keep_start(&escape_for_terminal(&String::from_utf8_lossy(query)), STRING_WIDTH),
        };
        let (freq, nf) = (explanation.freq(), explanation.nf());
        match freq {
            0 => return writeln!(out, "\"{string}\" does not occur, so its net frequency is 0."),
            1 => writeln!(out, "\"{string}\" occurs only once, so its net frequency is 0.")?,
            _ => writeln!(out, "\"{string}\" occurs {freq} times, and its net frequency is {nf}.")?,
        }
        writeln!(
            out,
            "An occurrence is net if the string repeats and no longer repeat covers it."
        )?;
        if self.corpus.strands().is_some() {
            let is_palindrome = shown.len() + explanation.omitted() < freq;
            writeln!(out, "{}", if is_palindrome { PALINDROME } else { STRANDS })?;
        }
        self.write_lines(shown, out)?;
        let net_left = nf - shown.iter().filter(|occurrence| occurrence.is_net()).count();
        match explanation.omitted() {
            0 => Ok(()),
            more => {
                writeln!(out, "\n{more} more, of which {net_left} net; -n sets how many are shown.")
            }
        }
    }

    fn write_lines(&self, shown: &[ExplainedOccurrence], out: &mut impl Write) -> io::Result<()> {
        if shown.is_empty() {
            return Ok(());
        }
        // Each line is made twice, as there may be too many to hold.
        let lines = || shown.iter().map(|occurrence| self.line(occurrence));
        let least = ["doc".len(), "start".len(), 0, 0];
        let [name_width, start, left, rest] = lines().fold(least, |widest, line| {
            let widths = [line.name.width(), line.start.len(), line.left.1, line.rest.1];
            std::array::from_fn(|column| widest[column].max(widths[column]))
        });
        let has_names = self.corpus.documents().len() > 1;
        let name_cell = |name: &str| match has_names {
            true => name.to_owned() + &" ".repeat(name_width + 2 - name.width()),
            false => String::new(),
        };
        let rest = rest.max("context".len().saturating_sub(left));
        let context = left + rest;
        writeln!(
            out,
            "\n{}{:>start$}  {:context$}  verdict",
            name_cell("doc"),
            "start",
            "context"
        )?;
        for line in lines() {
            let [before, after] = [left - line.left.1, rest - line.rest.1].map(|n| " ".repeat(n));
            let Line { name, start: at, left: (left, _), rest: (rest, _), verdict } = line;
            let name = name_cell(&name);
            writeln!(out, "{name}{at:>start$}  {before}{left}{rest}{after}  {verdict}")?;
        }
        Ok(())
    }

    fn line(&self, occurrence: &ExplainedOccurrence) -> Line {
        let Range { start, end } = occurrence.range();
        let documents = self.corpus.documents();
        let locus = Locus::of(self.corpus, start..end);
        let (document, offset) = locus.document_and_offset();
        let whole = match self.corpus.strands().filter(|_| locus.is_reverse()) {
            Some(strands) => strands.mirror(documents.range(document)),
            None => documents.range(document),
        };
        let repeats = |freq: Option<usize>| freq.filter(|&freq| freq > 1);
        let (left_freq, right_freq) =
            (repeats(occurrence.left_freq()), repeats(occurrence.right_freq()));

        // The neighbours are kept apart from the rest of the context, to be coloured.
        let joint = self.joint();
        let outer = whole.start.max(start.saturating_sub(CONTEXT_WIDTH + 1));
        let left = keep_end(&self.text(outer..start, "", joint), CONTEXT_WIDTH);
        let left_neighbour = self.text(outer.max(start - 1)..start, "", joint);
        let far_left = left.strip_suffix(&left_neighbour).unwrap_or("");
        let outer = whole.end.min(end + CONTEXT_WIDTH + 1);
        let right = keep_start(&self.text(end..outer, joint, ""), CONTEXT_WIDTH);
        let right_neighbour = self.text(end..outer.min(end + 1), joint, "");
        let far_right = right.strip_prefix(&right_neighbour).unwrap_or("");
        let string = format!("[{}]", self.shortened(start..end));

        let mark = |freq: Option<usize>, text: &str| {
            freq.map_or(text.to_owned(), |_| self.paint(EXTENSION, text))
        };
        let painted = self.paint(if occurrence.is_net() { NET } else { COVERED }, &string);
        let near_right = &right[..right.len() - far_right.len()];
        Line {
            name: keep_end(&escape_for_terminal(&documents.name(document).to_string()), NAME_WIDTH),
            start: self
                .corpus
                .strands()
                .map_or(offset.to_string(), |_| format!("{offset} {}", locus.strand())),
            left: (far_left.to_owned() + &mark(left_freq, &left[far_left.len()..]), left.width()),
            rest: (
                painted + &mark(right_freq, near_right) + far_right,
                string.width() + right.width(),
            ),
            verdict: self.verdict(occurrence),
        }
    }

    fn verdict(&self, occurrence: &ExplainedOccurrence) -> String {
        let Range { start, end } = occurrence.range();
        // The line already shows the string, so only a short one is spelled again.
        let string = Some(self.shortened(start..end)).filter(|string| string.width() <= 8);
        let string = string.as_deref().unwrap_or("[…]");
        let before = keep_end(&self.text(start - 1..start, "", self.joint()), CONTEXT_WIDTH);
        let after = keep_start(&self.text(end..end + 1, self.joint(), ""), CONTEXT_WIDTH);
        let (left, right) = (format!("\"{before}{string}\""), format!("\"{string}{after}\""));
        let (left_freq, right_freq) = (occurrence.left_freq(), occurrence.right_freq());
        if occurrence.is_net() {
            let reason = match (left_freq, right_freq) {
                (Some(_), Some(_)) => format!("{left} and {right} occur once"),
                (Some(_), None) => format!("{left} occurs once, then a gap or edge"),
                (None, Some(_)) => format!("a gap or edge, and {right} occurs once"),
                (None, None) => "a gap or edge on each side".to_owned(),
            };
            return format!("{}: {reason}", self.paint(NET, "net"));
        }
        let cover = |(extension, freq): (String, Option<usize>)| {
            freq.filter(|&freq| freq > 1).map(|freq| format!("{extension} ({freq} times)"))
        };
        match Vec::from_iter([(left, left_freq), (right, right_freq)].into_iter().filter_map(cover))
        {
            covers if covers.is_empty() => "not repeated".to_owned(),
            covers => format!("covered by {}", covers.join(" and ")),
        }
    }

    fn paint(&self, style: &str, text: &str) -> String {
        if self.colour { format!("{style}{text}\x1b[0m") } else { text.to_owned() }
    }

    fn joint(&self) -> &'static str {
        if matches!(self.corpus.unit(), Unit::Char | Unit::Byte) { "" } else { " " }
    }

    /// The symbols of `range`, escaped, each between `before` and `after`.
    fn text(&self, range: Range<usize>, before: &str, after: &str) -> String {
        let alphabet = self.corpus.alphabet();
        let symbol = |(code, position): (usize, usize)| match alphabet.value(code) {
            _ if code == 0 => GAP.to_owned(),
            Some(byte @ 0x80..) if alphabet.unit() == Unit::Byte => format!("\\x{byte:02x}"),
            _ => escape_for_terminal(&self.corpus.string(position..position + 1)),
        };
        let symbols = self.corpus.codes(range.clone()).zip(range).map(symbol);
        symbols.map(|symbol| [before, &symbol, after].concat()).collect()
    }

    /// The string at `range`, without its middle if it is long.
    fn shortened(&self, range: Range<usize>) -> String {
        let joined = |range| self.text(range, self.joint(), "")[self.joint().len()..].to_owned();
        let head = joined(range.start..range.end.min(range.start + STRING_WIDTH + 1));
        if head.width() <= STRING_WIDTH && range.len() <= STRING_WIDTH {
            return head;
        }
        let tail = joined(range.start.max(range.end.saturating_sub(STRING_WIDTH))..range.end);
        let half = STRING_WIDTH / 2;
        keep_start(&head, half) + keep_end(&tail, half).trim_start_matches('…')
    }
}

/// `text` in at most `width` terminal columns, with `…` for a lost end.
fn keep_start(text: &str, width: usize) -> String {
    fitting(text.chars(), text.width(), width).collect()
}

/// `text` in at most `width` terminal columns, with `…` for a lost start.
fn keep_end(text: &str, width: usize) -> String {
    fitting(text.chars().rev(), text.width(), width).collect::<Vec<_>>().into_iter().rev().collect()
}

fn fitting(
    chars: impl Iterator<Item = char>,
    full: usize,
    width: usize,
) -> impl Iterator<Item = char> {
    let mut used = usize::from(full > width);
    let fits = move |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    chars.take_while(fits).chain((full > width).then_some('…'))
}
