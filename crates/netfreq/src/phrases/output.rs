//! The columns of phrases.

use netfreq_core::{Row, Unit};
use netfreq_io::{Column, ResultBatch, Words};
use netfreq_options::script::is_unspaced;
use netfreq_write::{Found, Given};

use super::phrase::Phrase;
use crate::netfreq::NetFreq;

pub(crate) fn to_batch(netfreq: &NetFreq, phrases: &[Phrase], columns: &[Column]) -> ResultBatch {
    let integers =
        |value: fn(&Phrase) -> usize| Given::Integers(phrases.iter().map(value).collect());
    let reals = |value: fn(&Phrase) -> f64| Given::Reals(phrases.iter().map(value).collect());
    let text = |value: &dyn Fn(&Phrase) -> String| {
        Given::Text(phrases.iter().map(|it| value(it).into()).collect())
    };
    let rows = Vec::from_iter(phrases.iter().map(Phrase::row));
    ResultBatch::with_given(Found::new(netfreq.corpus(), &rows), columns, |column| {
        Some(match column {
            Column::String if netfreq.corpus().unit() == Unit::Word => {
                text(&|it| as_written(netfreq, it.row))
            }
            Column::Group => text(&|it| it.group().unwrap_or_default().to_owned()),
            Column::Support => integers(Phrase::support),
            Column::Docs => integers(Phrase::docs),
            Column::AgainstFreq => integers(|it| it.against_freq().unwrap_or(0)),
            Column::Cohesion => reals(Phrase::cohesion),
            Column::Score => reals(Phrase::score),
            Column::LogRatio => reals(|it| it.log_ratio().unwrap_or(0.0)),
            Column::Keyness => reals(|it| it.keyness().unwrap_or(0.0)),
            _ => return None,
        })
    })
}

/// The string of a row as people write it. With `join-terms`, that has no space after an elided word or
/// between Han characters, although they are words of their own.
pub(super) fn as_written(netfreq: &NetFreq, row: Row) -> String {
    let (corpus, options) = (netfreq.corpus(), netfreq.options());
    if !options.join_terms || options.words != Some(Words::Unicode) {
        return netfreq.string(&row);
    }
    let mut string = String::new();
    for word in corpus.codes(row.range()).filter_map(|code| corpus.alphabet().word(code)) {
        let is_elided = string.ends_with('\'') && options.chosen_language().has_elision();
        let is_joined = is_elided || string.ends_with(is_unspaced) && word.starts_with(is_unspaced);
        string.extend([if is_joined || string.is_empty() { "" } else { " " }, word]);
    }
    string
}
