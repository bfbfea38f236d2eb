//! From ranges that copies cover, wherever they were found, to the spans of each piece.

use std::ops::Range;

use netfreq_core::{Monitor, Pages};
use netfreq_files::Error;

use super::level::Level;
use super::search::Search;
use crate::store::{Block, Outbox, Shelf};
use crate::text::Text;
use crate::varint::{put, take};

pub(super) const SHELF: Shelf = "spans";

/// In place of a source, for the part of a mark that lies in a later piece.
const NO_SOURCE: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) range: Range<usize>,
    /// Twice its position, plus 1 for the reverse strand, if sources are wanted.
    pub(crate) source: usize,
}

impl Span {
    #[inline]
    fn put(&self, has_sources: bool, out: &mut Vec<u8>) {
        put(self.range.start, out);
        put(self.range.len(), out);
        if has_sources {
            put(self.source, out);
        }
    }

    #[inline]
    fn take(has_sources: bool, bytes: &mut &[u8]) -> Self {
        let (start, len) = (take(bytes), take(bytes));
        Self { range: start..start + len, source: if has_sources { take(bytes) } else { 0 } }
    }
}

/// Sends each part of a mark to the piece that owns it. `first` is the destination of piece 0, and
/// `guess` the piece that is tried first.
#[inline]
pub(super) fn send(
    search: Search<'_>,
    mark: Range<usize>,
    mut source: usize,
    (first, guess): (usize, usize),
    outbox: &mut Outbox,
) -> Result<(), Error> {
    search.text.owners(mark, guess).try_for_each(|(piece, range)| {
        let part = Span { range, source: std::mem::replace(&mut source, NO_SOURCE) };
        outbox.add(first + piece, 0, |out| part.put(search.has_sources, out))
    })
}

/// `last_level` is the second.
pub(super) fn gather(
    last_level: &Level<'_>,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let Search { text, has_sources, .. } = last_level.search;
    let mut senders = Vec::new();
    for level in [&Level::new(last_level.search, false)?, last_level] {
        senders.push((level.shelves().keys, level.groups(), level.key_partitions));
        senders.push((level.shelves().marks, level.excerpt_partitions()?, 0));
    }
    let (mut outbox, pieces) =
        (text.workspace.outbox(SHELF, group)?, text.group(group, text.groups()));
    for index in pieces.clone() {
        monitor.check_cancelled()?;
        let mut marks = Marks::new(text.pieces[index].own.clone(), has_sources)?;
        for &(shelf, tasks, first) in &senders {
            Block::for_each_record(
                &text.workspace.store.blocks(shelf, tasks, first + index)?,
                |bytes| {
                    marks.add(Span::take(has_sources, bytes));
                    Ok(())
                },
            )?;
        }
        marks.merged().try_for_each(|span| {
            outbox.add(index - pieces.start, 1, |out| span.put(has_sources, out))
        })?;
    }
    outbox.finish(&())
}

/// The marks of one piece, by their starts.
struct Marks {
    start: usize,
    /// The longest at each position.
    lens: Pages<u32>,
    /// Their first source. It is empty unless sources are wanted.
    sources: Pages<usize>,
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
            *known = if self.lens[index] == 0 {
                source
            } else {
                first_source(range.start, *known, source)
            };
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
                let reach = lens.iter().zip(scanned as u32..).map(|(&len, at)| at + len).max();
                (scanned, end) = (scanned + lens.len(), end.max(reach.unwrap_or(0) as usize));
            }
            Some(Span {
                range: self.start + start..self.start + end,
                source: self.source(self.start + start),
            })
        })
    }

    /// A run that was never sent knows only its equal in this piece, whose source may be an earlier one.
    fn source(&self, start: usize) -> usize {
        let of = |position: usize| {
            let index = position.checked_sub(self.start)?;
            (*self.lens.get(index)? > 0).then(|| self.sources.get(index).copied())?
        };
        let mut source = of(start).unwrap_or(0);
        while let Some(next) =
            of(source / 2).filter(|next| next / 2 < source / 2 && next / 2 != start)
        {
            source = next ^ (source % 2);
        }
        source
    }
}

/// A palindrome is its own source only if it has no other.
fn first_source(start: usize, a: usize, b: usize) -> usize {
    std::cmp::min_by_key(a, b, |&source| (source == NO_SOURCE, source / 2 == start, source))
}

/// What [`gather`] has found in a piece. Its first and last spans may go on in other pieces.
fn parts(text: &Text, has_sources: bool, piece: usize) -> Result<Vec<Span>, Error> {
    let group = ((piece + 1) * text.groups() - 1) / text.pieces.len();
    let parcel = text.workspace.store.parcel(SHELF, group)?;
    let blocks = parcel.blocks(piece - text.group(group, text.groups()).start)?;
    let mut spans = Vec::with_capacity(blocks.iter().map(Block::label).sum());
    Block::for_each_record(&blocks, |bytes| {
        spans.push(Span::take(has_sources, bytes));
        Ok(())
    })?;
    Ok(spans)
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
        let rest = parts(text, has_sources, next)?
            .into_iter()
            .next()
            .filter(|rest| rest.range.start == end);
        (last.range.end, end) = (rest.map_or(end, |rest| rest.range.end), piece.own.end);
    }
    Ok(spans)
}
