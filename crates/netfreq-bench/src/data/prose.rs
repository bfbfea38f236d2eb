//! Seeded text with the shape of prose: made-up words and stock phrases with Zipf frequencies.

use std::io::{self, Write};

use fastrand::Rng;
use rayon::prelude::*;

const WORDS: usize = 40_000;
const PHRASES: usize = 30_000;
/// A long text is made in independent blocks of this size, on all threads.
const BLOCK: usize = 1 << 22;

pub struct Language {
    words: Vec<Vec<u8>>,
    phrases: Vec<Vec<u8>>,
}

impl Language {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let words: Vec<_> = (0..WORDS).map(|rank| word(rank, rng)).collect();
        let mut phrase = || {
            let parts: Vec<_> = (0..rng.usize(2..6)).map(|_| zipf(&words, rng)).collect();
            parts.join(&b' ')
        };
        let phrases = (0..PHRASES).map(|_| phrase()).collect();
        Self { words, phrases }
    }

    /// `len` ASCII characters on one line.
    pub fn text(&self, len: usize, seed: u64) -> Vec<u8> {
        let rng = &mut Rng::with_seed(!seed);
        let mut text = Vec::with_capacity(len + 1024);
        while text.len() < len {
            let start = text.len();
            for _ in 0..rng.usize(4..16) {
                let pool = if rng.u8(..4) == 0 { &self.phrases } else { &self.words };
                text.extend_from_slice(zipf(pool, rng));
                text.extend_from_slice(if rng.u8(..12) == 0 { b", " } else { b" " });
            }
            text.extend_from_slice(zipf(&self.words, rng));
            text.extend_from_slice(b". ");
            text[start].make_ascii_uppercase();
        }
        text.truncate(len);
        text
    }

    /// Writes `len` characters without holding them all.
    pub fn write(&self, len: usize, seed: u64, out: &mut dyn Write) -> io::Result<()> {
        let mut rng = Rng::with_seed(seed);
        let blocks: Vec<_> =
            (0..len).step_by(BLOCK).map(|start| (BLOCK.min(len - start), rng.u64(..))).collect();
        for round in blocks.chunks(16) {
            let texts: Vec<_> = round.par_iter().map(|&(len, seed)| self.text(len, seed)).collect();
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }
}

/// Frequent words are short, as in real languages.
fn word(rank: usize, rng: &mut Rng) -> Vec<u8> {
    const LETTERS: [&[u8]; 2] = [b"tttnnnsssrrhhllddcmfpgwybvk", b"eeeaaooiiu"];
    let (len, first) = (2 + (rank + 1).ilog2() as usize / 3 + rng.usize(..3), rng.usize(..2));
    (first..first + len).map(|at| LETTERS[at % 2][rng.usize(..LETTERS[at % 2].len())]).collect()
}

/// Each doubling of rank is equally likely. Integers only, so every platform draws the same.
fn zipf<'a>(pool: &'a [Vec<u8>], rng: &mut Rng) -> &'a [u8] {
    let low = 1 << rng.u32(2..=pool.len().ilog2());
    &pool[rng.usize(low..(2 * low).min(pool.len())) - 4]
}
