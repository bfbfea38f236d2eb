//! The strings with positive net frequency, and a way to compare two results.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{ControlFlow, Range};

use anyhow::{Result, ensure};
use fastrand::Rng;
use netfreq_algorithms::{AllMethod, AugmentedSuffixArray};
use netfreq_core::{Corpus, Row, Symbol, Text, with_text};
use netfreq_partition::Partition;

use super::costs;
use crate::progress::guessed;

/// A string by its first net occurrence, with its net frequency.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Found {
    start: u32,
    pub len: u32,
    pub nf: u32,
}

impl Found {
    #[inline]
    pub fn new(occurrence: Range<usize>, nf: usize) -> Self {
        Self { start: occurrence.start as u32, len: occurrence.len() as u32, nf: nf as u32 }
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// The same for the same strings in any order.
pub fn fingerprint(strings: impl IntoIterator<Item = Found>) -> u64 {
    strings.into_iter().fold(0, |sum, string| {
        let mut hasher = DefaultHasher::new();
        string.hash(&mut hasher);
        sum.wrapping_add(hasher.finish())
    })
}

/// Up to `count` distinct ones of `strings`, in random order.
pub fn shuffled_sample(strings: &[Found], count: usize, seed: u64) -> Vec<Found> {
    let mut rng = Rng::with_seed(seed);
    let mut chosen = rng.choose_multiple(strings.iter().copied(), count.min(strings.len()));
    rng.shuffle(&mut chosen);
    chosen
}

/// ALL-NF-REPORT into memory, in pieces.
pub fn report<S: Symbol>(
    method: AllMethod,
    arrays: &AugmentedSuffixArray<S, u32>,
) -> Vec<Vec<Found>> {
    method
        .report(arrays, |found: &mut Vec<_>, occurrence, nf| found.push(Found::new(occurrence, nf)))
}

/// The same by the partition engine, which needs no arrays.
pub fn report_by_partition(corpus: &Corpus) -> Result<Vec<Vec<Found>>> {
    let found = |row: &Row| Found::new(row.range(), row.nf());
    let mut pieces = Vec::new();
    Partition::new(corpus).for_each_batch(
        |batch| batch.rows().iter().map(found).collect(),
        |piece| {
            pieces.push(piece);
            ControlFlow::Continue(())
        },
    )?;
    Ok(pieces)
}

/// The strings on which Algorithms 2 and 3 agree.
pub fn find(corpus: &Corpus) -> Result<Vec<Found>> {
    fn find_in<S: Symbol>(corpus: &Corpus, _: Text<'_, S>) -> Result<Vec<Found>> {
        let arrays = AugmentedSuffixArray::<S, u32>::new(corpus)?;
        let by_hash = fingerprint(report(AllMethod::Hash, &arrays).into_iter().flatten());
        let strings = report(AllMethod::Stack, &arrays).concat();
        ensure!(fingerprint(strings.iter().copied()) == by_hash, "Algorithms 2 and 3 disagree");
        Ok(strings)
    }
    let cost = (corpus.len(), costs::ARRAYS + 2.0 * costs::TRAVERSING);
    guessed("Algorithms 2 and 3", cost, || with_text!(corpus, |text| find_in(corpus, text))).0
}
