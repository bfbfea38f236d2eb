//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use netfreq::io::escape_for_terminal;

/// Prints the line of a message.
pub fn print(message: impl Display) {
    // With standard error gone, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{}", line(message));
}

/// A message in which file names and quoted input cannot act on the terminal.
pub fn line(message: impl Display) -> String {
    // Backslashes stay single, as in Windows paths and in what the message has escaped itself.
    let parts: Vec<String> = message.to_string().split('\\').map(escape_for_terminal).collect();
    format!("netfreq: {}", parts.join("\\"))
}

/// An error that ends the run with the status for wrong usage.
pub fn usage(message: impl Into<String>) -> anyhow::Error {
    netfreq::Error::Options(message.into()).into()
}

/// Adds to a lack of memory that the default algorithm needs less, if another `is_forced`.
pub fn advise_default_algorithm(error: anyhow::Error, is_forced: bool) -> anyhow::Error {
    match error.downcast_ref() {
        Some(netfreq::Error::Engine(netfreq::EngineError::MemoryLimit { .. })) if is_forced => {
            anyhow::anyhow!(
                "{error}; raise --memory or free some, and leave --algorithm at auto, which needs the least"
            )
        }
        _ => error,
    }
}

/// For a user who asks about a phrase, but has the text read as it is.
pub const EXACT_CHARACTERS: &str = "the text was read as exact characters; pass --as-phrases to read words without case, as `phrases` does";
