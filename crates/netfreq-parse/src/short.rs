//! Finds the net occurrences that contain no whole trigger, from the dictionary alone.
//!
//! Each text position belongs to the phrase that starts at or before it, and whose next cut is after
//! it. A string without a trigger ends inside that phrase, and so does its extension by one symbol.
//! So such strings are counted correctly if each suffix of the dictionary stands for as many
//! positions as its phrase has occurrences. That number is its *weight*. The trigger at the end of a
//! phrase belongs to the next one, so its suffixes have the weight 0.

use std::ops::{Range, RangeInclusive};

use netfreq_augment::{inverse_suffix_array, lcp_array};
use netfreq_core::{Error, Monitor, Pages, Reservation, Symbol, parallel, prefetch};
use netfreq_crl::RangeMin;
use netfreq_sa::Backend;

use crate::list::{List, reserve};
use crate::parse::{Anchor, Parse};
use crate::rows::{Key, NetOccurrence};
use crate::triggers::MAX_WINDOW;

/// How many steps ahead a random access is prefetched.
const AHEAD: usize = 16;

/// The suffixes of the dictionary in lexicographic order, with their weights.
pub(crate) struct DictionaryIndex {
    /// The rank of the suffix at each position.
    ranks: Pages<u32>,
    lcp: RangeMin<u32, Pages<u32>>,
    /// The total weight of the suffixes before each rank, and of all.
    weight_before: Pages<u64>,
    _memory: Reservation,
}

impl DictionaryIndex {
    /// The memory for its arrays and its range-minimum structure.
    pub(crate) const BYTES_PER_SYMBOL: usize = 17;

    pub(crate) fn new<S: Symbol>(
        parse: &Parse<S>,
        sorting_threads: usize,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let symbols = &parse.dictionary.symbols[..];
        let _memory = reserve(&parse.budget, symbols.len() * Self::BYTES_PER_SYMBOL)?;
        let suffixes = Backend::default().sort_on::<S, u32>(sorting_threads, symbols)?;
        monitor.check_cancelled()?;
        let lcp = RangeMin::new(lcp_array(symbols, &suffixes)?);
        let ranks = inverse_suffix_array(&suffixes)?;
        drop(suffixes);
        let mut weight_before = Pages::<u64>::resident(symbols.len() + 1)?;
        for (phrase, id) in parse.phrases.iter().zip(0..) {
            let start = parse.dictionary.range(id).start;
            for position in start..start + phrase.advance as usize {
                if let Some(&later) = ranks.get(position + AHEAD) {
                    prefetch(&weight_before, later as usize + 1);
                }
                weight_before[ranks[position] as usize + 1] = phrase.count.into();
            }
        }
        let mut total = 0;
        for weight in weight_before.iter_mut() {
            total += *weight;
            *weight = total;
        }
        Ok(Self { ranks, lcp, weight_before, _memory })
    }

    /// The ranks of the suffixes that begin with the `len` symbols from `position`.
    pub(crate) fn interval(&self, position: usize, len: usize) -> Range<usize> {
        self.lcp.interval_around(self.ranks[position] as usize, len as u32)
    }

    #[inline]
    fn weight(&self, ranks: Range<usize>) -> usize {
        (self.weight_before[ranks.end] - self.weight_before[ranks.start]) as usize
    }

    /// The longest prefix that the suffix at `position` shares with another that has any weight.
    #[inline]
    fn repeat_len(&self, position: usize) -> usize {
        let (lcp, rank) = (self.lcp.values(), self.ranks[position] as usize);
        let common_with_next = |rank: usize| lcp.get(rank + 1).copied().unwrap_or(0);
        // No weightless suffix is longer than a trigger.
        let longest = lcp[rank].max(common_with_next(rank)) as usize;
        if longest > MAX_WINDOW {
            return longest;
        }
        // Each stretch of weightless suffixes is crossed only from its two ends.
        let (mut other, mut above) = (rank, lcp[rank]);
        while above > 0 && self.weight(other - 1..other) == 0 {
            other -= 1;
            above = above.min(lcp[other]);
        }
        let (mut other, mut below) = (rank, common_with_next(rank));
        while below > above && self.weight(other + 1..other + 2) == 0 {
            other += 1;
            below = below.min(common_with_next(other));
        }
        above.max(below) as usize
    }
}

/// The short net occurrences with one of the `lens`, in several lists.
pub(crate) fn find<S: Symbol>(
    parse: &Parse<S>,
    index: &DictionaryIndex,
    lens: &RangeInclusive<usize>,
) -> Result<Vec<List<NetOccurrence>>, Error> {
    // In a phrase that repeats, a longer repeat covers each short string, unless both ends are boundaries.
    let can_have_any = |anchor: &Anchor| {
        let phrase = parse.phrase_at(anchor.index);
        phrase.count == 1 || phrase.is_first && phrase.is_last
    };
    let candidates = List::collect(&parse.budget, parse.walk().filter(can_have_any))?;
    let find_in = |anchors: &[Anchor]| {
        let mut found = List::new(&parse.budget);
        for &anchor in anchors {
            let phrase_start = parse.dictionary.range(parse.ids[anchor.index]).start;
            for_each_in_phrase(parse, index, anchor.index, |offset, len| {
                if !lens.contains(&len) {
                    return Ok(());
                }
                let ranks = index.interval(phrase_start + offset, len);
                let key =
                    Key { first_rank: ranks.start as u32, head_len: len as u32, parse_rank: 0 };
                let (start, freq) = (anchor.position + offset, index.weight(ranks));
                found.push(NetOccurrence { key, len, start, freq })
            })?;
        }
        Ok(found)
    };
    let chunk_len = candidates.len().div_ceil(8 * rayon::current_num_threads()).max(1);
    parallel::map(candidates.chunks(chunk_len), find_in).into_iter().collect()
}

/// Calls `report` with the offset and the length of each short net occurrence that starts in the phrase
/// at the index `at` of the parse.
fn for_each_in_phrase<S: Symbol>(
    parse: &Parse<S>,
    index: &DictionaryIndex,
    at: usize,
    mut report: impl FnMut(usize, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let (phrase, positions) = (parse.phrase_at(at), parse.dictionary.range(parse.ids[at]));
    if phrase.count > 1 {
        return report(1, positions.len() - 2);
    }
    // Each step of the search below would otherwise wait for memory.
    index.ranks[positions.clone()]
        .iter()
        .for_each(|&rank| prefetch(index.lcp.values(), rank as usize));
    let end_of_repeat = |offset: usize| offset + index.repeat_len(positions.start + offset);
    let (first, last) = (usize::from(phrase.is_first), phrase.advance as usize - 1);
    if first > last {
        return Ok(());
    }
    let first_end = end_of_repeat(first);
    let is_first_net = if phrase.is_first {
        (first + 1..positions.len()).contains(&first_end)
    } else {
        // If the repeat is within the trigger, that occurs once, and so does the phrase that ends with it.
        let before = parse.dictionary.range(parse.ids[at - 1]).end - parse.window - 1;
        (1..parse.window).contains(&first_end) && index.repeat_len(before) <= first_end
    };
    if is_first_net {
        report(first, first_end - first)?;
    }
    for_each_rise(first..first_end, last..end_of_repeat(last), &end_of_repeat, &mut |repeat| {
        // One that reaches the end of the phrase contains a trigger.
        let is_short = !repeat.is_empty() && repeat.end < positions.len();
        if is_short { report(repeat.start, repeat.len()) } else { Ok(()) }
    })
}

/// Reports each repeat after `first`, up to `last`, that the one before it does not cover. A later repeat
/// never ends earlier, so there is none between two that end together.
fn for_each_rise(
    first: Range<usize>,
    last: Range<usize>,
    end_of_repeat: &impl Fn(usize) -> usize,
    report: &mut impl FnMut(Range<usize>) -> Result<(), Error>,
) -> Result<(), Error> {
    if first.end == last.end {
        return Ok(());
    } else if first.start + 1 == last.start {
        return report(last);
    }
    let start = first.start.midpoint(last.start);
    let middle = start..end_of_repeat(start);
    for_each_rise(first, middle.clone(), end_of_repeat, report)?;
    for_each_rise(middle, last, end_of_repeat, report)
}
