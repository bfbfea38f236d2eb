//! Why an input could not be read, and whether reading may go on without it.

use std::{fmt, io};

use super::message::Message;
use super::options::ReadOptions;
use crate::error::Error;

/// What [`Error::TooLarge`] says when the corpus itself does not fit.
pub(super) const WHOLE_INPUT: &str = "the input";

/// And when text that cannot be cut does not.
pub(super) const LONG_RECORD: &str = "one long record, cell or word";

/// An [`Error`] that does not know its input's name yet.
#[derive(Debug)]
pub(super) enum Fault {
    /// The input is damaged. It is left out on request.
    Damaged(Message),
    /// The input is plainly something else. It is skipped in a directory or an archive.
    Foreign(Message),
    /// The options do not suit the input.
    Misfit(Message),
    /// The system cannot read the input. It is left out on request.
    Io(io::Error),
    /// The named part of the input does not fit in memory.
    TooLarge { part: &'static str, line: Option<u64>, needed: usize, limit: usize },
    /// The work was cancelled, or an earlier input has failed.
    Fatal(Error),
}

impl Fault {
    pub(super) fn into_error(self, name: &str, options: &ReadOptions) -> Error {
        let spelling = options.spelling;
        match self {
            Self::Damaged(message) | Self::Foreign(message) | Self::Misfit(message) => {
                Error::malformed(name, message.line, message.spell(spelling))
            }
            Self::Io(cause) => Error::io(name, cause),
            Self::TooLarge { part, line, needed, limit } => {
                Error::TooLarge { name: name.to_owned(), line, part, needed, expected: None, limit }
            }
            Self::Fatal(error) => error,
        }
    }

    /// The same, with the option that would leave the input out, if it would.
    pub(super) fn with_way_out(self, name: &str, options: &ReadOptions) -> Error {
        match self {
            Self::Damaged(problem) if !problem.names("on-error") => {
                Self::Damaged(problem.pass("on-error", "skip", "to leave it out"))
                    .into_error(name, options)
            }
            Self::Io(cause) => {
                let skip = options.spelling.of("on-error", Some("skip"));
                let way_out = Some(format!("pass {skip} to leave it out"));
                Error::Io { name: name.to_owned(), cause, way_out }
            }
            other => other.into_error(name, options),
        }
    }

    /// Whether reading could go on without the input.
    pub(super) fn may_be_left_out(&self) -> bool {
        matches!(self, Self::Damaged(_) | Self::Foreign(_) | Self::Io(_))
    }

    /// An input lacks the field. One that was named is never left out for that.
    pub(super) fn of_field(problem: Message, is_member: bool) -> Self {
        let problem = problem.pass("field", "", "with another");
        if is_member { Self::Damaged(problem) } else { Self::Misfit(problem) }
    }

    /// Says which part of the input did not fit, if that is the fault.
    pub(super) fn of_part(self, part: &'static str, line: Option<u64>) -> Self {
        match self {
            Self::TooLarge { needed, limit, .. } => Self::TooLarge { part, line, needed, limit },
            other => other,
        }
    }

    /// `what`, such as "the zip archive", is damaged as a library's `reason` says.
    #[cfg(any(feature = "archives", feature = "parquet"))]
    pub(super) fn damaged(what: &str, reason: impl ToString) -> Self {
        let reason: String = reason.to_string().escape_debug().take(150).collect();
        let problem = Message::new(format!("{what} is truncated or damaged ({reason})"));
        Self::Damaged(problem.fix("fetch the file again"))
    }

    /// The fault behind a decoder's error. One that the decoder made itself is `damage`.
    pub(super) fn of_decoder(error: io::Error, damage: impl FnOnce(io::Error) -> Self) -> Self {
        match error.downcast::<Self>() {
            Ok(fault) => fault,
            Err(error) if error.raw_os_error().is_some() => Self::Io(error),
            Err(error) => damage(error),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl From<netfreq_core::Error> for Fault {
    fn from(error: netfreq_core::Error) -> Self {
        Self::Fatal(error.into())
    }
}

/// A fault passes through [`io::Read`] inside an [`io::Error`].
impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::other(fault)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged(message) | Self::Foreign(message) | Self::Misfit(message) => {
                f.write_str(&message.what)
            }
            Self::Io(cause) => cause.fmt(f),
            Self::TooLarge { part, .. } => write!(f, "{part} does not fit in memory"),
            Self::Fatal(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Fault {}
