//! What can go wrong with an index file.

use std::io;

use netfreq_core::Error;

/// What can go wrong in writing, opening or checking an index. No message names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum IndexError {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file does not begin as an index does.
    #[error("not a netfreq index: make one with `netfreq index`")]
    NotAnIndex,
    /// The file has a format version that this library does not know.
    #[error(
        "the index has format version {0}, and this netfreq reads up to version {current}: \
         upgrade netfreq, or build the index again",
        current = super::version::VERSION
    )]
    UnknownVersion(u32),
    /// The file ends early.
    #[error(
        "the index is cut short, at {actual} of at least {expected} bytes: copy or build it again"
    )]
    #[non_exhaustive]
    Truncated {
        /// A lower bound on the length of the whole file.
        expected: u64,
        /// The length that it has.
        actual: u64,
    },
    /// The file is not as it was written. The text says where.
    #[error("the index is damaged ({0}): copy or build it again")]
    Damaged(String),
    /// The work was cancelled, memory ran out, or an argument was wrong.
    #[error(transparent)]
    Core(Error),
}

impl From<Error> for IndexError {
    fn from(error: Error) -> Self {
        match error {
            Error::Damaged(place) => Self::Damaged(place.to_owned()),
            other => Self::Core(other),
        }
    }
}
