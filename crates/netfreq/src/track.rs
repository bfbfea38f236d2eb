//! Turns the starts of some windows into a track: how many of them cover each position.
//!
//! That number rises by one where a window starts and falls by one where a window has ended. So it is linear
//! between the edges of the runs of starts, and a bin is summed in a few steps.

use std::iter::Peekable;
use std::ops::Range;

use netfreq_core::{Documents, Row};

/// Runs of positions, with a cursor.
struct Runs<I: Iterator> {
    runs: Peekable<I>,
    /// What is added to each position.
    shift: usize,
}

impl<I: Iterator<Item = Range<usize>>> Runs<I> {
    /// Whether `position` is in a run, and the next position at which that changes.
    #[inline]
    fn at(&mut self, position: usize) -> (bool, usize) {
        let shift = self.shift;
        while self.runs.next_if(|run| run.end + shift <= position).is_some() {}
        match self.runs.peek() {
            Some(run) if run.start + shift <= position => (true, run.end + shift),
            Some(run) => (false, run.start + shift),
            None => (false, usize::MAX),
        }
    }
}

/// Goes through the text, and knows how many windows cover the position before `position`.
struct Coverage<I: Iterator> {
    starting: Runs<I>,
    ending: Runs<I>,
    position: usize,
    depth: usize,
}

impl<I: Iterator<Item = Range<usize>>> Coverage<I> {
    /// What the depth changes by at each of the next positions, and where those end.
    #[inline]
    fn slope(&mut self) -> (isize, usize) {
        let (starting, ending) = (self.starting.at(self.position), self.ending.at(self.position));
        (isize::from(starting.0) - isize::from(ending.0), starting.1.min(ending.1))
    }

    /// Moves to `end`, and returns the sum of the depths on the way.
    #[inline]
    fn sum_to(&mut self, end: usize) -> usize {
        let mut sum = 0;
        while self.position < end {
            let (slope, until) = self.slope();
            let len = until.min(end) - self.position;
            let first = self.depth.wrapping_add_signed(slope);
            self.depth = self.depth.wrapping_add_signed(slope * len as isize);
            sum += (first + self.depth) * len / 2;
            self.position += len;
        }
        sum
    }
}

/// Rows that cover each document. Each has the mean depth of `bin` positions, over `window`, as `nf` over
/// `freq`. `starts` gives the runs of starts in order, and is called twice.
pub(crate) fn track<I: Iterator<Item = Range<usize>> + Send>(
    documents: &Documents,
    starts: impl Fn() -> I,
    window: usize,
    bin: usize,
) -> impl Iterator<Item = Row> + Send {
    let [starting, ending] = [0, window].map(|shift| Runs { runs: starts().peekable(), shift });
    let mut coverage = Coverage { starting, ending, position: 0, depth: 0 };
    let (mut ranges, mut rest) =
        ((0..documents.len()).map(|document| documents.range(document)), 0..0);
    let bins = std::iter::from_fn(move || {
        while rest.is_empty() {
            rest = ranges.next()?;
            coverage.sum_to(rest.start);
        }
        // Bins in which the depth stays the same are taken together.
        let level_len = match coverage.slope() {
            (0, until) => until.min(rest.end) - rest.start,
            _ => 0,
        };
        let len = (level_len / bin * bin).max(bin).min(rest.len());
        let start = rest.start;
        rest.start += len;
        Some(Row::new(start, len, coverage.sum_to(rest.start), len.saturating_mul(window)))
    });
    let mut bins = bins.peekable();
    std::iter::from_fn(move || {
        let mut line = bins.next()?;
        let continues = |line: Row, next: &Row| {
            let product = |a: &Row, b: &Row| a.nf() as u128 * b.freq() as u128;
            next.start() == line.range().end && product(&line, next) == product(next, &line)
        };
        while let Some(next) = bins.next_if(|next| continues(line, next)) {
            line = Row::new(line.start(), line.len() + next.len(), line.nf(), line.freq());
        }
        Some(line)
    })
}
