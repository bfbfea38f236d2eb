//! One result of a search for phrases.

use std::sync::Arc;

use netfreq_core::Row;

use crate::algorithm::RankBy;

/// A string with its counts and measures. [`Search::phrases`](crate::Search::phrases) finds these.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub(super) row: Row,
    pub(super) support: usize,
    pub(super) docs: usize,
    pub(super) cohesion: f64,
    pub(super) score: f64,
    pub(super) comparison: Option<Comparison>,
    pub(super) group: Option<Arc<str>>,
}

/// How a string's frequency compares with that in other text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Comparison {
    pub(super) against_freq: usize,
    pub(super) log_ratio: f64,
    pub(super) keyness: f64,
}

impl Phrase {
    /// The string with its true counts, in its group if there are groups. A trimmed string may have
    /// no net occurrence, and then starts at another.
    pub fn row(&self) -> Row {
        self.row
    }

    /// The sum of the net frequencies of the rows that are trimmed to this string.
    pub fn support(&self) -> usize {
        self.support
    }

    /// The number of documents that have it.
    pub fn docs(&self) -> usize {
        self.docs
    }

    /// See [`Score::cohesion`](crate::Score::cohesion).
    pub fn cohesion(&self) -> f64 {
        self.cohesion
    }

    /// [`Score::score`](crate::Score::score), with the support in place of the net frequency. In a
    /// comparison it is `max(0, log_ratio)³ × ln(1 + support)` instead.
    pub fn score(&self) -> f64 {
        self.score
    }

    /// How often it occurs in the text that it was compared with, if there is any.
    pub fn against_freq(&self) -> Option<usize> {
        self.comparison.map(|comparison| comparison.against_freq)
    }

    /// `log2((f / n) / ((g + 0.5) / m))`, if it occurs `f` times in `n` symbols here and `g` times in `m`
    /// symbols there.
    pub fn log_ratio(&self) -> Option<f64> {
        self.comparison.map(|comparison| comparison.log_ratio)
    }

    /// The log-likelihood G² of Rayson and Garside for those counts. It is negative if the string is
    /// rarer here.
    pub fn keyness(&self) -> Option<f64> {
        self.comparison.map(|comparison| comparison.keyness)
    }

    /// The label of the group that it is typical of.
    pub fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    pub(super) fn measure(&self, by: RankBy) -> f64 {
        match by {
            RankBy::Nf => self.row.nf() as f64,
            RankBy::Freq => self.row.freq() as f64,
            RankBy::Len => self.row.len() as f64,
            RankBy::Score => self.score,
            RankBy::Support => self.support as f64,
            RankBy::LogRatio => self.log_ratio().unwrap_or(0.0),
            RankBy::Keyness => self.keyness().unwrap_or(0.0),
        }
    }
}
