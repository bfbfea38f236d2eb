//! Sorts the suffixes of the parse, and measures their common prefixes in symbols of the text.

use netfreq_augment::previous_suffixes;
use netfreq_core::{Error, Monitor, Pages, Reservation, Symbol, prefetch};
use netfreq_crl::RangeMin;
use netfreq_sa::Backend;
use rayon::prelude::*;

use crate::list::{List, reserve};
use crate::parse::Parse;

/// How many steps ahead a random access is prefetched.
const AHEAD: usize = 32;

/// What is kept of the suffix array of the parse.
pub(super) struct ParseSuffixes {
    /// For each rank, the symbols that its suffix shares with the one before.
    pub(super) lcp: RangeMin<u32, Pages<u32>>,
    /// They cover the suffixes that begin with a trigger, in order. The others come before those.
    pub(super) runs: List<Run>,
    _memory: Reservation,
}

/// Consecutive ranks whose suffixes follow the same phrase: a run of the parse's BWT. A first phrase
/// begins with a boundary, which equals nothing, so its runs have one rank each.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) phrase: u32,
    pub(super) first: Suffix,
    pub(super) last: Suffix,
}

#[derive(Clone, Copy)]
pub(super) struct Suffix {
    pub(super) rank: u32,
    /// Where in the parse it starts.
    pub(super) index: u32,
}

impl ParseSuffixes {
    pub(super) fn new<S: Symbol>(
        parse: &Parse<S>,
        sorting_threads: usize,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let (array_size, budget) = (size_of_val(&parse.ids[..]), &parse.budget);
        let _memory = reserve(budget, array_size + array_size / 8)?;
        // The sorter takes a copy of the parse and some buckets, and then the lengths take as much.
        let working_memory = reserve(budget, array_size + 32 * parse.phrases.len())?;
        let mut suffixes = Backend::default().sort_on::<u32, u32>(sorting_threads, &parse.ids)?;
        monitor.check_cancelled()?;
        let lens = common_prefixes(parse, &suffixes)?;
        let runs = find_runs(parse, &suffixes)?;
        suffixes.par_chunks_mut(1 << 16).for_each(|slots| {
            for at in 0..slots.len() {
                if let Some(&later) = slots.get(at + AHEAD) {
                    prefetch(&lens, later as usize);
                }
                slots[at] = lens[slots[at] as usize];
            }
        });
        drop((lens, working_memory));
        Ok(Self { lcp: RangeMin::new(suffixes), runs, _memory })
    }
}

fn find_runs<S: Symbol>(parse: &Parse<S>, suffixes: &[u32]) -> Result<List<Run>, Error> {
    let first_phrases = parse.phrases.partition_point(|phrase| phrase.is_first) as u32;
    let first_rank = suffixes.partition_point(|&index| parse.ids[index as usize] < first_phrases);
    let chunk_len = suffixes.len().div_ceil(4 * rayon::current_num_threads()).max(1);
    // A run that crosses two chunks stays two runs, which only costs a little work.
    let runs_in = |(chunk, indices): (usize, &[u32])| {
        let mut runs = List::<Run>::new(&parse.budget);
        for (at, &index) in indices.iter().enumerate() {
            if let Some(&later) = indices.get(at + AHEAD) {
                prefetch(&parse.ids, later as usize - 1);
            }
            let suffix = Suffix { rank: (first_rank + chunk * chunk_len + at) as u32, index };
            let phrase = parse.ids[index as usize - 1];
            match runs.last_mut() {
                Some(run) if run.phrase == phrase && phrase >= first_phrases => run.last = suffix,
                _ => runs.push(Run { phrase, first: suffix, last: suffix })?,
            }
        }
        Ok(runs)
    };
    let chunks = suffixes[first_rank..].par_chunks(chunk_len).enumerate();
    List::concat(&parse.budget, chunks.map(runs_in).collect::<Result<_, Error>>()?)
}

/// For each index, the symbols that its suffix shares with the one before it in `suffixes`. This is the
/// method of [`netfreq_augment::lcp_array`], with each phrase counted by its length.
fn common_prefixes<S: Symbol>(parse: &Parse<S>, suffixes: &[u32]) -> Result<Pages<u32>, Error> {
    let phrase_lcp = phrase_lcp(parse)?;
    let mut slots = previous_suffixes(suffixes)?;
    // A chunk starts with nothing known, which may cost a pass over the parse, so there are few.
    let chunk_len = slots.len().div_ceil(2 * rayon::current_num_threads()).max(1);
    slots.par_chunks_mut(chunk_len).enumerate().try_for_each(|(chunk, slots)| {
        // The phrases that are known to match, and the symbols in them.
        let (mut phrases, mut symbols) = (0, 0);
        // If the neighbour is this one, the last comparison goes on, and has this length.
        let (mut expected_neighbour, mut len) = (usize::MAX, 0);
        for (slot, index) in slots.iter_mut().zip(chunk * chunk_len..) {
            let (neighbour, own) = (*slot as usize, parse.phrase_at(index));
            if own.is_first {
                *slot = 0;
                continue;
            }
            if neighbour != expected_neighbour {
                let (a, b) = loop {
                    let (a, b) = (parse.ids[index + phrases], parse.ids[neighbour + phrases]);
                    if a != b || parse.phrases[a as usize].is_last {
                        break (a as usize, b as usize);
                    }
                    phrases += 1;
                    symbols += parse.phrases[a as usize].advance as usize;
                };
                let rest =
                    if a == b { parse.phrases[a].advance } else { phrase_lcp.min(b + 1..a + 1) };
                len = symbols + rest as usize;
            }
            *slot = u32::try_from(len)
                .map_err(|_| Error::TooLarge("a repeat has 2^32 symbols or more"))?;
            expected_neighbour = usize::MAX;
            if phrases > 0 {
                let advance = own.advance as usize;
                (phrases, symbols, len) = (phrases - 1, symbols - advance, len - advance);
                expected_neighbour = neighbour + 1;
            }
        }
        Ok::<(), Error>(())
    })?;
    Ok(slots)
}

/// For each phrase, the symbols that it shares with the one before it in the dictionary.
fn phrase_lcp<S: Symbol>(parse: &Parse<S>) -> Result<RangeMin<u32, List<u32>>, Error> {
    let mut lens = List::filled(&parse.budget, 0, parse.phrases.len())?;
    lens.par_iter_mut().enumerate().skip(1).for_each(|(id, len)| {
        let [a, b] = [id - 1, id].map(|id| parse.dictionary.phrase(id as u32));
        *len = a.iter().zip(b).take_while(|&(a, b)| a == b && *a != S::BOUNDARY).count() as u32;
    });
    Ok(RangeMin::new(lens))
}
