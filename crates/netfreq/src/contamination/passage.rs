//! Original text around matches, and how it is quoted on a page.

use std::ops::Range;
use std::sync::Arc;

use netfreq_io::ReadOptions;
use netfreq_rewrite::symbol_ranges;
use netfreq_write::Fragment;

/// The symbols that are shown on either side of a match.
pub(super) const CONTEXT: usize = 20;

/// Text is kept in passages of at most this many symbols, so that little is held for one match.
const PASSAGE_LEN: usize = 128;

/// Some consecutive symbols of a document, as they are stored.
#[derive(Debug)]
pub(super) struct Passage {
    /// The position of the first.
    pub(super) start: usize,
    /// It runs up to the symbol after the last, or to the end of the document.
    text: String,
    symbols: Vec<Range<usize>>,
}

impl Passage {
    /// The passages for some sorted, disjoint `ranges` of positions, as far as they are in `text`. That
    /// has its first symbol at the position `start`.
    pub(super) fn cut(
        text: &str,
        start: usize,
        ranges: &[Range<usize>],
        options: &ReadOptions,
    ) -> Vec<Self> {
        let (mut symbols, mut end) = (symbol_ranges(text, options), 0);
        // If one character gives several symbols, the first takes it.
        for symbol in &mut symbols {
            *symbol = symbol.start.max(end)..symbol.end.max(end);
            end = symbol.end;
        }
        let edge = |index: usize| {
            if index == 0 {
                0
            } else {
                symbols.get(index).map_or(text.len(), |symbol| symbol.start)
            }
        };
        let mut passages = Vec::new();
        for range in ranges {
            let end = range.end.saturating_sub(start).min(symbols.len());
            for first in (range.start.saturating_sub(start)..end).step_by(PASSAGE_LEN) {
                let (last, from) = (end.min(first + PASSAGE_LEN), edge(first));
                let own = symbols[first..last]
                    .iter()
                    .map(|symbol| symbol.start - from..symbol.end - from);
                passages.push(Self {
                    start: start + first,
                    text: text[from..edge(last)].to_owned(),
                    symbols: own.collect(),
                });
            }
        }
        passages
    }

    pub(super) fn positions(&self) -> Range<usize> {
        self.start..self.start + self.symbols.len()
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.symbols[..])
    }

    /// What stands before the symbol at `position` if it is the first, the symbol, and what follows it.
    fn parts(&self, position: usize) -> [&str; 3] {
        let index = position - self.start;
        let symbol = self.symbols[index].clone();
        let next = self.symbols.get(index + 1).map_or(self.text.len(), |next| next.start);
        let before = if index == 0 { &self.text[..symbol.start] } else { "" };
        [before, &self.text[symbol.clone()], &self.text[symbol.end..next]]
    }
}

/// A part of a document, with the matches in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Quotation {
    pub(super) passages: Vec<Arc<Passage>>,
    /// The sorted positions that match.
    pub(super) marks: Vec<Range<usize>>,
    /// All positions of the document.
    pub(super) document: Range<usize>,
}

impl Quotation {
    /// The text of the passages that is at most `context` symbols from a mark.
    pub(super) fn fragments(&self, context: usize) -> Vec<Fragment> {
        let is_near = |position: usize, distance: usize| {
            let next =
                self.marks.partition_point(|mark| mark.end.saturating_add(distance) <= position);
            self.marks.get(next).is_some_and(|mark| mark.start.saturating_sub(distance) <= position)
        };
        let (mut fragments, mut shown_to) = (Vec::new(), self.document.start);
        for passage in &self.passages {
            for position in
                passage.positions().filter(|&at| context == usize::MAX || is_near(at, context))
            {
                fragments.extend((position > shown_to).then_some(Fragment::Omitted));
                let ([before, symbol, after], is_marked) =
                    (passage.parts(position), is_near(position, 0));
                push(before, false, &mut fragments);
                push(symbol, is_marked, &mut fragments);
                push(after, is_marked && is_near(position + 1, 0), &mut fragments);
                shown_to = position + 1;
            }
        }
        fragments.extend((shown_to < self.document.end).then_some(Fragment::Omitted));
        fragments
    }
}

fn push(text: &str, is_marked: bool, fragments: &mut Vec<Fragment>) {
    match (fragments.last_mut(), is_marked) {
        _ if text.is_empty() => {}
        (Some(Fragment::Marked(last)), true) | (Some(Fragment::Plain(last)), false) => {
            *last += text
        }
        (_, true) => fragments.push(Fragment::Marked(text.to_owned())),
        (_, false) => fragments.push(Fragment::Plain(text.to_owned())),
    }
}
