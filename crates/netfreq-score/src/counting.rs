//! Runs an automaton over a text, on some threads and within some memory.

use std::ops::Range;

use netfreq_core::{Corpus, Error, Monitor, Phase, Symbol, Text};
use rayon::prelude::*;

use crate::automaton::{Automaton, FULL_ENTRIES, SIZE_A_SYMBOL, SYMBOLS_A_STRING};

/// The parts of the text that a thread goes through at once.
const LANES: usize = 8;

/// The symbols of a lane between two reports of progress.
const STEP: usize = 1 << 17;

/// Each thread has counts of its own, so more of them would only fill the cache.
const MOST_THREADS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Prefixes,
    Suffixes,
}

/// The frequencies of the prefixes or the suffixes of some strings.
pub(crate) struct Counts {
    paths: Vec<u32>,
    of_nodes: Vec<u64>,
}

impl Counts {
    /// The strings have no boundaries.
    pub(crate) fn new<S: Symbol>(
        text: Text<'_, S>,
        strings: &[&[S]],
        (side, threads): (Side, usize),
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let lens = Vec::from_iter(strings.iter().map(|string| string.len()));
        let code_at = |string: usize, index: usize| {
            strings[string][if side == Side::Prefixes { index } else { lens[string] - 1 - index }]
                .into()
        };
        let automaton = Automaton::new(&lens, code_at, text.sigma())?;
        let (symbols, longest) = (text.symbols(), lens.iter().copied().max().unwrap_or(0));
        // A lane first reads the `longest` symbols before it, which must not outweigh its own.
        let lane_len = symbols.len().div_ceil(LANES * threads.clamp(1, MOST_THREADS)).max(longest);
        let read = |at: usize| {
            let at = if side == Side::Prefixes { at } else { (symbols.len() - 1).wrapping_sub(at) };
            symbols.get(at).map_or(0, |&symbol| symbol.into())
        };
        let count = |start: usize| {
            let (end, mut visits) =
                (symbols.len().min(start + LANES * lane_len), vec![0; automaton.nodes()]);
            let begin =
                |at: usize| (at, automaton.warm_up((at.saturating_sub(longest)..at).map(read)));
            let mut lanes = Vec::from_iter((start..end).step_by(lane_len).map(begin));
            for done in (0..lane_len).step_by(STEP) {
                monitor.check_cancelled()?;
                let len = STEP.min(lane_len - done);
                let real =
                    lanes.iter().map(|&(at, _)| len.min(end.saturating_sub(at)) as u64).sum();
                automaton.walk(&mut lanes, len, read, &mut visits);
                monitor.advance(real);
            }
            Ok(visits)
        };
        let add = |mut sums: Vec<u64>, more: Vec<u64>| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            Ok(sums)
        };
        let stripes = (0..symbols.len()).into_par_iter().step_by(LANES * lane_len);
        let mut of_nodes = stripes.map(count).try_reduce_with(add).expect("no text is empty")?;
        automaton.accumulate(&mut of_nodes);
        Ok(Self { paths: automaton.paths, of_nodes })
    }

    /// Those of one string, from the shortest on. The strings before it have `start` symbols.
    pub(crate) fn of(&self, start: usize, len: usize) -> impl DoubleEndedIterator<Item = u64> {
        self.paths[start..start + len].iter().map(|&node| self.of_nodes[node as usize])
    }
}

/// Cuts strings of these `lens` into batches that `sides` automata at once count within `memory`.
pub(crate) fn batches(
    corpus: &Corpus,
    lens: impl Iterator<Item = usize>,
    sides: usize,
    memory: usize,
) -> Result<Vec<Range<usize>>, Error> {
    let threads = (rayon::current_num_threads() / sides).clamp(1, MOST_THREADS);
    let fixed = sides * size_of::<u32>() * FULL_ENTRIES.max(corpus.alphabet().len() + 1);
    let size_a_symbol = sides * (SIZE_A_SYMBOL + (threads - 1) * size_of::<u64>());
    let fitting = memory.saturating_sub(fixed) / size_a_symbol;
    // With larger ones, the passes over the text would hardly count any more.
    let wanted = (corpus.text_len() / 4).clamp(1 << 22, 1 << 30).min(fitting);
    let (mut batches, mut symbols) = (Vec::<Range<usize>>::new(), 0);
    for (string, len) in lens.enumerate() {
        let cost = len + SYMBOLS_A_STRING;
        if cost > fitting {
            return Err(Error::MemoryLimit { needed: fixed + cost * size_a_symbol, limit: memory });
        }
        match batches.last_mut().filter(|_| symbols + cost <= wanted) {
            Some(batch) => (batch.end, symbols) = (string + 1, symbols + cost),
            None => {
                batches.push(string..string + 1);
                symbols = cost;
            }
        }
    }
    Ok(batches)
}

/// How often each string of codes occurs, overlapping occurrences too. The empty string and one
/// with a boundary never do. It takes one pass on the threads of the current `rayon` pool, or more
/// to stay within `memory` bytes.
///
/// # Errors
/// [`Error::MemoryLimit`], which counts only `memory`, [`Error::OutOfMemory`] or
/// [`Error::Cancelled`].
///
/// # Panics
/// If `S` is not the symbol type of the corpus.
pub fn frequencies<S: Symbol>(
    corpus: &Corpus,
    strings: &[&[S]],
    memory: usize,
    monitor: &dyn Monitor,
) -> Result<Vec<usize>, Error> {
    let text = corpus.text_as::<S>().expect("the corpus has another symbol type");
    let can_occur = |string: &[S]| {
        string.len() <= corpus.len()
            && string.iter().all(|c| (1..=text.sigma()).contains(&c.to_usize()))
    };
    let strings =
        Vec::from_iter(strings.iter().map(|&string| if can_occur(string) { string } else { &[] }));
    let mut frequencies = Vec::with_capacity(strings.len());
    for batch in batches(corpus, strings.iter().map(|string| string.len()), 1, memory)? {
        monitor.begin(Phase::Counting, Some(corpus.text_len() as u64));
        let (strings, side) = (&strings[batch], (Side::Prefixes, rayon::current_num_threads()));
        let (counts, mut start) = (Counts::new(text, strings, side, monitor)?, 0);
        for string in strings {
            frequencies.push(counts.of(start, string.len()).next_back().unwrap_or(0) as usize);
            start += string.len();
        }
    }
    Ok(frequencies)
}
