//! ASA for rare strings and CRL for frequent ones.

use netfreq_core::{Position, Symbol};

use super::crl::Crl;
use super::structure::{Sealed, SingleNf, count_net};

/// Finds the interval once, then goes on as [`Asa`](crate::Asa) for a rare string and as [`Crl`]
/// for a frequent one. Its bounds are those of `Crl`.
#[derive(Clone, Debug)]
pub struct Hybrid<S, P: Position> {
    crl: Crl<S, P>,
    threshold: usize,
}

impl<S: Symbol, P: Position> Hybrid<S, P> {
    /// Switches at the frequency `512 + 16σ`, which fits the measured crossovers.
    pub fn new(crl: Crl<S, P>) -> Self {
        let threshold = crl.arrays.text().sigma().saturating_add(32).saturating_mul(16);
        Self::with_threshold(crl, threshold)
    }

    /// Lists colours for the strings that occur at least `threshold` times.
    pub fn with_threshold(crl: Crl<S, P>, threshold: usize) -> Self {
        Self { crl, threshold }
    }

    /// The frequency from which colours are listed.
    pub fn threshold(&self) -> usize {
        self.threshold
    }
}

impl<S, P: Position> Sealed for Hybrid<S, P> {}

impl<S: Symbol, P: Position> SingleNf<S> for Hybrid<S, P> {
    fn net_frequency(&self, string: &[S]) -> usize {
        let ranks = self.crl.arrays.interval(string);
        match ranks.len() {
            0 | 1 => 0,
            freq if freq < self.threshold => count_net(&self.crl.arrays, ranks, string.len()),
            _ => self.crl.count_listed(ranks, string.len()),
        }
    }

    fn frequency(&self, string: &[S]) -> usize {
        self.crl.frequency(string)
    }

    fn size_in_bytes(&self) -> usize {
        self.crl.size_in_bytes()
    }
}
