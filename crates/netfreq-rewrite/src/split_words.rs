//! Counts the cuts that begin or end inside a word.

use std::ops::Range;

use crate::boundaries::are_one_word;

/// Takes a document in pieces. The count does not depend on where those end.
#[derive(Default)]
pub(crate) struct SplitWords {
    count: usize,
    /// The last character of the latest piece.
    previous: Option<char>,
    /// If a cut reaches the end of that piece, whether it began inside a word.
    open: Option<bool>,
}

impl SplitWords {
    pub(crate) fn add(&mut self, piece: &[u8], cuts: &[Range<usize>]) {
        if piece.is_empty() {
            return;
        }
        let previous = std::mem::replace(&mut self.previous, last_char(piece));
        let is_in_word = |at: usize| {
            let left = if at == 0 { previous } else { last_char(&piece[..at]) };
            left.zip(first_char(&piece[at..]))
                .is_some_and(|(left, right)| are_one_word(left, right))
        };
        if cuts.first().is_none_or(|first| first.start > 0)
            && let Some(began_in_word) = self.open.take()
        {
            self.count += usize::from(began_in_word || is_in_word(0));
        }
        for cut in cuts {
            let began_in_word = self.open.take().unwrap_or_else(|| is_in_word(cut.start));
            if cut.end == piece.len() {
                self.open = Some(began_in_word);
            } else {
                self.count += usize::from(began_in_word || is_in_word(cut.end));
            }
        }
    }

    /// Whether the next piece may still change the count for a cut so far.
    pub(crate) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub(crate) fn count(&self) -> usize {
        self.count + usize::from(self.open == Some(true))
    }
}

fn first_char(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

fn last_char(bytes: &[u8]) -> Option<char> {
    let last = bytes[bytes.len().saturating_sub(4)..].utf8_chunks().last()?;
    last.valid().chars().next_back().filter(|_| last.invalid().is_empty())
}
