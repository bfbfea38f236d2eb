//! What can go wrong in reading or writing.

use std::io;

/// What can go wrong in reading or writing. A message names the file, the place and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not open, read or write a file.
    #[error("{name}: {cause}{}", remedy(cause))]
    #[non_exhaustive]
    Io {
        /// The file.
        name: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is not what its format, encoding or compression requires.
    #[error("{name}{}: {problem}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Malformed {
        /// The file.
        name: String,
        /// The line, counted from 1.
        line: Option<u64>,
        /// What is wrong, and what to do about it.
        problem: String,
    },
    /// The input does not fit in memory.
    #[error(
        "{name}: the input does not fit in the {} MiB of memory that reading may use: it needs at \
         least {} MiB{}; allow more memory, or read less",
        limit >> 20,
        needed.div_ceil(1 << 20),
        expected.map(|all| format!(", and about {} MiB in all", all >> 20)).unwrap_or_default()
    )]
    #[non_exhaustive]
    TooLarge {
        /// The file at which that became known.
        name: String,
        /// The bytes that were needed by then.
        needed: usize,
        /// An estimate for all of the input, if its size is known.
        expected: Option<usize>,
        /// The limit, in bytes.
        limit: usize,
    },
    /// An option has an unknown value, or options contradict each other.
    #[error("{0}")]
    Options(String),
    /// The corpus could not be built, or the work was cancelled.
    #[error(transparent)]
    Corpus(#[from] netfreq_core::Error),
}

impl Error {
    /// An error of the system, about the file called `name`.
    pub fn io(name: impl ToString, cause: io::Error) -> Self {
        Self::Io { name: name.to_string(), cause }
    }

    /// A `problem` with the contents of the file called `name`, and what to do about it.
    pub fn malformed(name: &str, line: Option<u64>, problem: impl Into<String>) -> Self {
        Self::Malformed { name: name.to_owned(), line, problem: problem.into() }
    }
}

fn remedy(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "; check the path",
        io::ErrorKind::PermissionDenied => "; check its permissions",
        io::ErrorKind::IsADirectory => "; name a file",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            "; free some space, or write somewhere else"
        }
        _ => "",
    }
}
