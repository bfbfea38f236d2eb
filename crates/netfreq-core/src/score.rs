//! How much a row looks like a term.

use crate::row::Row;

/// The cohesion of a row, and its score. Both are this project's own, and not the paper's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    cohesion: f64,
    score: f64,
}

impl Score {
    /// That of a row with this cohesion. More cohesion never gives a lower score.
    #[inline]
    pub fn new(row: &Row, cohesion: f64) -> Self {
        let evidence = ((1 + row.nf()) as f64 * row.freq() as f64).ln();
        Self { cohesion, score: cohesion.max(0.0) * evidence / (row.len() as f64).sqrt() }
    }

    /// The least `ln(f(S) n / (f(x) f(y)))` over the splits `S = xy`, and 0 for one symbol.
    pub fn cohesion(&self) -> f64 {
        self.cohesion
    }

    /// `max(0, cohesion) × (ln(1 + nf) + ln freq) / √len`.
    pub fn score(&self) -> f64 {
        self.score
    }
}
