//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use netfreq_core::Shortage;
use netfreq_index::IndexError;

use crate::refusal::Refusal;

/// What can go wrong. Each message is one line, and complete without a `source`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written, is malformed, or does not fit in memory.
    #[error(transparent)]
    File(netfreq_io::Error),
    /// An index could not be opened, or is damaged.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Index {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: IndexError,
    },
    /// Memory does not suffice, a limit of the method was passed, or the work was cancelled.
    #[error(transparent)]
    Engine(#[from] netfreq_core::Error),
    /// An option has an unknown value, or contradicts another or an index.
    #[error("{0}")]
    Options(String),
    /// A query is no string of the corpus's unit.
    #[error("{0}")]
    Query(String),
    /// The caller's writer failed.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The system refused to start threads.
    #[error("cannot start threads ({0}); use fewer")]
    Threads(io::Error),
    /// A [`Plan`](crate::Plan) or a [`Job`](crate::Job) does not fit in memory, and cannot continue
    /// on disk either.
    #[error("{0}")]
    Refused(Box<Refusal>),
}

impl Error {
    pub(crate) fn of_index(path: &Path, cause: IndexError) -> Self {
        match cause {
            IndexError::Io(cause) => netfreq_io::Error::io(path.display(), cause).into(),
            IndexError::Core(cause) => cause.into(),
            cause => Self::Index { path: path.to_owned(), cause },
        }
    }
}

impl From<Shortage> for Error {
    fn from(shortage: Shortage) -> Self {
        Self::Engine(shortage.into_error())
    }
}

impl From<netfreq_io::Error> for Error {
    fn from(error: netfreq_io::Error) -> Self {
        match error {
            netfreq_io::Error::Corpus(error) => Self::Engine(error),
            netfreq_io::Error::Options(message) => Self::Options(message),
            error => Self::File(error),
        }
    }
}
