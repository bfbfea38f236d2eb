//! The `netfreq` command: parses the arguments, runs a command, and maps errors to exit statuses.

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

fn main() -> ExitCode {
    let outcome = args::parse().map_err(anyhow::Error::from).and_then(commands::run);
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if output::is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    messages::print(format_args!("error: {error}{}{}", remedy(&error), way_past_memory(&error)));
    match error.downcast_ref() {
        Some(netfreq::Error::Options(_) | netfreq::Error::Query(_)) => ExitCode::from(2),
        _ => ExitCode::FAILURE,
    }
}

/// What the library cannot say, as it knows nothing of flags.
fn remedy(error: &anyhow::Error) -> &'static str {
    let has_algorithm =
        std::env::args_os().any(|arg| arg.as_encoded_bytes().starts_with(b"--algorithm"));
    match error.downcast_ref() {
        Some(netfreq::Error::Engine(netfreq::EngineError::MemoryLimit { .. })) if has_algorithm => {
            "; raise --memory or free some, and leave --algorithm at auto, which needs the least"
        }
        Some(netfreq::Error::Engine(netfreq::EngineError::MemoryLimit { .. })) => {
            "; raise --memory or free some"
        }
        Some(netfreq::Error::Engine(netfreq::EngineError::OutOfMemory(_))) => {
            "; pass --memory with what the process may take"
        }
        _ => "",
    }
}

fn way_past_memory(error: &anyhow::Error) -> &'static str {
    use netfreq::Error::{Engine, File};
    match error.downcast_ref() {
        Some(
            Engine(netfreq::EngineError::MemoryLimit { .. })
            | File(netfreq::io::Error::TooLarge { part: "the input", .. }),
        ) => {
            ". From 32M, these can go on in temporary files: spans and dedup with windows of 32 or more, \
             and all, top, stats and occurrences with a small --max-len, but not with scores, --shard, \
             --algorithm or --unique-docs"
        }
        _ => "",
    }
}
