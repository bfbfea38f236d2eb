//! Runs the engine on a corpus in memory.

use netfreq_core::{Budget, Corpus, Error, Monitor, Phase, RowFilter, Symbol, with_text};

use crate::parse::Parse;
use crate::parser::Parser;
use crate::rows::Rows;
use crate::triggers::Triggers;

/// Finds the rows of `corpus` that `filter` accepts. It gives up, with `None`, as soon as the dictionary
/// has more than `most_symbols`, or the parse has more phrases than that.
///
/// # Errors
/// As [`Parser`] and [`Parse::search`].
pub fn search_corpus(
    corpus: &Corpus,
    filter: RowFilter,
    most_symbols: usize,
    budget: &Budget,
    monitor: &dyn Monitor,
) -> Result<Option<Rows>, Error> {
    with_text!(corpus, |text| {
        let parse = parse(text.symbols(), most_symbols, budget, monitor)?;
        parse.map(|parse| parse.search(filter, corpus.strands().is_some(), monitor)).transpose()
    })
}

fn parse<S: Symbol>(
    symbols: &[S],
    most_symbols: usize,
    budget: &Budget,
    monitor: &dyn Monitor,
) -> Result<Option<Parse<S>>, Error> {
    monitor.begin(Phase::Hashing, Some(symbols.len() as u64));
    let mut parser = Parser::new(Triggers::for_text(symbols.len())?, budget);
    // Short parts let it give up in time on a short text.
    for part in symbols.chunks(Parser::<S>::part_len().min(most_symbols / 8 + 1)) {
        monitor.check_cancelled()?;
        parser.push(part)?;
        if parser.dictionary_len().max(parser.parse_len()) > most_symbols {
            return Ok(None);
        }
        monitor.advance(part.len() as u64);
    }
    parser.finish().map(Some)
}
