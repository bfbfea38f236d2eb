//! The error type of every crate that reads or writes files.

use std::io;

use netfreq_core::Shortage;

/// An error in reading or writing. Its message names the file, the place and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not open, read or write a file.
    #[error("{name}: {cause}{}", advice(cause, way_out.as_deref()))]
    #[non_exhaustive]
    Io {
        /// The file.
        name: String,
        /// The operating system's error.
        cause: io::Error,
        /// Advice on how to continue without the file.
        way_out: Option<String>,
    },
    /// A file is not what its format, encoding or compression requires.
    #[error("{name}{}: {problem}", line_suffix(*line))]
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
        "{name}{}: {part} does not fit in the {} MiB of memory that may be used: it needs at \
         least {} MiB{}; allow more memory, or read less",
        line_suffix(*line),
        limit >> 20,
        needed.div_ceil(1 << 20),
        expected.map(|all| format!(", and about {} MiB in all", all >> 20)).unwrap_or_default()
    )]
    #[non_exhaustive]
    TooLarge {
        /// The file that was being read when memory ran out.
        name: String,
        /// The line, if one record is too large.
        line: Option<u64>,
        /// What is too large: "the input", or a part of it such as a record or a window.
        part: &'static str,
        /// The bytes that were needed up to that point.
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
    /// An I/O error on the file called `name`.
    pub fn io(name: impl ToString, cause: io::Error) -> Self {
        Self::Io { name: name.to_string(), cause, way_out: None }
    }

    /// Like [`io`](Self::io), with advice on how to continue without the file.
    #[doc(hidden)]
    pub fn io_with_advice(name: impl ToString, cause: io::Error, advice: String) -> Self {
        Self::Io { name: name.to_string(), cause, way_out: Some(advice) }
    }

    /// Memory ran out while the file called `name` was being read.
    #[doc(hidden)]
    pub fn too_large(name: impl ToString, line: Option<u64>, shortage: Shortage) -> Self {
        let Shortage { cause: part, needed, limit, .. } = shortage;
        Self::TooLarge { name: name.to_string(), line, part, needed, expected: None, limit }
    }

    /// A `problem` with the contents of the file called `name`, and what to do about it.
    pub fn malformed(name: &str, line: Option<u64>, problem: impl Into<String>) -> Self {
        Self::Malformed { name: name.to_owned(), line, problem: problem.into() }
    }
}

fn line_suffix(line: Option<u64>) -> String {
    line.map(|line| format!(":{line}")).unwrap_or_default()
}

fn advice(cause: &io::Error, way_out: Option<&str>) -> String {
    let remedy = match cause.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Some("check the path"),
        io::ErrorKind::PermissionDenied => Some("check its permissions"),
        io::ErrorKind::IsADirectory => Some("name a file"),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            Some("free some space, or write somewhere else")
        }
        _ => None,
    };
    match (remedy, way_out) {
        (Some(first), Some(second)) => format!("; {first}, or {second}"),
        (Some(only), None) | (None, Some(only)) => format!("; {only}"),
        (None, None) => String::new(),
    }
}
