//! The internal error type of reading. It tells whether reading can continue without the input.

use std::{fmt, io};

use netfreq_core::{Budget, Shortage};
use netfreq_files::Error;
use netfreq_options::ReadOptions;
use netfreq_options::message::Message;

/// The memory consumer for text that cannot be cut into pieces.
pub const LONG_RECORD: &str = "one long record, cell or word";

/// An [`Error`] that does not know its input's name yet.
#[derive(Debug)]
pub enum Fault {
    /// The input is damaged. `--on-error skip` leaves it out.
    Damaged(Message),
    /// The input is another kind of file, such as an image. A directory or archive skips it.
    Unsupported(Message),
    /// The options do not apply to this input. It is never skipped.
    Misfit(Message),
    /// The system cannot read the input. `--on-error skip` leaves it out, unless the system lacks resources.
    Io(io::Error),
    /// Memory ran out. If a single record is the cause, this has its line.
    TooLarge(Shortage, Option<u64>),
    /// The work was cancelled, or an earlier input has failed.
    Fatal(Error),
}

impl Fault {
    pub fn into_error(self, name: &str, options: &ReadOptions) -> Error {
        let spelling = options.spelling;
        match self {
            Self::Damaged(message) | Self::Unsupported(message) | Self::Misfit(message) => {
                Error::malformed(name, message.line, message.spell(spelling))
            }
            Self::Io(cause) => Error::io(name, cause),
            Self::TooLarge(shortage, line) => Error::too_large(name, line, shortage),
            Self::Fatal(error) => error,
        }
    }

    /// Like [`into_error`](Self::into_error), and suggests `--on-error skip` where that would help.
    pub(crate) fn into_error_with_skip_hint(self, name: &str, options: &ReadOptions) -> Error {
        match self {
            Self::Damaged(problem) if !problem.names("on-error") => {
                Self::Damaged(problem.pass("on-error", "skip", "to leave it out"))
                    .into_error(name, options)
            }
            Self::Io(cause) if is_lack_of_resources(&cause) => Error::io_with_advice(
                name,
                cause,
                "raise the system's limit, such as `ulimit -n`, or use fewer threads".to_owned(),
            ),
            Self::Io(cause) => {
                let skip = options.spelling.of("on-error", Some("skip"));
                Error::io_with_advice(name, cause, format!("pass {skip} to leave it out"))
            }
            other => other.into_error(name, options),
        }
    }

    /// Whether reading could go on without the input.
    pub(crate) fn is_skippable(&self) -> bool {
        match self {
            Self::Damaged(_) | Self::Unsupported(_) => true,
            Self::Io(cause) => !is_lack_of_resources(cause),
            Self::Misfit(_) | Self::TooLarge(..) | Self::Fatal(_) => false,
        }
    }

    /// The field is missing or has the wrong type. An input that the user named is never skipped.
    pub(crate) fn bad_field(problem: Message, is_member: bool) -> Self {
        Self::bad_option("field", problem, is_member)
    }

    /// The same for the field that another `option` names.
    pub(crate) fn bad_option(option: &'static str, problem: Message, is_member: bool) -> Self {
        let problem = problem.pass(option, "", "with another");
        if is_member { Self::Damaged(problem) } else { Self::Misfit(problem) }
    }

    /// Adds `line` to a memory shortage, if the record on that line caused it.
    pub fn at_line(self, line: Option<u64>) -> Self {
        match self {
            Self::TooLarge(shortage, _) if shortage.cause == shortage.requester => {
                Self::TooLarge(shortage, line)
            }
            other => other,
        }
    }

    /// A corpus builder only knows its own share of `budget`. This restates its memory error in
    /// terms of the whole budget.
    pub(crate) fn within(self, budget: &Budget) -> Self {
        let Self::Fatal(Error::Corpus(error)) = self else { return self };
        match budget.restate(error) {
            netfreq_core::Error::MemoryLimit { needed, .. } => {
                let more = needed.saturating_sub(budget.used());
                Self::TooLarge(Shortage { needed, ..budget.shortage(Budget::INPUT, more) }, None)
            }
            other => other.into(),
        }
    }

    /// A library found `what`, such as "the zip archive", to be damaged for this `reason`.
    #[cfg(any(feature = "archives", feature = "parquet"))]
    pub fn damaged(what: &str, reason: impl ToString) -> Self {
        let reason: String = reason.to_string().escape_debug().take(150).collect();
        let problem = Message::new(format!("{what} is truncated or damaged ({reason})"));
        Self::Damaged(problem.fix("fetch the file again"))
    }

    /// Classifies a decoder's error. An error from the stream below it passes through, and the
    /// decoder's own errors are converted with `damage`.
    pub(crate) fn from_decoder(error: io::Error, damage: impl FnOnce(io::Error) -> Self) -> Self {
        match error.downcast::<Self>() {
            Ok(fault) => fault,
            Err(error) if error.raw_os_error().is_some() => Self::Io(error),
            Err(error) => damage(error),
        }
    }
}

/// Whether the system has run out of something, so that the error says nothing about the input.
fn is_lack_of_resources(error: &io::Error) -> bool {
    use io::ErrorKind::{OutOfMemory, QuotaExceeded, StorageFull, WouldBlock};
    #[cfg(unix)]
    if matches!(
        rustix::io::Errno::from_io_error(error),
        Some(rustix::io::Errno::MFILE | rustix::io::Errno::NFILE | rustix::io::Errno::NOBUFS)
    ) {
        return true;
    }
    matches!(error.kind(), OutOfMemory | QuotaExceeded | StorageFull | WouldBlock)
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl From<Shortage> for Fault {
    fn from(shortage: Shortage) -> Self {
        Self::TooLarge(shortage, None)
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
            Self::Damaged(message) | Self::Unsupported(message) | Self::Misfit(message) => {
                f.write_str(&message.what)
            }
            Self::Io(cause) => cause.fmt(f),
            Self::TooLarge(shortage, _) => write!(f, "{} does not fit in memory", shortage.cause),
            Self::Fatal(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Fault {}
