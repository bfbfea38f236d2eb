//! Cuts a text into phrases, on all threads.

use std::ops::Range;

use netfreq_core::{Budget, Error, Position, Shortage, Symbol, parallel};

use crate::list::{CONSUMER, List};
use crate::parse::{Anchor, Parse};
use crate::phrase_table::PhraseTable;
use crate::short::DictionaryIndex;
use crate::triggers::{MAX_WINDOW, Triggers};

/// The positions that one thread parses at a time.
const CHUNK: usize = 1 << 15;

/// Makes the [`Parse`] of a text that arrives in parts. It keeps only the phrase that is unfinished.
///
/// Every method can fail with [`Error::MemoryLimit`], or with [`Error::TooLarge`] if the dictionary or
/// the parse reaches 2^31 elements.
#[derive(Debug)]
pub struct Parser<S> {
    triggers: Triggers,
    table: PhraseTable<S>,
    ids: List<u32>,
    anchors: List<Anchor>,
    /// The text from the last cut on.
    pending: List<S>,
    /// The text position at which `pending` starts.
    position: usize,
    /// How many of its positions have been searched for cuts.
    searched: usize,
    chunk_len: usize,
    budget: Budget,
}

/// The phrases between the first and the last cut of a chunk. Positions count from the start of the
/// slice that is being parsed.
#[derive(Default)]
struct Chunk {
    /// The first cut and the last.
    cuts: Range<usize>,
    ids: Vec<u32>,
    /// The phrases that the table did not have. Their `ids` are still to be set.
    unknown: Vec<Unknown>,
    anchors: Vec<Anchor>,
}

struct Unknown {
    index: usize,
    positions: Range<usize>,
    hash: u64,
}

impl<S: Symbol> Parser<S> {
    /// Starts a parse, whose memory is reserved from `budget`.
    pub fn new(triggers: Triggers, budget: &Budget) -> Self {
        Self {
            triggers,
            table: PhraseTable::new(budget),
            ids: List::new(budget),
            anchors: List::new(budget),
            pending: List::new(budget),
            position: 0,
            searched: 1,
            chunk_len: CHUNK,
            budget: budget.clone(),
        }
    }

    /// For tests: tiny phrases and chunks, and hashes that collide, as `seed` chooses them.
    pub fn shrunk(seed: u64, budget: &Budget) -> Self {
        let mut parser = Self::new(Triggers::shrunk(seed), budget);
        parser.chunk_len = [1, 3, 10, 100, CHUNK][seed as usize % 5];
        parser.table.hash_mask = if seed.is_multiple_of(11) { 0xFF } else { u64::MAX };
        parser
    }

    /// The best length for a part: enough to keep the current threads busy, and no more.
    pub fn part_len() -> usize {
        16 * CHUNK * rayon::current_num_threads().min(16)
    }

    /// Adds the next part of a [`Text`](netfreq_core::Text), which begins and ends with a boundary.
    /// It fails as soon as the search could no longer fit in the budget.
    ///
    /// # Errors
    /// See [`Parser`].
    pub fn push(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.pending.extend(symbols)?;
        let end = (self.pending.len() + 1).saturating_sub(self.triggers.window).max(self.searched);
        let chunks = parallel::map((self.searched..end).step_by(self.chunk_len), |start| {
            let mut cuts = Vec::new();
            self.triggers.find_cuts(
                &self.pending,
                start..end.min(start + self.chunk_len),
                &mut cuts,
            );
            self.chunk(&cuts)
        });
        let mut last_cut = 0;
        for chunk in chunks.into_iter().flatten() {
            let between = self.chunk(&[last_cut, chunk.cuts.start]);
            last_cut = chunk.cuts.end;
            between.into_iter().chain([chunk]).try_for_each(|chunk| self.append(chunk))?;
        }
        self.pending.remove_first(last_cut);
        (self.position, self.searched) = (self.position + last_cut, end - last_cut);
        let for_search = (self.dictionary_len() * DictionaryIndex::BYTES_PER_SYMBOL)
            .max(2 * size_of_val(&self.ids[..]));
        self.budget.check(CONSUMER, for_search).map_err(Shortage::into_error)
    }

    /// The phrases between some consecutive cuts, if there are any cuts.
    fn chunk(&self, cuts: &[usize]) -> Option<Chunk> {
        let text = &self.pending[..];
        let mut chunk = Chunk { cuts: *cuts.first()?..*cuts.last()?, ..Chunk::default() };
        chunk.ids.reserve(cuts.len());
        for (&start, &next) in cuts.iter().zip(&cuts[1..]) {
            let (is_first, is_last) = (text[start] == S::BOUNDARY, text[next] == S::BOUNDARY);
            if is_first && is_last && next == start + 1 {
                continue;
            }
            let index = chunk.ids.len();
            if is_first || index == 0 {
                chunk.anchors.push(Anchor { index, position: start });
            }
            let positions = start..next + if is_last { 1 } else { self.triggers.window };
            let hash = self.table.hash(&text[positions.clone()]);
            let id = self.table.find(hash, &text[positions.clone()]);
            if id.is_none() {
                chunk.unknown.push(Unknown { index, positions, hash });
            }
            chunk.ids.push(id.unwrap_or(0));
        }
        Some(chunk)
    }

    fn append(&mut self, mut chunk: Chunk) -> Result<(), Error> {
        for Unknown { index, positions, hash } in chunk.unknown {
            chunk.ids[index] = self.table.find_or_add(hash, &self.pending[positions])?;
        }
        for Anchor { index, position } in chunk.anchors {
            let anchor =
                Anchor { index: self.ids.len() + index, position: self.position + position };
            self.anchors.push(anchor)?;
        }
        if self.ids.len() + chunk.ids.len() > u32::MAX_LEN {
            return Err(Error::TooLarge("its parse has 2^31 phrases or more"));
        }
        self.ids.extend(&chunk.ids)
    }

    /// The symbols of the distinct phrases so far, with those of the unfinished one.
    pub fn dictionary_len(&self) -> usize {
        self.table.dictionary.symbols.len() + self.pending.len()
    }

    /// The number of phrases so far.
    pub fn parse_len(&self) -> usize {
        self.ids.len()
    }

    /// Ends the text.
    ///
    /// # Errors
    /// See [`Parser`].
    pub fn finish(mut self) -> Result<Parse<S>, Error> {
        // Only positions that a whole window follows are searched.
        self.push(&[S::BOUNDARY; MAX_WINDOW])?;
        let Self { triggers, table, ids, anchors, budget, pending, .. } = self;
        drop(pending);
        let dictionary = { table }.dictionary;
        Parse::new(dictionary, ids, anchors, triggers.window, budget)
    }
}
