//! One table on a terminal, drawn anew for each report and each new size.
//!
//! It changes no mode of the terminal, so no signal leaves anything to restore, and the last table
//! stays in view.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use netfreq::io::Format;
use netfreq::{Error, Report};
use terminal_size::{Height, Width, terminal_size_of};
use unicode_width::UnicodeWidthChar;

use crate::{messages, signals};

/// Reports that come faster are passed over.
const TICK: Duration = Duration::from_millis(50);

const HOME: &str = "\x1B[H";
const CLEAR_LINE: &str = "\x1B[2K";
const CLEAR_BELOW: &str = "\x1B[J";

#[derive(Default)]
struct Content {
    report: Option<Report>,
    notices: Vec<String>,
    /// The size at which this was drawn, if it was.
    drawn_at: Option<(usize, usize)>,
    has_failed: bool,
}

/// Readers only leave their reports here. One thread draws, so a slow terminal holds nobody up.
pub struct Screen {
    content: Mutex<Content>,
    has_header: bool,
}

impl Screen {
    pub fn is_supported() -> bool {
        std::env::var_os("TERM").map_or(cfg!(unix), |term| term != "dumb")
    }

    /// Draws while `work` runs, and once more after it.
    pub fn run(
        has_header: bool,
        work: impl FnOnce(&Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (screen, (running, end)) =
            (&Self { content: Mutex::default(), has_header }, channel::<()>());
        thread::scope(|scope| {
            let paint = move || {
                // After Ctrl-Z the screen is the user's again.
                let is_foreign = signals::flag_for_continuing();
                loop {
                    let is_last = end.recv_timeout(TICK) == Err(RecvTimeoutError::Disconnected);
                    screen
                        .draw(&is_foreign, is_last)
                        .inspect_err(|_| screen.content().has_failed = true)?;
                    if is_last {
                        return Ok(());
                    }
                }
            };
            let painter =
                thread::Builder::new().spawn_scoped(scope, paint).map_err(Error::Threads)?;
            let worked = work(screen);
            drop(running);
            painter.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(worked)
        })
    }

    pub fn show(&self, report: Report) -> Result<(), Error> {
        let mut content = self.content();
        (content.report, content.drawn_at) = (Some(report), None);
        if content.has_failed {
            Err(Error::Write(io::ErrorKind::BrokenPipe.into()))
        } else {
            Ok(())
        }
    }

    /// Keeps a notice under the table.
    pub fn note(&self, notice: String) {
        let mut content = self.content();
        if content.report.is_none() {
            messages::print(&notice);
        }
        content.notices.push(messages::line(notice));
        content.drawn_at = None;
    }

    fn content(&self) -> MutexGuard<'_, Content> {
        self.content.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The last table is drawn whole, however long it is.
    fn draw(&self, is_foreign: &AtomicBool, is_last: bool) -> Result<(), Error> {
        let size = terminal_size_of(io::stdout())
            .map_or((80, 24), |(Width(w), Height(h))| (w.into(), h.into()));
        let (report, notices) = match &mut *self.content() {
            Content { report: Some(report), notices, drawn_at, .. }
                if *drawn_at != Some(size) || is_last =>
            {
                *drawn_at = Some(size);
                (report.clone(), notices.clone())
            }
            _ => return Ok(()),
        };
        let mut writer =
            report.writer(Format::Table, Vec::new())?.header(self.has_header).width(size.0);
        report.write(Format::Table, &mut writer)?;
        let table = writer.finish().map_err(Error::Write)?;
        // What was on the screen moves to the scrollback.
        let room = "\n".repeat(if is_foreign.swap(false, Relaxed) { size.1 } else { 0 });
        let size = (size.0, if is_last { usize::MAX } else { size.1 });
        let frame = room + &frame(&String::from_utf8_lossy(&table), &notices, size);
        let mut out = io::stdout().lock();
        out.write_all(frame.as_bytes()).and_then(|()| out.flush()).map_err(Error::Write)
    }
}

/// No line wraps and the last one stays free, so that nothing scrolls.
fn frame(table: &str, notices: &[String], (width, height): (usize, usize)) -> String {
    let notices = Vec::from_iter(notices.iter().flat_map(|notice| wrapped(notice, width)));
    let notices = &notices[notices.len().saturating_sub(height / 3)..];
    let (mut rows, room) =
        (Vec::from_iter(table.lines()), height.saturating_sub(1 + notices.len()));
    let more = format!("… {} more", (rows.len() + 1).saturating_sub(room));
    if rows.len() > room {
        rows.truncate(room.saturating_sub(1));
        rows.push(&more);
    }
    let lines = rows
        .into_iter()
        .filter_map(|line| wrapped(line, width).next())
        .chain(notices.iter().copied());
    let lines = String::from_iter(lines.flat_map(|line| [CLEAR_LINE, line, "\n"]));
    [HOME, &lines, CLEAR_BELOW].concat()
}

fn wrapped(mut line: &str, width: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut used = 0;
        let cut = line.char_indices().find(|&(at, c)| {
            used += c.width().unwrap_or(0);
            used > width && at > 0
        });
        let part;
        (part, line) = line.split_at(cut.map_or(line.len(), |(at, _)| at));
        (!part.is_empty()).then_some(part)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_fits_the_terminal() {
        let frame = frame("at  x\n1  中文字\n1  b\n1  c\n", &["netfreq: hi".to_owned()], (6, 6));
        let lines = ["at  x", "1  中", "… 2 mo", "netfre", "q: hi"]
            .map(|line| format!("{CLEAR_LINE}{line}\n"));
        assert_eq!(frame, [HOME, &lines.concat(), CLEAR_BELOW].concat());
    }
}
