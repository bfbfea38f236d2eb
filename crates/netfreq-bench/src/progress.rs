//! What the run is doing and how long that will take: a bar on a terminal, and else a line now and then.
//!
//! Work says what it expects beforehand and is then left alone, so nothing is added to what is timed.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write, stderr};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::text::{printable, roughly};

const TICK: Duration = Duration::from_millis(250);

/// Without a terminal, the longest silence in seconds. It grows to a twentieth of a step's time.
const SILENCE: f64 = 15.0;

struct State {
    start: Instant,
    last_line: Instant,
    step: Step,
    bar: Option<ProgressBar>,
    /// The seconds that [`guessed`] work has taken, and those that were guessed.
    pace: (f64, f64),
}

struct Step {
    what: String,
    start: Instant,
    expected_seconds: Option<f64>,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: LazyLock<Mutex<State>> = LazyLock::new(|| {
        // Without the thread the run is only quieter.
        let _ = std::thread::Builder::new().spawn(|| {
            loop {
                std::thread::sleep(TICK);
                state().tick();
            }
        });
        let start = Instant::now();
        let step = Step { what: String::new(), start, expected_seconds: None };
        Mutex::new(State { start, last_line: start, step, bar: None, pace: (1.0, 1.0) })
    });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Step {
    fn outlook(&self, elapsed: f64) -> String {
        match self.expected_seconds {
            Some(expected) if expected > elapsed => {
                format!("about {} left", roughly(expected - elapsed))
            }
            Some(_) => format!("{} so far, a little more than expected", roughly(elapsed)),
            None => format!("{} so far", roughly(elapsed)),
        }
    }
}

impl State {
    fn begin(&mut self, what: String, expected_seconds: Option<f64>) {
        self.step = Step { what, start: Instant::now(), expected_seconds };
    }

    fn tick(&mut self) {
        let (step, elapsed) = (&self.step, self.step.start.elapsed().as_secs_f64());
        let message = printable(&format!("{}: {}", step.what, step.outlook(elapsed)));
        if step.what.is_empty() {
            // Nothing has begun, or all has ended.
        } else if stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        {
            let done = step.expected_seconds.map_or(0.0, |expected| (elapsed / expected).min(0.99));
            let bar = self.bar.get_or_insert_with(|| {
                let style =
                    ProgressStyle::with_template("[{bar:20}] {wide_msg}").expect("it is valid");
                ProgressBar::new(100).with_style(style.progress_chars("=> "))
            });
            bar.set_position((100.0 * done) as u64);
            bar.set_message(message);
        } else if self.last_line.elapsed().as_secs_f64()
            > SILENCE.max(step.expected_seconds.unwrap_or(elapsed) / 20.0)
        {
            self.stamped_line(&format!("  {message}"));
        }
    }

    fn stamped_line(&mut self, message: &str) {
        let seconds = self.start.elapsed().as_secs();
        self.line(&format!("[{:2}:{:02}] {message}", seconds / 60, seconds % 60));
    }

    fn line(&mut self, message: &str) {
        self.clear_bar();
        // A closed standard error is no reason to lose a long run.
        let _ = writeln!(stderr(), "{}", printable(message));
        self.last_line = Instant::now();
    }

    /// The next tick draws a new one.
    fn clear_bar(&mut self) {
        self.bar.take().inspect(|bar| bar.finish_and_clear());
    }
}

/// Says in a line what is happening now, and for how long the run has gone on.
pub fn step(message: impl Display) {
    let (mut state, message) = (state(), message.to_string());
    state.stamped_line(&message);
    state.begin(message, None);
}

/// Begins a part of a step, whose time has been measured on a sample or is set by a budget.
pub fn expect(what: impl Display, seconds: f64) {
    state().begin(what.to_string(), Some(seconds));
}

/// Runs a part of a step on so many `symbols`, and returns its seconds too. The guess at its time is
/// corrected by how the earlier guesses turned out.
pub fn guessed<T>(
    what: impl Display,
    (symbols, ns_each): (usize, f64),
    work: impl FnOnce() -> T,
) -> (T, f64) {
    let (guess, (taken, guessed)) = (symbols as f64 * ns_each * 1e-9, state().pace);
    expect(what, guess * taken / guessed);
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let seconds = start.elapsed().as_secs_f64();
    state().pace = (taken + seconds, guessed + guess);
    (result, seconds)
}

pub fn note(message: impl Display) {
    state().line(&message.to_string());
}

/// Writes to standard output. A closed pipe is no error: the results are saved as well.
pub fn print(text: &[u8]) -> io::Result<()> {
    let mut state = state();
    state.clear_bar();
    io::stdout().write_all(text).or_else(|error| match error.kind() {
        ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    })
}

/// Removes the bar for good.
pub fn finish() {
    let mut state = state();
    state.begin(String::new(), None);
    state.clear_bar();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_says_what_is_left_if_it_knows() {
        let step = |expected_seconds| Step {
            what: String::new(),
            start: Instant::now(),
            expected_seconds,
        };
        assert_eq!(step(Some(200.0)).outlook(20.0), "about 3 min left");
        assert!(step(Some(10.0)).outlook(20.0).starts_with("20 s so far, "));
        assert_eq!(step(None).outlook(20.0), "20 s so far");
    }
}
