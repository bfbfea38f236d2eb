//! From the spans of a document to the bytes of its text, through line ends and clean-up.
//!
//! A span that begins or ends inside something indivisible, such as a character or a ligature that
//! clean-up has taken apart, shrinks. So nothing is ever cut that is no copy.

use std::convert::Infallible;
use std::ops::Range;

use memchr::memmem;
use netfreq_core::Unit;
use netfreq_options::ReadOptions;
use netfreq_options::cleanup::{Cleanup, Segment};
use netfreq_options::lines::with_lf;

use crate::cuts::{DocumentCuts, SpanList};

/// Goes through the text of one document, in the pieces that [`Cleanup::last_cut`] allows.
pub(crate) struct Aligner {
    cleanup: Cleanup,
    unit: Unit,
    converts_line_ends: bool,
    /// Those that have not ended.
    spans: SpanList,
    /// The text position of the next symbol.
    pub(crate) position: usize,
}

impl Aligner {
    pub(crate) fn new(cuts: &DocumentCuts, options: &ReadOptions) -> Self {
        Self {
            cleanup: Cleanup::new(options),
            unit: options.chosen_unit(),
            converts_line_ends: !options.keeps_line_ends(),
            spans: cuts.spans.clone(),
            position: cuts.range.start,
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.spans.is_empty()
    }

    /// What is to be cut of the next piece. Each sequence that is not UTF-8 is a gap.
    pub(crate) fn in_text(&mut self, text: &[u8]) -> Vec<Range<usize>> {
        let (mut cuts, mut scratch) = (Vec::new(), Vec::new());
        let converted = if self.converts_line_ends { with_lf(text, &mut scratch) } else { text };
        if let Ok(valid) = simdutf8::basic::from_utf8(converted) {
            cuts = self.in_str(valid);
        } else {
            let mut at = 0;
            for chunk in converted.utf8_chunks() {
                cuts.extend(
                    self.in_str(chunk.valid()).iter().map(|cut| at + cut.start..at + cut.end),
                );
                self.position += usize::from(!chunk.invalid().is_empty());
                at += chunk.valid().len() + chunk.invalid().len();
            }
        }
        if converted.len() < text.len() {
            restore(&mut cuts, memmem::find_iter(text, b"\r\n").map(|at| (at..at + 2, 1)));
        }
        cuts
    }

    /// The same if each byte is a symbol, valid or not.
    pub(crate) fn in_bytes(&mut self, bytes: &[u8]) -> Vec<Range<usize>> {
        let mut cuts = self.in_items(bytes.len());
        for cut in &mut cuts {
            *cut = character_around(bytes, cut.start).end..character_around(bytes, cut.end).start;
        }
        cuts.retain(|cut| !cut.is_empty());
        cuts
    }

    /// The same for so many items, each of which is a symbol.
    pub(crate) fn in_items(&mut self, len: usize) -> Vec<Range<usize>> {
        self.among(len, (0..len).map(|at| at..at + 1), len)
    }

    fn in_str(&mut self, text: &str) -> Vec<Range<usize>> {
        if self.unit == Unit::Byte {
            return self.in_bytes(text.as_bytes());
        }
        let (mut cuts, mut start) = (Vec::new(), 0);
        for step in self.cleanup.steps(text) {
            for (unbroken, gaps) in self.cleanup.breaks(step) {
                let (at, own) = (start + unbroken.start, self.in_unbroken(&step[unbroken]));
                cuts.extend(own.iter().map(|cut| at + cut.start..at + cut.end));
                self.position += gaps;
            }
            start += step.len();
        }
        cuts
    }

    fn in_unbroken(&mut self, text: &str) -> Vec<Range<usize>> {
        let cleaned = &*self.cleanup.rewrite(text);
        let mut cuts = if self.unit != Unit::Char {
            let words = self.words(cleaned);
            self.among(words.len(), words.into_iter(), cleaned.len())
        } else {
            let characters = cleaned.char_indices().map(|(at, c)| at..at + c.len_utf8());
            self.among(cleaned.chars().count(), characters, cleaned.len())
        };
        if !self.cleanup.is_off() {
            restore(&mut cuts, self.cleanup.changes(text));
        }
        cuts
    }

    /// Where the words and the gaps are.
    fn words(&self, cleaned: &str) -> Vec<Range<usize>> {
        let start_of = |part: &str| part.as_ptr().addr() - cleaned.as_ptr().addr();
        let range_of = |word: &str| start_of(word)..start_of(word) + word.len();
        let mut words = Vec::new();
        let Ok(()) = self.cleanup.segment::<Infallible>(cleaned, |segment| {
            match segment {
                Segment::Text(range) => {
                    words.extend(cleaned[range].split_whitespace().map(range_of))
                }
                Segment::Gap(range) => words.push(range),
            }
            Ok(())
        });
        words
    }

    /// Moves past `count` `symbols` in `len` bytes. A span that goes on takes the space up to the
    /// edge with it.
    fn among(
        &mut self,
        count: usize,
        mut symbols: impl Iterator<Item = Range<usize>>,
        len: usize,
    ) -> Vec<Range<usize>> {
        let own = self.position..self.position + count;
        let (mut next, mut latest) = (own.start, None);
        let mut symbol_at = |position: usize| {
            if own.contains(&position) && position >= next {
                (latest, next) = (symbols.nth(position - next), position + 1);
            }
            latest.clone().filter(|_| own.contains(&position))
        };
        let spans = self.spans.iter().take_while(|span| span.start < own.end);
        let cuts = spans.map(|span| {
            let start = symbol_at(span.start).map_or(0, |symbol| symbol.start);
            start..symbol_at(span.end - 1).map_or(len, |symbol| symbol.end)
        });
        let cuts = Vec::from_iter(cuts.filter(|cut| !cut.is_empty()));
        self.spans.indices.start +=
            self.spans.iter().take_while(|span| span.end <= own.end).count();
        self.position = own.end;
        cuts
    }
}

/// Turns `cuts` in a changed text into those in the original. The `changes` are sorted ranges of
/// the original, each with the length that it was given.
pub(crate) fn restore(
    cuts: &mut Vec<Range<usize>>,
    changes: impl Iterator<Item = (Range<usize>, usize)>,
) {
    let mut changes = changes.peekable();
    // Where the latest change ends, in the original and in the changed text.
    let (mut original_end, mut changed_end) = (0, 0);
    let mut around = |edge: usize| loop {
        let unchanged = original_end + (edge - changed_end);
        match changes.peek() {
            Some((range, len)) if range.start + len <= unchanged => {
                changed_end += range.start - original_end + len;
                original_end = range.end;
                changes.next();
            }
            Some((range, _)) if range.start < unchanged => return range.clone(),
            _ => return unchanged..unchanged,
        }
    };
    cuts.iter_mut().for_each(|cut| *cut = around(cut.start).end..around(cut.end).start);
    cuts.retain(|cut| !cut.is_empty());
}

/// The character of UTF-8 that `at` lies inside, or else the empty range there.
pub(crate) fn character_around(bytes: &[u8], at: usize) -> Range<usize> {
    let character = |start: usize| {
        let valid = bytes[start..bytes.len().min(start + 4)].utf8_chunks().next()?.valid();
        Some(start..start + valid.chars().next()?.len_utf8()).filter(|range| range.end > at)
    };
    (at.saturating_sub(3)..at.min(bytes.len())).find_map(character).unwrap_or(at..at)
}

/// Counts the characters in sorted ranges of a text that comes in pieces.
#[derive(Default)]
pub(crate) struct CharacterRanges {
    pub(crate) ranges: Vec<Range<usize>>,
    characters: usize,
}

impl CharacterRanges {
    pub(crate) fn add(&mut self, piece: &[u8], cuts: &[Range<usize>]) {
        let mut counted = 0;
        let mut count_to = |end: usize| {
            let bytes = &piece[std::mem::replace(&mut counted, end)..end];
            self.characters += bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
            self.characters
        };
        for cut in cuts {
            push_joined(&mut self.ranges, count_to(cut.start)..count_to(cut.end));
        }
        count_to(piece.len());
    }
}

/// Appends a range, or extends the last one if they touch.
pub(crate) fn push_joined(ranges: &mut Vec<Range<usize>>, range: Range<usize>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ => ranges.push(range),
    }
}
