//! Runs the engine on a corpus in memory.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::fast::FixedState;
use netfreq_core::{Budget, Corpus, Error, Monitor, Phase, RowFilter, Symbol, parallel, with_text};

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
    if is_mostly_new(symbols, most_symbols)? {
        return Ok(None);
    }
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

/// Whether a sample shows that the dictionary would have more than `most_symbols`. On ordinary text, this
/// takes a small part of the time that the parser would need to show it.
fn is_mostly_new<S: Symbol>(symbols: &[S], most_symbols: usize) -> Result<bool, Error> {
    const SPACING: usize = 1024;
    /// Each sampled string is about as long as a phrase.
    const SAMPLED_LEN: usize = 64;
    const CHUNK: usize = 1 << 16;
    if most_symbols >= symbols.len() {
        return Ok(false);
    }
    let (triggers, hasher) = (Triggers::new(SPACING)?, FixedState::default());
    let hashes_in = |chunk: &[S]| {
        let mut cuts = Vec::new();
        triggers.find_cuts(chunk, 0..chunk.len().saturating_sub(SAMPLED_LEN), &mut cuts);
        let starts = cuts.into_iter().filter(|&cut| chunk[cut] != S::BOUNDARY);
        Vec::from_iter(starts.map(|start| hasher.hash_one(&chunk[start..start + SAMPLED_LEN])))
    };
    let (mut distinct, mut sampled) = (HashSet::default(), 0);
    for part in symbols.chunks(Parser::<S>::part_len()) {
        let hashes = parallel::map(part.chunks(CHUNK), hashes_in).concat();
        sampled += hashes.len();
        distinct.extend(hashes);
        if distinct.len() * 2 <= sampled {
            break;
        } else if distinct.len() * SPACING > most_symbols {
            return Ok(true);
        }
    }
    Ok(false)
}
