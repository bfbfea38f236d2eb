//! Finds the net occurrences that contain a whole trigger, from the suffixes of the parse.
//!
//! Take an index of the parse whose phrase starts with a trigger, and a head that ends with that
//! trigger: a suffix of the phrase before. The head's other occurrences end the phrases before other
//! indices. Its *reach* is the longest text, from the trigger on, that this index shares with one of
//! those. A longer head has fewer occurrences, so its reach is no greater. A net occurrence starts
//! exactly where one more symbol on the left would make the reach smaller.

mod frequencies;
mod steps;
mod suffixes;
mod trie;

use std::ops::RangeInclusive;

use netfreq_core::{Error, Monitor, Symbol, parallel};
use rayon::prelude::*;

use self::frequencies::{Rectangle, count_in_rectangles};
use self::steps::find_steps;
use self::suffixes::ParseSuffixes;
use self::trie::HeadTrie;
use crate::list::List;
use crate::parse::Parse;
use crate::rows::{Key, NetOccurrence};
use crate::short::DictionaryIndex;

/// A net occurrence whose head has not been looked up in the dictionary yet.
#[derive(Clone, Copy, Default)]
pub(crate) struct LongOccurrence {
    start: usize,
    len: usize,
    freq: u32,
    /// Where the dictionary has its head.
    head_start: u32,
    head_len: u32,
    parse_rank: u32,
}

/// Looks up the heads of the occurrences, and returns them in several lists.
pub(crate) fn with_keys<S: Symbol>(
    parse: &Parse<S>,
    occurrences: &[LongOccurrence],
    index: &DictionaryIndex,
) -> Result<Vec<List<NetOccurrence>>, Error> {
    let with_key = |occurrence: &LongOccurrence| {
        let LongOccurrence { start, len, freq, head_start, head_len, parse_rank } = *occurrence;
        let first_rank = index.interval(head_start as usize, head_len as usize).start as u32;
        let key = Key { first_rank, head_len, parse_rank };
        NetOccurrence { key, len, start, freq: freq as usize }
    };
    let with_keys =
        |some: &[LongOccurrence]| List::collect(&parse.budget, some.iter().map(with_key));
    parallel::map(occurrences.chunks(1 << 14), with_keys).into_iter().collect()
}

/// The long net occurrences with one of the `lens`.
pub(crate) fn find<S: Symbol>(
    parse: &Parse<S>,
    lens: &RangeInclusive<usize>,
    sorting_threads: usize,
    monitor: &dyn Monitor,
) -> Result<List<LongOccurrence>, Error> {
    let budget = &parse.budget;
    let suffixes = ParseSuffixes::new(parse, sorting_threads, monitor)?;
    let trie = HeadTrie::new(parse)?;
    monitor.check_cancelled()?;
    let mut steps = find_steps(parse, &suffixes, &trie)?;
    steps.retain(|step| lens.contains(&step.len(parse.window)));
    steps.par_sort_unstable_by_key(|step| step.index);

    let mut rectangles = List::filled(budget, Rectangle::default(), steps.len())?;
    rectangles.par_iter_mut().zip(&steps[..]).for_each(|(rectangle, step)| {
        let ranks = suffixes.lcp.interval_around(step.rank as usize, step.reach);
        let ranks = [ranks.start as u32, ranks.end as u32];
        *rectangle = Rectangle { ranks, leaves: trie.nodes[step.node as usize].leaves };
    });
    let freqs = count_in_rectangles(&rectangles, &suffixes, &trie, budget)?;

    let (mut found, mut anchors) = (List::new(budget), parse.walk());
    let mut anchor = anchors.next();
    for ((step, rectangle), &freq) in steps.iter().zip(&rectangles[..]).zip(&freqs[..]) {
        let index = step.index as usize;
        anchor = anchor.into_iter().chain(&mut anchors).find(|anchor| anchor.index == index);
        let trigger_end = anchor.expect("the parse has the index").position + parse.window;
        found.push(LongOccurrence {
            start: trigger_end - step.head_len as usize,
            len: step.len(parse.window),
            freq,
            head_start: parse.dictionary.range(parse.ids[index - 1]).end as u32 - step.head_len,
            head_len: step.head_len,
            parse_rank: rectangle.ranks[0],
        })?;
    }
    Ok(found)
}
