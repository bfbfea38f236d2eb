//! The names of the methods and the measures.

use std::fmt;
use std::str::FromStr;

use netfreq_algorithms::{AllMethod, SingleMethod};
use netfreq_core::Row;

use crate::error::Error;

/// How to find every string with positive net frequency. All give the same rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest: an index's stored statistics where they answer, `Parse` if the corpus proves
    /// repetitive enough, and otherwise `Partition`, for long strings on an excerpt of the corpus.
    #[default]
    Auto,
    /// The partition engine, which needs no suffix array and keeps to a memory limit.
    Partition,
    /// The paper's Algorithm 2.
    Hash,
    /// The paper's Algorithm 3.
    Stack,
    /// The engine on a prefix-free parse, which is the fastest for many near-copies of one text. On
    /// other text it is slow, and needs 30 bytes a symbol or more.
    Parse,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Auto, Self::Partition, Self::Hash, Self::Stack, Self::Parse];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Partition => "partition",
            Self::Hash => "hash",
            Self::Stack => "stack",
            Self::Parse => "parse",
        }
    }

    pub(crate) fn of_paper(self) -> Option<AllMethod> {
        match self {
            Self::Auto | Self::Partition | Self::Parse => None,
            Self::Hash => Some(AllMethod::Hash),
            Self::Stack => Some(AllMethod::Stack),
        }
    }
}

/// How to find the net frequency of one string. All give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QueryAlgorithm {
    /// An index's dictionary if there is one. Otherwise `Scan`, until that has cost about as much
    /// as building the dictionary does.
    #[default]
    Auto,
    /// A hash table of every string with positive net frequency.
    Dictionary,
    /// One pass over the text for each query, with nothing built.
    Scan,
    /// The paper's augmented suffix array.
    Asa,
    /// The paper's Algorithm 1, with coloured range listing.
    Crl,
    /// The paper's baseline with hash tables of neighbours.
    Hsa,
    /// The paper's compressed suffix array.
    Csa,
    /// `Asa` for rare strings and `Crl` for frequent ones.
    Hybrid,
}

impl QueryAlgorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Dictionary,
        Self::Scan,
        Self::Asa,
        Self::Crl,
        Self::Hsa,
        Self::Csa,
        Self::Hybrid,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match (self, self.of_paper()) {
            (_, Some(method)) => method.name(),
            (Self::Dictionary, _) => "dictionary",
            (Self::Scan, _) => "scan",
            _ => "auto",
        }
    }

    pub(crate) fn of_paper(self) -> Option<SingleMethod> {
        match self {
            Self::Auto | Self::Dictionary | Self::Scan => None,
            Self::Asa => Some(SingleMethod::Asa),
            Self::Crl => Some(SingleMethod::Crl),
            Self::Hsa => Some(SingleMethod::Hsa),
            Self::Csa => Some(SingleMethod::Csa),
            Self::Hybrid => Some(SingleMethod::Hybrid),
        }
    }
}

/// What the best rows have the most of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RankBy {
    /// Net frequency.
    #[default]
    Nf,
    /// Occurrences, net or not.
    Freq,
    /// Symbols.
    Len,
    /// [`Score::score`](crate::Score::score).
    Score,
    /// [`Phrase::support`](crate::Phrase::support).
    Support,
    /// [`Phrase::log_ratio`](crate::Phrase::log_ratio), which needs text to compare with.
    LogRatio,
    /// [`Phrase::keyness`](crate::Phrase::keyness), which needs that too.
    Keyness,
}

impl RankBy {
    /// The measures of a plain row. Existing programs rank by each, so this list never grows.
    pub const ALL: &[Self] = Self::KNOWN.split_at(4).0;

    /// Every measure.
    #[doc(hidden)]
    pub const KNOWN: &[Self] = &[
        Self::Nf,
        Self::Freq,
        Self::Len,
        Self::Score,
        Self::Support,
        Self::LogRatio,
        Self::Keyness,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nf => "nf",
            Self::Freq => "freq",
            Self::Len => "len",
            Self::Score => "score",
            Self::Support => "support",
            Self::LogRatio => "log_ratio",
            Self::Keyness => "keyness",
        }
    }

    /// The measure of a row, if the row alone tells it.
    pub(crate) fn key(self) -> Option<fn(&Row) -> u64> {
        match self {
            Self::Nf | Self::Support => Some(|row| row.nf() as u64),
            Self::Freq => Some(|row| row.freq() as u64),
            Self::Len => Some(|row| row.len() as u64),
            Self::Score | Self::LogRatio | Self::Keyness => None,
        }
    }

    pub(crate) fn is_of_contrast(self) -> bool {
        matches!(self, Self::LogRatio | Self::Keyness)
    }

    pub(crate) fn refuse_without_reference(self) -> Error {
        Error::Options(format!("ranking by {self} needs other text or groups to compare with"))
    }
}

macro_rules! by_name {
    ($($Enum:ty: $known:ident, $what:literal),*) => {$(
        impl fmt::Display for $Enum {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $Enum {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                Self::$known.iter().copied().find(|value| value.name() == name).ok_or_else(|| {
                    let names: Vec<&str> = Self::$known.iter().map(|value| value.name()).collect();
                    Error::Options(format!("unknown {} {name:?}: use {}", $what, names.join(", ")))
                })
            }
        }
    )*};
}
by_name!(Algorithm: ALL, "algorithm", QueryAlgorithm: ALL, "algorithm", RankBy: KNOWN, "measure");
