//! What can go wrong in building a corpus or running an algorithm on it.

use std::str::FromStr;

use crate::unit::Unit;

/// What can go wrong in building a corpus or running an algorithm on it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The work does not fit in the memory limit.
    #[error(
        "the memory limit of {} MiB is too small: at least {} MiB is needed",
        limit >> 20,
        needed.div_ceil(1 << 20)
    )]
    MemoryLimit {
        /// A lower bound on the bytes that are needed.
        needed: usize,
        /// The limit, in bytes.
        limit: usize,
    },
    /// The system refused to allocate this many bytes.
    #[error("out of memory: the system refused {} MiB", .0.div_ceil(1 << 20))]
    OutOfMemory(usize),
    /// A [`Monitor`](crate::Monitor) asked for the work to stop.
    #[error("cancelled")]
    Cancelled,
    /// The input is past the named limit of a type or a method.
    #[error("the input is too large: {0}")]
    TooLarge(&'static str),
    /// An argument breaks the named requirement.
    #[error("invalid argument: {0}")]
    InvalidArgument(&'static str),
    /// The named part of a stored corpus is inconsistent.
    #[error("the stored corpus is damaged: {0}")]
    Damaged(&'static str),
    /// The text of something that is no symbol of the unit.
    #[error("{0:?} is not a symbol of the unit `{1}`")]
    InvalidSymbol(String, Unit),
    /// A name that is no [`Unit`].
    #[error("unknown unit {0:?}: use char, byte, word, u16 or u32")]
    UnknownUnit(String),
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unit = Self::ALL.iter().find(|unit| unit.name() == name);
        unit.copied().ok_or_else(|| Error::UnknownUnit(name.to_owned()))
    }
}
