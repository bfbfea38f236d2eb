//! Merges *marks* into spans. A mark is a range of duplicate text that some task has found. Marks
//! may overlap, and each is sent to the pieces that it lies in.

use std::cmp::min_by_key;
use std::ops::Range;

use netfreq_core::{Monitor, Pages};
use netfreq_files::Error;

use super::round::{Round, Search};
use crate::place::Place;
use crate::store::{Block, SpillWriter, StageName};
use crate::text::Text;
use crate::varint::{put, take};

pub(crate) const STAGE: StageName = "spans";

#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) range: Range<usize>,
    /// The first other occurrence of its first window, if sources are wanted.
    pub(crate) source: Place,
}

impl Span {
    #[inline]
    pub(super) fn put(&self, has_sources: bool, out: &mut Vec<u8>) {
        put(self.range.start, out);
        put(self.range.len(), out);
        if has_sources {
            put(self.source.0, out);
        }
    }

    #[inline]
    fn take(has_sources: bool, bytes: &mut &[u8]) -> Self {
        let (start, len) = (take(bytes), take(bytes));
        let source = if has_sources { Place(take(bytes)) } else { Place::default() };
        Self { range: start..start + len, source }
    }
}

/// Sends each part of a mark to the piece that owns it. Only the first part keeps the source.
/// Piece 0 has the destination `first`, and `guess` is the likely piece.
#[inline]
pub(super) fn send(
    search: Search<'_>,
    mut mark: Span,
    first: usize,
    guess: usize,
    writer: &mut SpillWriter,
) -> Result<(), Error> {
    search.text.owners(mark.range, guess).try_for_each(|(piece, range)| {
        let part = Span { range, source: std::mem::replace(&mut mark.source, Place::NONE) };
        writer.add(first + piece, 0, |out| part.put(search.has_sources, out))
    })
}

/// Merges the marks of both rounds into spans, for each piece of a group.
pub(super) fn gather(
    last_round: &Round<'_>,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let Search { text, has_sources, .. } = last_round.search;
    // Each stage that writes marks, with its number of tasks and its destination for piece 0.
    let mut senders = Vec::new();
    for round in [&Round::new(last_round.search, false)?, last_round] {
        senders.push((round.stages().keys, round.groups(), round.key_partitions));
        senders.push((round.stages().marks, round.excerpt_partitions()?, 0));
    }
    let (mut writer, pieces) =
        (text.workspace.writer(STAGE, group)?, text.group(group, text.groups()));
    for index in pieces.clone() {
        monitor.check_cancelled()?;
        let mut marks = Marks::new(text.pieces[index].own.clone(), has_sources)?;
        for &(stage, tasks, first) in &senders {
            let blocks = text.workspace.store.blocks(stage, tasks, first + index)?;
            Block::for_each_record(&blocks, |bytes| {
                marks.add(Span::take(has_sources, bytes));
                Ok(())
            })?;
        }
        marks.merged().try_for_each(|span| {
            writer.add(index - pieces.start, 1, |out| span.put(has_sources, out))
        })?;
    }
    writer.finish(&())
}

/// The marks of one piece, by their starts.
struct Marks {
    start: usize,
    /// The length of the longest mark that starts at each position.
    lens: Pages<u32>,
    /// The earliest source of the marks at each position. It is empty unless sources are wanted.
    sources: Pages<Place>,
}

impl Marks {
    fn new(own: Range<usize>, has_sources: bool) -> Result<Self, Error> {
        let sources = Pages::zeroed(if has_sources { own.len() } else { 0 })?;
        Ok(Self { start: own.start, lens: Pages::zeroed(own.len())?, sources })
    }

    #[inline]
    fn add(&mut self, Span { range, source }: Span) {
        let index = range.start - self.start;
        if let Some(known) = self.sources.get_mut(index) {
            // A palindrome is its own source only if it has no other.
            let rank = |at: &Place| (*at == Place::NONE, at.position() == range.start, *at);
            *known = if self.lens[index] == 0 { source } else { min_by_key(*known, source, rank) };
        }
        self.lens[index] = self.lens[index].max(range.len() as u32);
    }

    fn merged(&self) -> impl Iterator<Item = Span> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end + self.lens[end..].iter().position(|&len| len > 0)?;
            let mut scanned = start;
            end = start;
            // A mark that starts where the span ends joins it.
            while let Some(lens) =
                self.lens.get(scanned..self.lens.len().min(end + 1)).filter(|lens| !lens.is_empty())
            {
                let farthest = lens.iter().zip(scanned as u32..).map(|(&len, at)| at + len).max();
                (scanned, end) = (scanned + lens.len(), end.max(farthest.unwrap_or(0) as usize));
            }
            let range = self.start + start..self.start + end;
            Some(Span { source: self.source(range.start), range })
        })
    }

    /// Follows the chain of sources back from `start`. A run that was settled within this piece
    /// points to an equal run, which may have an earlier source itself.
    fn source(&self, start: usize) -> Place {
        let source_at = |position: usize| {
            let index = position.checked_sub(self.start)?;
            if *self.lens.get(index)? > 0 { self.sources.get(index).copied() } else { None }
        };
        let mut source = source_at(start).unwrap_or_default();
        while let Some(next) = source_at(source.position())
            && next.position() < source.position()
            && next.position() != start
        {
            source = Place::new(next.position(), next.is_reverse() != source.is_reverse());
        }
        source
    }
}

fn blocks_of(text: &Text, piece: usize) -> Result<Vec<Block>, Error> {
    let group = ((piece + 1) * text.groups() - 1) / text.pieces.len();
    text.workspace.store.file(STAGE, group)?.blocks(piece - text.group(group, text.groups()).start)
}

/// The spans that [`gather`] wrote for a piece. The first and last may continue in other pieces.
pub(super) fn parts(text: &Text, has_sources: bool, piece: usize) -> Result<Vec<Span>, Error> {
    Block::records(&blocks_of(text, piece)?, |bytes| Span::take(has_sources, bytes))
}

/// The number of spans that have a part in a piece.
pub(crate) fn count_spans_in(text: &Text, piece: usize) -> Result<usize, Error> {
    Ok(blocks_of(text, piece)?.iter().map(Block::label).sum())
}

/// The whole spans that start in a piece.
pub(crate) fn spans_starting_in(
    text: &Text,
    has_sources: bool,
    piece: usize,
) -> Result<Vec<Span>, Error> {
    let (own, mut spans) = (text.pieces[piece].own.clone(), parts(text, has_sources, piece)?);
    if spans.first().is_some_and(|first| first.range.start == own.start) {
        let before = parts(text, has_sources, text.owner(own.start - 1, 0))?;
        if before.last().is_some_and(|last| last.range.end == own.start) {
            spans.remove(0);
        }
    }
    let mut end = own.end;
    while let Some(last) = spans.last_mut().filter(|last| last.range.end == end) {
        let next = text.owner(end, 0);
        let Some(piece) = text.pieces.get(next) else { break };
        if let Some(rest) = parts(text, has_sources, next)?.first()
            && rest.range.start == end
        {
            last.range.end = rest.range.end;
        }
        end = piece.own.end;
    }
    Ok(spans)
}
