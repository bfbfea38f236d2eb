//! Gives each window a key: the least hash of its grams. Neighbours mostly have the same.

use std::ops::Range;

use netfreq_core::{Corpus, Symbol};
use xxhash_rust::xxh3::xxh3_64;

use crate::spelling::Speller;

/// The hashes of the symbols are random, so a base that multiplies in one cycle will do.
const BASE: u64 = 9;

/// Windows whose grams are hashed together.
const STRIDE: usize = 1 << 14;

/// Consecutive windows that have one key.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) key: u64,
    pub(super) windows: Range<usize>,
    /// Whether its key is that of two of its grams, so that its windows may repeat each other.
    pub(super) is_tied: bool,
    /// A hash of nearly all of its text.
    pub(super) print: u64,
}

/// Finds the runs of one piece. A key depends on the symbols alone, and not on their codes.
pub(super) struct Runs {
    window: usize,
    gram_len: usize,
    /// A hash for each code and, with both strands, that of its complement.
    symbols: Vec<u64>,
    complements: Option<Vec<u64>>,
    grams: Vec<u64>,
}

impl Runs {
    pub(super) fn new(corpus: &Corpus, window: usize, gram_len: usize) -> Self {
        let (speller, has_both_strands) = (Speller::new(corpus), corpus.strands().is_some());
        let hash = |code| match speller.of_code(code) {
            b"U" if has_both_strands => xxh3_64(b"T"),
            spelled => xxh3_64(spelled),
        };
        let symbols = Vec::from_iter((0..=corpus.alphabet().len()).map(hash));
        let complements = has_both_strands
            .then(|| [0].iter().chain(symbols[1..].iter().rev()).copied().collect());
        Self { window, gram_len, symbols, complements, grams: Vec::new() }
    }

    /// Appends the runs of some `windows` of `text`, which have no boundary.
    pub(super) fn find<S: Symbol>(
        &mut self,
        text: &[S],
        windows: Range<usize>,
        runs: &mut Vec<Run>,
    ) {
        self.hash_grams(&text[windows.start..windows.end + self.window - 1]);
        let (grams, offsets, mut start) = (&self.grams[..], self.window - self.gram_len + 1, 0);
        // The gram that ended the last run by being less than its key.
        let mut newcomer = None;
        while start < windows.len() {
            let (key, mut place, mut is_tied) =
                newcomer.take().unwrap_or_else(|| least(grams, start..start + offsets));
            // Periodic text is one endless run.
            let (mut end, last_end) = (start + 1, windows.len().min(start + 2 * self.window));
            while end < last_end.min(place + 1) {
                let gram = grams[end + offsets - 1];
                if gram < key {
                    newcomer = Some((gram, end + offsets - 1, false));
                    break;
                } else if gram == key {
                    (place, is_tied) = (end + offsets - 1, true);
                }
                end += 1;
            }
            let print =
                grams[start] ^ key.rotate_left(21) ^ grams[end + offsets - 2].rotate_left(42);
            runs.push(Run {
                key,
                windows: windows.start + start..windows.start + end,
                is_tied,
                print,
            });
            start = end;
        }
    }

    /// How many windows [`find`](Self::find) should be given at a time.
    pub(super) fn stride(&self) -> usize {
        STRIDE.max(2 * self.window)
    }

    fn hash_grams<S: Symbol>(&mut self, codes: &[S]) {
        let power = (0..self.gram_len).fold(1, |power: u64, _| power.wrapping_mul(BASE));
        let (first, later) = codes.split_at(self.gram_len - 1);
        // Each step takes in the last symbol of a gram, and then takes out its first.
        let symbols = &self.symbols[..];
        let append =
            |hash: u64, code: &S| hash.wrapping_add(symbols[code.to_usize()]).wrapping_mul(BASE);
        let mut hash = first.iter().fold(0, append);
        self.grams.clear();
        self.grams.extend(later.iter().zip(codes).map(|(new, old)| {
            let gram = append(hash, new);
            hash = gram.wrapping_sub(symbols[old.to_usize()].wrapping_mul(power));
            gram
        }));
        let Some(complements) = self.complements.as_deref() else { return };
        // The same from the other end, so that a gram and its reverse complement get one sum.
        let append = |hash: u64, code: &S| {
            hash.wrapping_add(complements[code.to_usize()]).wrapping_mul(BASE)
        };
        let (earlier, last) = codes.split_at(codes.len() + 1 - self.gram_len);
        let mut hash = last.iter().rev().fold(0, append);
        for (sum, (new, old)) in
            self.grams.iter_mut().rev().zip(earlier.iter().rev().zip(codes.iter().rev()))
        {
            let gram = append(hash, new);
            hash = gram.wrapping_sub(complements[old.to_usize()].wrapping_mul(power));
            *sum = sum.wrapping_add(gram);
        }
    }
}

/// The least of some grams, its last place, and whether it has another.
#[inline]
fn least(grams: &[u64], places: Range<usize>) -> (u64, usize, bool) {
    let (mut key, mut place, mut runner_up) = (u64::MAX, 0, u64::MAX);
    for (&gram, index) in grams[places.clone()].iter().zip(places) {
        runner_up = runner_up.min(key.max(gram));
        (key, place) = (key.min(gram), std::hint::select_unpredictable(gram <= key, index, place));
    }
    (key, place, runner_up == key)
}
