//! Messages on standard error. Whole lines and no animation: nothing runs while a clock does.

use std::fmt::Display;
use std::io::{Write, stderr};
use std::sync::LazyLock;
use std::time::Instant;

use crate::report::printable;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Says what is happening now, and for how long the run has gone on.
pub fn step(message: impl Display) {
    let seconds = START.elapsed().as_secs();
    note(format_args!("[{:2}:{:02}] {message}", seconds / 60, seconds % 60));
}

pub fn note(message: impl Display) {
    // A closed standard error is no reason to lose a long run.
    let _ = writeln!(stderr(), "{}", printable(&message.to_string()));
}
