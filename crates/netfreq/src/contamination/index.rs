//! The windows of a benchmark, and the items that each counts for.

use std::collections::HashMap;
use std::ops::Range;

use foldhash::fast::RandomState;
use netfreq_core::{Codebook, Corpus, Error};
use netfreq_spans::WindowIndex;

/// An item with fewer symbols than this is not judged, as any text may have it by chance.
pub(super) const LEAST_ITEM_LEN: usize = 4;

/// A window is known by its first position in the benchmark. Of several equal items, the first
/// stands for all.
pub(super) struct ItemIndex {
    pub(super) codebook: Codebook,
    pub(super) window: usize,
    windows: WindowIndex,
    /// The items that are shorter than a window. They are looked up only where `short_starts` finds
    /// the first symbols of one.
    short_items: HashMap<Box<[u32]>, usize, RandomState>,
    short_lens: Vec<usize>,
    short_starts: WindowIndex,
    pub(super) items: Vec<Item>,
    /// The places at which windows count, sorted by window, and where those of each window start.
    uses: Vec<Use>,
    first_use: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    /// The first item that equals it.
    pub(super) first_equal: usize,
    /// The length of its windows.
    pub(super) window: usize,
    /// The number of its symbols that the windows which count for it cover. It is 0 if it is too short.
    pub(super) coverable: usize,
}

/// A place in an item at which a window counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    pub(super) item: u32,
    pub(super) offset: u32,
}

impl ItemIndex {
    /// About the most memory that it takes while it is built.
    pub(super) fn size_for(benchmark: &Corpus) -> usize {
        let of_symbols = (WindowIndex::BYTES_PER_POSITION + 48) * benchmark.text_len();
        of_symbols + 64 * benchmark.alphabet().len() + 256 * benchmark.documents().len() + (2 << 20)
    }

    pub(super) fn new(benchmark: &Corpus, window: usize) -> Result<Self, Error> {
        let codes = benchmark.codes(0..benchmark.text_len()).map(|code| code as u32).collect();
        let (windows, documents) = (WindowIndex::new(codes, window)?, benchmark.documents());
        let (mut items, mut seen) = (Vec::new(), HashMap::with_hasher(RandomState::default()));
        let (mut short_items, mut short_starts) =
            (HashMap::<Box<[u32]>, _, _>::default(), Vec::new());
        // Each window of each distinct item, with its place.
        let mut places = Vec::new();
        for (item, range) in (0..documents.len()).map(|item| (item, documents.range(item))) {
            let codes = &windows.text()[range.clone()];
            let first_equal = *seen.entry(codes).or_insert(item);
            items.push(Item { first_equal, window: window.min(codes.len()), coverable: 0 });
            let place =
                |start: usize| Use { item: item as u32, offset: (start - range.start) as u32 };
            if first_equal != item || codes.len() < LEAST_ITEM_LEN {
                continue;
            } else if codes.len() >= window {
                places.extend(
                    range
                        .clone()
                        .filter_map(|start| Some((windows.window_at(start)?, place(start)))),
                );
            } else if !codes.contains(&0) {
                places.push((range.start, place(range.start)));
                short_items.insert(codes.into(), range.start);
                short_starts.extend(codes[..LEAST_ITEM_LEN].iter().chain(&[0]));
            }
        }
        drop(seen);
        let mut places = own_places(places, windows.text().len(), &mut items);
        places.sort_unstable();
        let mut first_use = Vec::with_capacity(windows.text().len() + 1);
        for (index, &(window, _)) in places.iter().enumerate() {
            first_use.resize(window + 1, index as u32);
        }
        first_use.resize(windows.text().len() + 1, places.len() as u32);
        let mut short_lens = Vec::from_iter(short_items.keys().map(|codes| codes.len()));
        short_lens.sort_unstable();
        short_lens.dedup();
        Ok(Self {
            codebook: Codebook::new(benchmark.alphabet())?,
            window,
            windows,
            short_items,
            short_lens,
            short_starts: WindowIndex::new(short_starts, LEAST_ITEM_LEN)?,
            items,
            uses: places.into_iter().map(|(_, place)| place).collect(),
            first_use,
        })
    }

    /// The number that all windows are below.
    pub(super) fn window_limit(&self) -> usize {
        self.windows.text().len()
    }

    pub(super) fn uses_of(&self, window: usize) -> &[Use] {
        &self.uses[self.first_use[window] as usize..self.first_use[window + 1] as usize]
    }

    /// The item that stands for `item`, unless it is too short to be judged.
    pub(super) fn judged(&self, item: usize) -> Option<usize> {
        Some(self.items[item].first_equal).filter(|&first| self.items[first].coverable > 0)
    }

    /// The start in `codes` of each window that counts for some item, in order, with that window.
    pub(super) fn matches(&self, codes: &[u32]) -> Vec<(usize, usize)> {
        let mut matches = Vec::new();
        self.windows.for_each_match(codes, |start, window| {
            matches.extend((!self.uses_of(window).is_empty()).then_some((start, window)));
        });
        if !self.short_lens.is_empty() {
            self.short_starts.for_each_match(codes, |start, _| {
                let candidates =
                    self.short_lens.iter().map_while(|len| codes.get(start..start + len));
                matches.extend(
                    candidates.filter_map(|codes| Some((start, *self.short_items.get(codes)?))),
                );
            });
            matches.sort();
        }
        matches
    }
}

/// Keeps those `places` at which a window counts, and sets what they cover in each item. A window that
/// several items have is a template, and counts only for an item that has no other.
fn own_places(
    places: Vec<(usize, Use)>,
    window_limit: usize,
    items: &mut [Item],
) -> Vec<(usize, Use)> {
    let (mut owners, mut is_shared) = (vec![None; window_limit], vec![false; window_limit]);
    for &(window, place) in &places {
        is_shared[window] |= *owners[window].get_or_insert(place.item) != place.item;
    }
    let mut own = Vec::new();
    for of_item in places.chunk_by(|a, b| a.1.item == b.1.item) {
        let (has_own, first) = (of_item.iter().any(|&(window, _)| !is_shared[window]), own.len());
        own.extend(of_item.iter().filter(|&&(window, _)| !(has_own && is_shared[window])));
        let item = &mut items[of_item[0].1.item as usize];
        let offsets = own[first..].iter().map(|(_, place): &(usize, Use)| place.offset as usize);
        item.coverable = covered(offsets, item.window).iter().map(Range::len).sum();
    }
    own
}

/// The maximal ranges that windows of `len` symbols cover, from their sorted `starts`.
pub(super) fn covered(starts: impl Iterator<Item = usize>, len: usize) -> Vec<Range<usize>> {
    let mut ranges = Vec::<Range<usize>>::new();
    for start in starts {
        match ranges.last_mut() {
            Some(last) if start <= last.end => last.end = start + len,
            _ => ranges.push(start..start + len),
        }
    }
    ranges
}
