//! An index of the windows of a small text, past which any amount of other text can be streamed.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use netfreq_core::Error;

/// In `first`, a position at which no window starts.
const NONE: u32 = u32::MAX;

/// A window is known by the position of its first occurrence.
///
/// A rolling hash of the streamed text is tested against a Bloom filter, which fits in the cache.
/// The few windows that pass are looked up in a table, and compared symbol by symbol.
#[derive(Debug)]
pub struct WindowIndex {
    text: Vec<u32>,
    window: usize,
    /// For each position, the first occurrence of the window that starts there.
    first: Vec<u32>,
    /// The hash of each distinct window, and its first occurrence.
    table: HashTable<(u64, u32)>,
    filter: Vec<u64>,
    hasher: RollingHash,
}

impl WindowIndex {
    /// The most memory that an index takes for each position of its text, that included.
    pub const BYTES_PER_POSITION: usize = 52;

    /// Indexes the windows of `window` codes in `text`, in which 0 is a boundary.
    ///
    /// # Errors
    /// [`Error::TooLarge`] for a text of 2^32 positions.
    ///
    /// # Panics
    /// If `window` is 0.
    pub fn new(text: Vec<u32>, window: usize) -> Result<Self, Error> {
        assert!(window > 0, "a window has at least one symbol");
        if text.len() >= NONE as usize {
            return Err(Error::TooLarge(
                "a text whose windows are indexed has at most 2^32 symbols",
            ));
        }
        let (hasher, mut first) = (RollingHash::new(window), vec![NONE; text.len()]);
        let (mut table, mut filter) =
            (HashTable::with_capacity(text.len()), vec![0; text.len() / 3 + 1]);
        let mut boundary = 0;
        hasher.for_each(&text, |start, hash| {
            boundary = boundary.max(start);
            while boundary < start + window && text[boundary] != 0 {
                boundary += 1;
            }
            if boundary < start + window {
                return;
            }
            let previous = start.checked_sub(1).map_or(NONE, |before| first[before]);
            let follows =
                |&at: &usize| at + 1 < start && text[at + window] == text[start + window - 1];
            first[start] = match Some(previous as usize).filter(follows) {
                Some(earlier) => first[earlier + 1],
                None => {
                    find(&table, &text, hash, &text[start..start + window]).unwrap_or_else(|| {
                        let (word, bits) = filter_bits(hash, filter.len());
                        filter[word] |= bits;
                        table.insert_unique(mixed(hash), (hash, start as u32), |entry| {
                            mixed(entry.0)
                        });
                        start as u32
                    })
                }
            };
        });
        Ok(Self { text, window, first, table, filter, hasher })
    }

    /// The text that is indexed.
    pub fn text(&self) -> &[u32] {
        &self.text
    }

    /// The first occurrence of the window at a `position` of the text, if one starts there.
    pub fn window_at(&self, position: usize) -> Option<usize> {
        Some(self.first[position]).filter(|&first| first != NONE).map(|first| first as usize)
    }

    /// Calls `visit` with the start of each window of `codes` that the text has too, in order, and
    /// with its first occurrence there.
    pub fn for_each_match(&self, codes: &[u32], mut visit: impl FnMut(usize, usize)) {
        let (window, mut latest) = (self.window, None);
        self.hasher.for_each(codes, |start, hash| {
            let (word, bits) = filter_bits(hash, self.filter.len());
            if self.filter[word] & bits == bits {
                latest = self
                    .confirm(&codes[start..start + window], start, hash, latest)
                    .map(|at| (start, at));
                latest.inspect(|&(_, at)| visit(start, at));
            }
        });
    }

    /// Finds the window at `start` of the streamed text. If the `latest` match is the window before
    /// it, one symbol decides, so a long copy takes linear time.
    #[inline(never)]
    fn confirm(
        &self,
        codes: &[u32],
        start: usize,
        hash: u64,
        latest: Option<(usize, usize)>,
    ) -> Option<usize> {
        match latest {
            Some((before, at))
                if before + 1 == start && self.text.get(at + self.window) == codes.last() =>
            {
                self.window_at(at + 1)
            }
            _ => find(&self.table, &self.text, hash, codes).map(|at| at as usize),
        }
    }
}

fn find(table: &HashTable<(u64, u32)>, text: &[u32], hash: u64, codes: &[u32]) -> Option<u32> {
    let is_equal =
        |&(other, at): &(u64, u32)| other == hash && text[at as usize..].starts_with(codes);
    table.find(mixed(hash), is_equal).map(|&(_, at)| at)
}

/// The table uses the low bits of a hash too, which depend only on the low bits of the codes.
fn mixed(hash: u64) -> u64 {
    hash ^ (hash >> 32)
}

/// A word of a filter with `len` words, and three bits in it.
#[inline(always)]
fn filter_bits(hash: u64, len: usize) -> (usize, u64) {
    let word = ((hash >> 32) * len as u64) >> 32;
    (word as usize, 1 << (hash >> 26 & 63) | 1 << (hash >> 20 & 63) | 1 << (hash >> 14 & 63))
}

/// A polynomial in a random odd `base`, modulo 2^64.
#[derive(Clone, Copy, Debug)]
struct RollingHash {
    window: usize,
    base: u64,
    /// The weight of the symbol that leaves the window.
    oldest: u64,
}

impl RollingHash {
    fn new(window: usize) -> Self {
        let base = RandomState::default().hash_one(window) & !7 | 5;
        Self { window, base, oldest: base.wrapping_pow(window.try_into().unwrap_or(u32::MAX)) }
    }

    /// Calls `visit` with the start and the hash of each window, boundaries or not.
    #[inline(always)]
    fn for_each(self, codes: &[u32], mut visit: impl FnMut(usize, u64)) {
        let Some((head, rest)) = codes.split_at_checked(self.window - 1) else { return };
        let add = |hash: u64, &code: &u32| hash.wrapping_add(code.into()).wrapping_mul(self.base);
        let mut hash = head.iter().fold(0, add);
        for (start, (&old, new)) in codes.iter().zip(rest).enumerate() {
            hash = add(hash, new);
            visit(start, hash);
            hash = hash.wrapping_sub(self.oldest.wrapping_mul(old.into()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_matches_are_those_of_a_plain_search() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut matches = 0;
        for _ in 0..2000 {
            let (window, sigma) = (rng.usize(1..7), rng.u32(1..4));
            let [text, streamed] = [(); 2].map(|()| {
                Vec::from_iter(
                    (0..rng.usize(..60)).map(|_| rng.u32(1..=sigma) * u32::from(rng.u8(..12) > 0)),
                )
            });
            let first_of = |codes: &[u32]| {
                text.windows(window).position(|other| other == codes && !codes.contains(&0))
            };
            let index = WindowIndex::new(text.clone(), window).unwrap();
            for (position, codes) in text.windows(window).enumerate() {
                assert_eq!(index.window_at(position), first_of(codes), "{text:?}");
            }
            let mut found = Vec::new();
            index.for_each_match(&streamed, |start, first| found.push((start, first)));
            let expected = streamed
                .windows(window)
                .enumerate()
                .filter_map(|(at, codes)| Some((at, first_of(codes)?)));
            assert_eq!(found, Vec::from_iter(expected), "{streamed:?} in {text:?}");
            matches += found.len();
        }
        assert!(matches > 10_000);
    }
}
