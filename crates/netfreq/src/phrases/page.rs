//! A page with a chart of the best phrases, a table of all, and some contexts of each.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;

use netfreq_core::{Row, Unit};
use netfreq_io::{Column, Language, Values};
use netfreq_read::groups::Groups;
use netfreq_write::{Fragment, Page, Quote, ResultRow};

use super::output::{as_written, to_batch};
use super::phrase::Phrase;
use crate::algorithm::RankBy;
use crate::error::Error;
use crate::find::{Quoter, for_each_occurrence};
use crate::netfreq::NetFreq;
use crate::search::Search;
use crate::wording::{counted, name_or_number, symbol_name};

const CONTEXTS: usize = 3;

/// The characters that are quoted on each side of a phrase.
const CONTEXT_LEN: usize = 80;

const BARS: usize = 12;
const MOST_CHARTS: usize = 12;

/// About the memory for one row with its quotations.
const BYTES_PER_ROW: usize = 4 << 10;

/// Writes the `phrases` that `search` has found, ranked `by` a measure and perhaps in `groups`.
pub(crate) fn write_page(
    search: Search<'_>,
    phrases: &[Phrase],
    by: RankBy,
    groups: Option<&Groups>,
    columns: &[Column],
    out: impl Write,
) -> Result<(), Error> {
    let netfreq = search.netfreq;
    let _rows = search.budget().reserve("the page", phrases.len() * BYTES_PER_ROW)?;
    let quotes = quote(netfreq, choose_occurrences(search, phrases, groups)?);
    let values = to_batch(netfreq, phrases, columns).into_columns();
    let fields = Column::fields(columns, netfreq.corpus().unit());
    let header = Vec::from_iter(fields.iter().map(|field| (&*field.name, !field.is_number())));
    let rows = quotes.into_iter().enumerate().map(|(row, quotes)| ResultRow {
        cells: values.iter().map(|column| cell(column, row)).collect(),
        quotes,
    });
    let write = || -> io::Result<()> {
        let mut page = Page::begin(out, "Phrases")?;
        page.paragraph(&introduction(netfreq, phrases, by))?;
        for group in phrases.chunk_by(|a, b| a.group == b.group).take(MOST_CHARTS) {
            let bars =
                group.iter().take(BARS).map(|it| (as_written(netfreq, it.row), it.measure(by)));
            let of_group =
                group[0].group().map_or(String::new(), |label| format!(" in the group {label}"));
            page.chart(&format!("Highest {by}{of_group}"), &Vec::from_iter(bars))?;
        }
        let meanings = Vec::from_iter(
            columns.iter().filter_map(|&it| Some(format!("{it} is {}.", meaning(it)?))),
        );
        page.paragraph(&format!(
            "Select a row to see it in context, or a heading to sort. {}",
            meanings.join(" ")
        ))?;
        page.results(&header, rows, false)?;
        page.finish()
    };
    write().map_err(Error::Write)
}

fn introduction(netfreq: &NetFreq, phrases: &[Phrase], by: RankBy) -> String {
    let corpus = netfreq.corpus();
    let symbol = if corpus.unit() == Unit::Char { "character" } else { symbol_name(corpus.unit()) };
    let kind = match phrases.first() {
        None => "Nothing repeats that the options admit.".to_owned(),
        Some(first) if first.group.is_some() => {
            format!("These strings set each group apart from all other documents, by {by}.")
        }
        Some(first) if first.comparison.is_some() => {
            format!("These strings set it apart from the text that it was compared with, by {by}.")
        }
        Some(_) => format!("These are its repeated strings with the highest {by}."),
    };
    let language = match netfreq.language() {
        Language::NONE => String::new(),
        language => format!(", and was read as {}", language.name()),
    };
    let (symbols, documents) =
        (counted(corpus.given_len(), symbol), counted(corpus.documents().len(), "document"));
    format!("The text has {symbols} in {documents}{language}. {kind}")
}

fn meaning(column: Column) -> Option<&'static str> {
    Some(match column {
        Column::Nf => {
            "the net frequency: the number of occurrences that are no part of a longer repeat"
        }
        Column::Freq => "the number of occurrences",
        Column::Docs => "the number of documents with the string",
        Column::Support => {
            "the net frequency of the string with any stop words and numbers around it"
        }
        Column::AgainstFreq => "the number of occurrences in the other text",
        Column::LogRatio => {
            "1 for a string that is twice as common here as there, 2 for four times, and so on"
        }
        Column::Keyness => "the statistical evidence for that difference (log-likelihood)",
        _ => return None,
    })
}

fn cell(values: &Values, row: usize) -> String {
    match values {
        Values::Integers(numbers) => numbers[row].to_string(),
        Values::Reals(numbers) => format!("{:.2}", numbers[row]),
        Values::Text(strings) => strings[row].clone(),
        Values::Bytes(strings) => strings[row].escape_ascii().to_string(),
        Values::Ids(strings) => Vec::from_iter(strings[row].iter().map(u32::to_string)).join(" "),
        _ => String::new(),
    }
}

/// A few occurrences of each phrase, in its own group. They are from different documents if it has enough.
fn choose_occurrences(
    search: Search<'_>,
    phrases: &[Phrase],
    groups: Option<&Groups>,
) -> Result<Vec<Vec<Range<usize>>>, Error> {
    // A string may be among the best of several groups.
    let mut by_string = HashMap::<Vec<usize>, Vec<usize>>::new();
    for (index, phrase) in phrases.iter().enumerate() {
        by_string
            .entry(search.netfreq.corpus().codes(phrase.row.range()).collect())
            .or_default()
            .push(index);
    }
    let owners = Vec::from_iter(by_string.into_values());
    let rows: Vec<Row> = owners.iter().map(|indexes| phrases[indexes[0]].row).collect();
    let mut chosen = vec![Vec::<(usize, Range<usize>)>::new(); phrases.len()];
    for_each_occurrence(search, &rows, |string, document, range| {
        let is_own = |&&index: &&usize| {
            groups.is_none_or(|all| all.has(document, phrases[index].group().unwrap_or_default()))
        };
        let Some(chosen) = owners[string].iter().find(is_own).map(|&index| &mut chosen[index])
        else {
            return;
        };
        if chosen.len() == CONTEXTS
            && chosen[CONTEXTS - 1].0 != document
            && let Some(second) = (1..CONTEXTS).rfind(|&at| chosen[at].0 == chosen[at - 1].0)
        {
            chosen.remove(second);
        }
        if chosen.len() < CONTEXTS {
            chosen.push((document, range));
        }
    })?;
    Ok(chosen.into_iter().map(|own| own.into_iter().map(|(_, range)| range).collect()).collect())
}

fn quote(netfreq: &NetFreq, occurrences: Vec<Vec<Range<usize>>>) -> Vec<Vec<Quote>> {
    let mut quotes = vec![Vec::new(); occurrences.len()];
    let with_owner =
        |(index, own): (usize, Vec<Range<usize>>)| own.into_iter().map(move |range| (range, index));
    let mut occurrences = Vec::from_iter(occurrences.into_iter().enumerate().flat_map(with_owner));
    occurrences.sort_by_key(|(range, _)| range.start);
    let (mut quoter, documents) = (Quoter::new(netfreq, CONTEXT_LEN), netfreq.corpus().documents());
    for (range, index) in occurrences {
        let document = documents.locate(range.start).0;
        let [left, string, right] =
            quoter.quote(range).map(|text| String::from_utf8_lossy(&text).replace('\n', " "));
        let joint = if netfreq.corpus().unit().is_token() { " " } else { "" };
        let (left, right) = (opening(&left) + joint, joint.to_owned() + &closing(&right));
        let label = name_or_number(documents.name(document).to_string(), "document", document);
        let fragments =
            vec![Fragment::Plain(left), Fragment::Marked(string), Fragment::Plain(right)];
        quotes[index].push(Quote { label, fragments });
    }
    quotes
}

/// The context before a phrase. If it has been cut, it begins with an ellipsis and a whole word.
fn opening(left: &str) -> String {
    match left.split_once(' ') {
        _ if left.chars().count() < CONTEXT_LEN => left.trim_start().to_owned(),
        Some((part, rest)) if part.len() < CONTEXT_LEN / 4 => format!("… {rest}"),
        _ => format!("…{left}"),
    }
}

/// The same for the context after it.
fn closing(right: &str) -> String {
    match right.rsplit_once(' ') {
        _ if right.chars().count() < CONTEXT_LEN => right.to_owned(),
        Some((rest, part)) if part.len() < CONTEXT_LEN / 4 => format!("{rest} …"),
        _ => format!("{right}…"),
    }
}
