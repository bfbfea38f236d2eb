//! The `netfreq` command: parses the arguments, runs a command, and maps errors to exit statuses.
//!
//! Each file in `commands` has one command with its flags and its help. Most of them build a
//! [`netfreq::Request`], have the [`session::Session`] read a [`netfreq::Job`] for it, and write that to
//! an [`output::Output`].

mod allocator;
mod args;
mod commands;
mod messages;
mod output;
mod plot;
mod progress;
mod screen;
mod session;
mod signals;
mod terminal;

use std::process::ExitCode;

use netfreq::{EngineError, Error};

fn main() -> ExitCode {
    let Err(error) = commands::run() else { return ExitCode::SUCCESS };
    if output::is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    let remedy = match error.downcast_ref() {
        Some(Error::Engine(EngineError::MemoryLimit { .. })) => "; raise --memory or free some",
        Some(Error::Engine(EngineError::OutOfMemory(_))) => {
            "; pass --memory with what the process may take"
        }
        _ => "",
    };
    messages::print(format_args!("error: {error}{remedy}"));
    match error.downcast_ref() {
        Some(Error::Options(_) | Error::Query(_)) => ExitCode::from(2),
        _ => ExitCode::FAILURE,
    }
}
