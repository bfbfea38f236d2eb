//! Searches a partition that is far larger than memory, one window at a time.
//!
//! Such a partition has few keys with very many runs, so as a rule it has few distinct windows. Those
//! are kept in a hash table, with their first places. Once the table is full, the windows that it does
//! not have are divided by hash among scratch files, which are then searched in the same way.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use netfreq_core::Monitor;
use netfreq_files::Error;
use netfreq_spans::Keep;

use super::marks::{self, Span};
use super::round::{Search, partition_of};
use crate::place::Place;
use crate::rows::reverse_complement;
use crate::spelling::whole_symbols;
use crate::store::{Block, SpillWriter, StageName};
use crate::varint::{put, take, take_bytes};

const SCRATCH: StageName = "windows";

/// The number of scratch files that the windows beyond a full table are divided among.
const BUCKETS: usize = 16;

/// The memory for an entry besides its string, while the table doubles.
const BYTES_PER_ENTRY: usize = 4 * size_of::<Entry>();

/// Marks the duplicate windows in `blocks`, whose excerpts must be in text order.
pub(super) fn mark_windows(
    search: Search<'_>,
    blocks: &[Block],
    marks: &mut SpillWriter,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let scratch = search.text.workspace.scratch();
    let mut finder = Finder {
        search,
        marks,
        overflow: scratch.writer(SCRATCH, 0)?,
        hasher: RandomState::default(),
        entries: HashTable::new(),
        strings: Vec::new(),
    };
    let (mut edges, mut reversed) = (Vec::new(), Vec::new());
    Block::for_each_record(blocks, |bytes| {
        monitor.check_cancelled()?;
        let (start, len) = (take(bytes), take(bytes));
        let (spelled, text) = (take_bytes(bytes, len), search.text);
        edges.clear();
        edges.extend((0..=len).filter(|&at| whole_symbols(text.unit, spelled, at) == at));
        reversed.clear();
        if text.has_both_strands {
            reversed.extend(reverse_complement(text, spelled));
        }
        let windows = edges.iter().zip(&edges[search.window..]).zip(start..);
        finder.add_excerpt(windows.map(|((&from, &to), position)| {
            let given = &spelled[from..to];
            let other = text.has_both_strands.then(|| &reversed[len - to..len - from]);
            Window { given, other, position }
        }))
    })?;
    let Finder { overflow, entries, strings, .. } = finder;
    drop((entries, strings));
    overflow.finish(&())?;
    for bucket in 0..BUCKETS {
        let blocks = scratch.store.blocks(SCRATCH, 1, bucket)?;
        if !blocks.is_empty() {
            mark_windows(search, &blocks, marks, monitor)?;
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Window<'a> {
    given: &'a [u8],
    /// Its reverse complement, if both strands count.
    other: Option<&'a [u8]>,
    position: usize,
}

/// A distinct window. Of two strands, the lesser string stands for both.
struct Entry {
    hash: u64,
    /// Where its string is in [`Finder::strings`].
    start: u32,
    len: u32,
    /// Its first place, which is reverse if the text has the other string there.
    first: Place,
    /// Whether that place is still to be marked when a second one comes.
    awaits_copy: bool,
}

struct Finder<'a> {
    search: Search<'a>,
    marks: &'a mut SpillWriter,
    overflow: SpillWriter,
    /// Each table has its own seed, so the windows of one scratch file are divided anew.
    hasher: RandomState,
    entries: HashTable<Entry>,
    strings: Vec<u8>,
}

impl Finder<'_> {
    /// Consecutive copies make one mark, which has the source of the first.
    fn add_excerpt<'w>(&mut self, windows: impl Iterator<Item = Window<'w>>) -> Result<(), Error> {
        let mut open: Option<Span> = None;
        for window in windows {
            match (self.add(window)?, &mut open) {
                (Some(_), Some(mark)) => mark.range.end += 1,
                (Some(source), None) => open = Some(self.one_window(window.position, source)),
                (None, _) => open.take().map_or(Ok(()), |mark| self.send(mark))?,
            }
        }
        open.map_or(Ok(()), |mark| self.send(mark))
    }

    /// Returns the window's source, if it is a copy of an earlier one.
    #[inline]
    fn add(&mut self, window: Window<'_>) -> Result<Option<Place>, Error> {
        let (Window { given, other, position }, Search { text, keep, .. }) = (window, self.search);
        let is_reverse = other.is_some_and(|other| other < given);
        let string = other.filter(|_| is_reverse).unwrap_or(given);
        let (hash, is_reference) = (self.hasher.hash_one(string), position < text.corpus_start);
        let is_it = |entry: &Entry| {
            entry.hash == hash
                && self.strings[entry.start as usize..][..entry.len as usize] == *string
        };
        if let Some(entry) = self.entries.find_mut(hash, is_it) {
            let (first, are_opposite) =
                (entry.first.position(), entry.first.is_reverse() != is_reverse);
            if std::mem::take(&mut entry.awaits_copy) {
                self.send(self.one_window(first, Place::new(position, are_opposite)))?;
            }
            return Ok((!is_reference).then_some(Place::new(first, are_opposite)));
        }
        if self.strings.len() + self.entries.len() * BYTES_PER_ENTRY
            > text.workspace.sizes.memory / 3
        {
            self.overflow.add(partition_of(hash, BUCKETS), 1, |out| {
                put(position, out);
                put(given.len(), out);
                out.extend_from_slice(given);
            })?;
        } else if is_reference || keep.is_some() {
            let awaits_copy = !is_reference && keep == Some(Keep::None);
            let (start, len) = (self.strings.len() as u32, string.len() as u32);
            let entry =
                Entry { hash, start, len, first: Place::new(position, is_reverse), awaits_copy };
            self.strings.extend_from_slice(string);
            self.entries.insert_unique(hash, entry, |entry| entry.hash);
            if awaits_copy && other == Some(given) {
                // A palindrome occurs a second time on the other strand.
                self.send(self.one_window(position, Place::new(position, true)))?;
            }
        }
        Ok(None)
    }

    fn one_window(&self, position: usize, source: Place) -> Span {
        Span { range: position..position + self.search.window, source }
    }

    fn send(&mut self, mark: Span) -> Result<(), Error> {
        marks::send(self.search, mark, 0, 0, self.marks)
    }
}
