//! Gives each window a key, its minimizer: the least hash of its *grams*, which are substrings of a
//! fixed length. Neighbouring windows mostly have the same key, and so form runs.

use std::ops::Range;

use netfreq_core::{Corpus, Symbol};
use xxhash_rust::xxh3::xxh3_64;

use crate::spelling::Speller;

/// The base of the rolling hash. Symbols are hashed first, so a small, fast multiplier is enough.
const BASE: u64 = 9;

/// The number of windows whose grams are hashed in one batch.
const STRIDE: usize = 1 << 14;

/// Consecutive windows that have one key.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) key: u64,
    pub(super) windows: Range<usize>,
    /// Whether two of its grams have the least hash, in which case its windows may equal each other.
    pub(super) is_tied: bool,
    /// A hash of nearly all of its text, for finding equal runs.
    pub(super) fingerprint: u64,
}

/// Finds the runs of one piece. Keys depend on the symbols and not their codes, so all pieces agree.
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

    /// Appends the runs of the `windows` of `text`, none of which may contain a boundary.
    pub(super) fn find<S: Symbol>(
        &mut self,
        text: &[S],
        windows: Range<usize>,
        runs: &mut Vec<Run>,
    ) {
        self.hash_grams(&text[windows.start..windows.end + self.window - 1]);
        let (grams, offsets, mut start) = (&self.grams[..], self.window - self.gram_len + 1, 0);
        // The gram that ended the last run by having a lower hash than its key.
        let mut next = None;
        while start < windows.len() {
            let Minimum { key, mut index, mut is_tied } =
                next.take().unwrap_or_else(|| minimum(grams, start..start + offsets));
            // Runs are limited in length, because periodic text would be one endless run.
            let (mut end, last_end) = (start + 1, windows.len().min(start + 2 * self.window));
            while end < last_end.min(index + 1) {
                let gram = grams[end + offsets - 1];
                if gram < key {
                    next = Some(Minimum { key: gram, index: end + offsets - 1, is_tied: false });
                    break;
                } else if gram == key {
                    (index, is_tied) = (end + offsets - 1, true);
                }
                end += 1;
            }
            let fingerprint =
                grams[start] ^ key.rotate_left(21) ^ grams[end + offsets - 2].rotate_left(42);
            let windows = windows.start + start..windows.start + end;
            runs.push(Run { key, windows, is_tied, fingerprint });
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
        // Each step adds the last symbol of a gram to the hash, and then removes its first.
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
        // Add the hash of the reverse complement, so that a gram has one value on both strands.
        let append = |hash: u64, code: &S| {
            hash.wrapping_add(complements[code.to_usize()]).wrapping_mul(BASE)
        };
        let (earlier, last) = codes.split_at(codes.len() + 1 - self.gram_len);
        let mut hash = last.iter().rev().fold(0, append);
        let steps = earlier.iter().rev().zip(codes.iter().rev());
        for (sum, (new, old)) in self.grams.iter_mut().rev().zip(steps) {
            let gram = append(hash, new);
            hash = gram.wrapping_sub(complements[old.to_usize()].wrapping_mul(power));
            *sum = sum.wrapping_add(gram);
        }
    }
}

/// The least hash of some grams, the last gram that has it, and whether another one does too.
struct Minimum {
    key: u64,
    index: usize,
    is_tied: bool,
}

#[inline]
fn minimum(grams: &[u64], range: Range<usize>) -> Minimum {
    let (mut key, mut index, mut runner_up) = (u64::MAX, 0, u64::MAX);
    for (&gram, at) in grams[range.clone()].iter().zip(range) {
        runner_up = runner_up.min(key.max(gram));
        (key, index) = (key.min(gram), std::hint::select_unpredictable(gram <= key, at, index));
    }
    Minimum { key, index, is_tied: runner_up == key }
}
