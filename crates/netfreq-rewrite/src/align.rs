//! Converts a document's spans, which count symbols of cleaned-up text, to byte ranges of its input.
//!
//! A span may begin or end inside something indivisible, such as a character, or a ligature that
//! clean-up has split. The cut is then shortened to the nearest boundary, so only duplicate text is
//! removed.

use std::convert::Infallible;
use std::iter::{repeat, repeat_n};
use std::ops::Range;

use memchr::memmem;
use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::ReadOptions;
use netfreq_options::cleanup::{Cleanup, Segment};
use netfreq_options::lines::with_lf;

use crate::cuts::DocumentCuts;
use crate::span_list::SpanList;

/// Walks through one document, which may be given in pieces that end at a [`Cleanup::last_cut`].
pub(crate) struct Aligner {
    cleanup: Cleanup,
    unit: Unit,
    converts_line_ends: bool,
    /// The first span that ends after `position`, and the ones after that.
    upcoming: Option<Range<usize>>,
    spans: SpanList,
    /// The text position of the next symbol.
    pub(crate) position: usize,
}

impl Aligner {
    pub(crate) fn new(cuts: &DocumentCuts, options: &ReadOptions) -> Result<Self, Error> {
        let mut spans = cuts.spans.clone();
        Ok(Self {
            cleanup: Cleanup::new(options),
            unit: options.chosen_unit(),
            converts_line_ends: !options.keeps_line_ends(),
            upcoming: spans.next().transpose()?,
            spans,
            position: cuts.range.start,
        })
    }

    pub(crate) fn is_done(&self) -> bool {
        self.upcoming.is_none()
    }

    /// The byte ranges to cut from the next piece. Each invalid UTF-8 sequence counts as one gap.
    pub(crate) fn cuts_in_text(&mut self, text: &[u8]) -> Result<Vec<Range<usize>>, Error> {
        let (mut cuts, mut scratch) = (Vec::new(), Vec::new());
        let converted = if self.converts_line_ends { with_lf(text, &mut scratch) } else { text };
        if let Ok(valid) = simdutf8::basic::from_utf8(converted) {
            cuts = self.cuts_in_str(valid)?;
        } else {
            let mut start = 0;
            for chunk in converted.utf8_chunks() {
                cuts.extend(shifted(self.cuts_in_str(chunk.valid())?, start));
                start += chunk.valid().len();
                let len = chunk.invalid().len();
                cuts.extend(shifted(self.cuts_in_gaps(len.min(1), len)?, start));
                start += len;
            }
        }
        if converted.len() < text.len() {
            map_to_original(&mut cuts, memmem::find_iter(text, b"\r\n").map(|at| (at..at + 2, 1)));
        }
        Ok(cuts)
    }

    /// The ranges to cut from the next piece, if each byte is a symbol. No character is split.
    pub(crate) fn cuts_in_bytes(&mut self, bytes: &[u8]) -> Result<Vec<Range<usize>>, Error> {
        let mut cuts = self.cuts_in_items(bytes.len())?;
        shrink(&mut cuts, |edge| character_around(bytes, edge));
        Ok(cuts)
    }

    /// The ranges to cut from the next `len` items, if each item is a symbol.
    pub(crate) fn cuts_in_items(&mut self, len: usize) -> Result<Vec<Range<usize>>, Error> {
        self.advance(len, (0..len).map(|at| at..at + 1), len)
    }

    fn cuts_in_str(&mut self, text: &str) -> Result<Vec<Range<usize>>, Error> {
        if self.unit == Unit::Byte {
            return self.cuts_in_bytes(text.as_bytes());
        }
        let (mut cuts, mut start) = (Vec::new(), 0);
        for step in self.cleanup.steps(text) {
            let mut breaks = self.cleanup.breaks(step).peekable();
            while let Some((unbroken, gaps)) = breaks.next() {
                let Range { start: from, end } = unbroken;
                cuts.extend(shifted(self.cuts_in_unbroken(&step[unbroken])?, start + from));
                let gaps_len = breaks.peek().map_or(0, |(next, _)| next.start - end);
                cuts.extend(shifted(self.cuts_in_gaps(gaps, gaps_len)?, start + end));
            }
            start += step.len();
        }
        Ok(cuts)
    }

    /// Moves past `count` gaps that stand for `len` bytes. Only `min_keep` puts gaps into a span.
    fn cuts_in_gaps(&mut self, count: usize, len: usize) -> Result<Vec<Range<usize>>, Error> {
        if count == 0 { Ok(Vec::new()) } else { self.advance(count, repeat(0..len), len) }
    }

    fn cuts_in_unbroken(&mut self, text: &str) -> Result<Vec<Range<usize>>, Error> {
        let cleaned = &*self.cleanup.rewrite(text);
        let mut cuts = if self.unit != Unit::Char {
            let words = words(self.cleanup, cleaned);
            self.advance(words.len(), words.into_iter(), cleaned.len())
        } else {
            let characters = cleaned.char_indices().map(|(at, c)| at..at + c.len_utf8());
            self.advance(cleaned.chars().count(), characters, cleaned.len())
        }?;
        if !self.cleanup.is_off() {
            map_to_original(&mut cuts, self.cleanup.changes(text));
        }
        Ok(cuts)
    }

    /// Moves past `count` symbols, whose byte ranges are `symbols`, in a piece of `len` bytes, and
    /// returns the ranges to cut. A span that continues outside the piece is cut up to its edge.
    fn advance(
        &mut self,
        count: usize,
        mut symbols: impl Iterator<Item = Range<usize>>,
        len: usize,
    ) -> Result<Vec<Range<usize>>, Error> {
        let own = self.position..self.position + count;
        let (mut next, mut latest) = (own.start, None);
        let mut symbol_at = |position: usize| {
            if own.contains(&position) && position >= next {
                (latest, next) = (symbols.nth(position - next), position + 1);
            }
            latest.clone().filter(|_| own.contains(&position))
        };
        let mut cuts = Vec::new();
        while let Some(span) = self.upcoming.clone().filter(|span| span.start < own.end) {
            let start = symbol_at(span.start).map_or(0, |symbol| symbol.start);
            let end = symbol_at(span.end - 1).map_or(len, |symbol| symbol.end);
            if start < end {
                cuts.push(start..end);
            }
            if span.end > own.end {
                break;
            }
            self.upcoming = self.spans.next().transpose()?;
        }
        self.position = own.end;
        Ok(cuts)
    }
}

/// The byte range of each word and each gap.
fn words(cleanup: Cleanup, cleaned: &str) -> Vec<Range<usize>> {
    let start_of = |part: &str| part.as_ptr().addr() - cleaned.as_ptr().addr();
    let range_of = |word: &str| start_of(word)..start_of(word) + word.len();
    let mut words = Vec::new();
    let Ok(()) = cleanup.segment::<Infallible>(cleaned, |segment| {
        match segment {
            Segment::Text(range) => words.extend(cleaned[range].split_whitespace().map(range_of)),
            Segment::Gap(range) => words.push(range),
        }
        Ok(())
    });
    words
}

/// The byte range in `text` of each word or character that `options` make of it, and of each gap.
/// Symbols that come from one character, such as a ligature, all get the range of that.
pub fn symbol_ranges(text: &str, options: &ReadOptions) -> Vec<Range<usize>> {
    let (cleanup, mut ranges) = (Cleanup::new(options), Vec::new());
    for (unbroken, gaps) in cleanup.breaks(text) {
        let part = &text[unbroken.clone()];
        let cleaned = cleanup.rewrite(part);
        let symbols = match options.chosen_unit() {
            Unit::Word => words(cleanup, &cleaned),
            _ => cleaned.char_indices().map(|(at, c)| at..at + c.len_utf8()).collect(),
        };
        let mut around = original_around(cleanup.changes(part));
        let original =
            symbols.into_iter().map(|symbol| around(symbol.start).start..around(symbol.end).end);
        ranges.extend(shifted(original.collect(), unbroken.start));
        ranges.extend(repeat_n(unbroken.end..unbroken.end, gaps));
    }
    ranges
}

/// The number of [`symbol_ranges`], which is faster to find than they are.
pub fn symbol_count(text: &str, options: &ReadOptions) -> usize {
    let cleanup = Cleanup::new(options);
    let count = |(unbroken, gaps): (Range<usize>, usize)| {
        let cleaned = cleanup.rewrite(&text[unbroken]);
        gaps + if options.chosen_unit() == Unit::Word {
            words(cleanup, &cleaned).len()
        } else {
            cleaned.chars().count()
        }
    };
    cleanup.breaks(text).map(count).sum()
}

/// Adds `offset` to both ends of each range.
pub(crate) fn shifted(
    ranges: Vec<Range<usize>>,
    offset: usize,
) -> impl Iterator<Item = Range<usize>> {
    ranges.into_iter().map(move |range| offset + range.start..offset + range.end)
}

/// Moves each edge of the `cuts` inwards, past the indivisible range that is `around` it.
fn shrink(cuts: &mut Vec<Range<usize>>, mut around: impl FnMut(usize) -> Range<usize>) {
    cuts.iter_mut().for_each(|cut| *cut = around(cut.start).end..around(cut.end).start);
    cuts.retain(|cut| !cut.is_empty());
}

/// Converts `cuts` in a changed text to cuts in the original. The `changes` are sorted ranges of the
/// original, each with the length of its replacement.
pub(crate) fn map_to_original(
    cuts: &mut Vec<Range<usize>>,
    changes: impl Iterator<Item = (Range<usize>, usize)>,
) {
    shrink(cuts, original_around(changes));
}

/// Returns a function from increasing offsets in a changed text to the original. It gives an empty
/// range, or for an offset inside a replacement the range that was replaced.
fn original_around(
    changes: impl Iterator<Item = (Range<usize>, usize)>,
) -> impl FnMut(usize) -> Range<usize> {
    let mut changes = changes.peekable();
    // Where the latest change ends, in the original and in the changed text.
    let (mut original_end, mut changed_end) = (0, 0);
    move |edge| {
        loop {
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
        }
    }
}

/// The range of the UTF-8 character that a cut at `at` would split, or else `at..at`.
fn character_around(bytes: &[u8], at: usize) -> Range<usize> {
    let character = |start: usize| {
        let valid = bytes[start..bytes.len().min(start + 4)].utf8_chunks().next()?.valid();
        Some(start..start + valid.chars().next()?.len_utf8()).filter(|range| range.end > at)
    };
    (at.saturating_sub(3)..at.min(bytes.len())).find_map(character).unwrap_or(at..at)
}

/// Converts byte ranges to character ranges, in a text that is given in pieces.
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
