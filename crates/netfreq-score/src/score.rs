//! From counts to cohesion.

use netfreq_core::{Corpus, Error, Monitor, Phase, Row, Score, Symbol, Text, parallel, with_text};
use rayon::prelude::*;

use crate::counting::{Counts, Side, batches};

/// The cohesion of a row whose splits have `product` as their greatest `f(x) f(y)`.
fn cohesion_of(row: &Row, product: u128, n: usize) -> f64 {
    if row.len() > 1 { (row.freq() as f64 * n as f64 / product as f64).ln() } else { 0.0 }
}

/// The score of each row of `corpus`. It takes two passes over the text on the threads of the
/// current `rayon` pool, or more to stay within `memory` bytes.
///
/// # Errors
/// [`Error::MemoryLimit`], which counts only `memory`, [`Error::OutOfMemory`] or
/// [`Error::Cancelled`].
///
/// # Panics
/// If a row is outside the text.
pub fn scores(
    corpus: &Corpus,
    rows: &[Row],
    memory: usize,
    monitor: &dyn Monitor,
) -> Result<Vec<Score>, Error> {
    let mut scores = Vec::with_capacity(rows.len());
    for_each_counted(corpus, rows, memory, monitor, |row, _, product| {
        scores.push(Score::new(row, cohesion_of(row, product, corpus.len())));
    })?;
    Ok(scores)
}

/// Like [`scores`], for strings whose frequencies need not be known. It returns the frequency and the
/// cohesion of each.
#[doc(hidden)]
pub fn cohesions(
    corpus: &Corpus,
    rows: &[Row],
    memory: usize,
    monitor: &dyn Monitor,
) -> Result<Vec<(usize, f64)>, Error> {
    let mut cohesions = Vec::with_capacity(rows.len());
    for_each_counted(corpus, rows, memory, monitor, |row, freq, product| {
        let row = Row::new(row.start(), row.len(), row.nf(), freq);
        cohesions.push((freq, cohesion_of(&row, product, corpus.len())));
    })?;
    Ok(cohesions)
}

/// Calls `visit` with each row, its frequency, and the greatest `f(x) f(y)` of its splits.
fn for_each_counted(
    corpus: &Corpus,
    rows: &[Row],
    memory: usize,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(&Row, usize, u128),
) -> Result<(), Error> {
    let batches = batches(corpus, rows.iter().map(Row::len), 2, memory)?;
    monitor.begin(Phase::Counting, Some((2 * batches.len() * corpus.text_len()) as u64));
    for batch in batches {
        let rows = &rows[batch];
        let [prefixes, suffixes] = with_text!(corpus, |text| count_parts(text, rows, monitor))?;
        let mut start = 0;
        for row in rows {
            let [x, y] =
                [&prefixes, &suffixes].map(|counts| counts.of(start, row.len().max(1) - 1));
            let products = x.zip(y.rev()).map(|(x, y)| u128::from(x) * u128::from(y));
            let freq = prefixes.of(start, row.len()).next_back().unwrap_or(0);
            visit(row, freq as usize, products.max().unwrap_or(1));
            start += row.len();
        }
    }
    Ok(())
}

fn count_parts<S: Symbol>(
    text: Text<'_, S>,
    rows: &[Row],
    monitor: &dyn Monitor,
) -> Result<[Counts; 2], Error> {
    let strings = Vec::from_iter(rows.iter().map(|row| &text.symbols()[row.range()]));
    let count =
        |side| Counts::new(text, &strings, (side, rayon::current_num_threads() / 2), monitor);
    let (prefixes, suffixes) = parallel::join(|| count(Side::Prefixes), || count(Side::Suffixes));
    Ok([prefixes?, suffixes?])
}

/// Tells in constant time what a row's score is at most, so that a ranking can pass over most rows.
#[derive(Debug)]
#[doc(hidden)]
pub struct Ceiling {
    corpus: Corpus,
    /// The frequency of each code.
    counts: Vec<u64>,
}

impl Ceiling {
    /// The most memory that one takes for `corpus`.
    pub fn size_for(corpus: &Corpus) -> usize {
        Self::stripes(corpus) * (corpus.alphabet().len() + 1) * size_of::<u64>()
    }

    fn stripes(corpus: &Corpus) -> usize {
        if corpus.alphabet().len() < 1 << 16 { 8 } else { 1 }
    }

    /// Counts the symbols.
    pub fn new(corpus: &Corpus) -> Self {
        fn count<S: Symbol>(text: Text<'_, S>, stripes: usize) -> Option<Vec<u64>> {
            let of_stripe = |stripe: &[S]| {
                let mut counts = vec![0; text.sigma() + 1];
                stripe.iter().for_each(|code| counts[code.to_usize()] += 1);
                counts
            };
            let stripes = text.symbols().par_chunks(text.symbols().len().div_ceil(stripes));
            stripes
                .map(of_stripe)
                .reduce_with(|a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect())
        }
        let counts = with_text!(corpus, |text| count(text, Self::stripes(corpus)));
        Self { corpus: corpus.clone(), counts: counts.unwrap_or_default() }
    }

    /// The frequency of each code.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// At least the [`score`](Score::score) of `row`.
    ///
    /// # Panics
    /// If the row is outside the text.
    #[inline]
    pub fn of(&self, row: &Row) -> f64 {
        let ends = with_text!(self.corpus, |text| {
            [row.start(), row.range().end - 1].map(|at| self.counts[text.symbols()[at].to_usize()])
        });
        // One split is after the first symbol, and what follows occurs as often as the whole at least.
        let [commoner, rarer] = [ends[0].max(ends[1]), ends[0].min(ends[1])].map(u128::from);
        let product = commoner * if row.len() == 2 { rarer } else { row.freq() as u128 };
        // The margin is for rounding.
        Score::new(row, cohesion_of(row, product, self.corpus.len())).score() * (1.0 + 1e-12)
    }
}
