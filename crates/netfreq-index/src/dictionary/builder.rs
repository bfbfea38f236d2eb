//! Collects rows for a dictionary.

use std::fmt;

use netfreq_core::{Corpus, Error, Row, Stats};
use rayon::prelude::*;

use super::layout::Layout;
use super::lookup::Dictionary;
use super::record::{HashedRows, MAX_TEXT_LEN};
use super::table::{self, Segment};

/// Makes a [`Dictionary`] from the rows of an ALL-NF engine.
///
/// Hash each batch into [`HashedRows`] on any thread, and [`push`](Self::push) those. The same rows
/// in the same order give the same bytes, however they are cut into batches and on any number of
/// threads.
///
/// The builder holds 16 bytes a row; [`finish`](Self::finish) adds the table and then frees them.
pub struct DictionaryBuilder {
    corpus: Corpus,
    segments: Vec<Segment>,
    stats: Stats,
    longest: usize,
    top_nf: usize,
}

impl Dictionary {
    /// The dictionary of all the rows of `corpus`. [`DictionaryBuilder`] takes them in batches.
    ///
    /// # Errors
    /// As [`DictionaryBuilder::push`] and [`DictionaryBuilder::finish`].
    pub fn from_rows(corpus: &Corpus, rows: &[Row]) -> Result<Self, Error> {
        let mut builder = DictionaryBuilder::new(corpus)?;
        for window in rows.chunks(1 << 20) {
            let batches: Vec<_> =
                window.par_chunks(1 << 13).map(|rows| HashedRows::new(corpus, rows)).collect();
            batches.into_iter().try_for_each(|batch| builder.push(batch))?;
        }
        builder.finish()
    }
}

impl DictionaryBuilder {
    /// Starts with no rows. The corpus is shared, not copied.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the text has 2^38 positions or more.
    pub fn new(corpus: &Corpus) -> Result<Self, Error> {
        if corpus.text_len() as u64 >= MAX_TEXT_LEN {
            return Err(Error::TooLarge("a dictionary takes a text of under 2^38 symbols"));
        }
        Ok(Self {
            corpus: corpus.clone(),
            segments: Vec::new(),
            stats: Stats::default(),
            longest: 0,
            top_nf: 0,
        })
    }

    /// The bytes that a builder holds once it has `strings` rows: what it needs beside the engine.
    pub fn held_memory(strings: usize) -> usize {
        table::segments_size(strings)
    }

    /// The bytes that [`finish`](Self::finish) would need at its peak now, without the corpus:
    /// about 25 a row. The engine is done by then.
    pub fn peak_memory(&self) -> usize {
        let strings = self.stats.strings() as usize;
        Self::held_memory(strings) + table::building_size(strings, self.layout())
    }

    /// The totals over the rows so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Adds rows that were hashed with this builder's corpus. After an error the builder is of no
    /// more use.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`]; [`Error::TooLarge`] at 2^32 rows;
    /// [`Error::InvalidArgument`] for a net frequency that no string of the corpus can have.
    pub fn push(&mut self, rows: HashedRows) -> Result<(), Error> {
        if !rows.sound {
            return Err(Error::InvalidArgument("a row has an impossible net frequency"));
        }
        self.stats += rows.stats;
        self.longest = self.longest.max(rows.longest);
        self.top_nf = self.top_nf.max(rows.top_nf);
        self.check_limits()?;
        let mut rest = &rows.records[..];
        while !rest.is_empty() {
            match self.segments.last_mut() {
                Some(segment) if !segment.is_full() => rest = segment.fill_from(rest),
                _ => self.segments.push(Segment::new()?),
            }
        }
        Ok(())
    }

    /// Builds the table, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// As [`push`](Self::push).
    pub fn finish(self) -> Result<Dictionary, Error> {
        self.check_limits()?;
        let layout = self.layout();
        Dictionary::from_parts(self.corpus, layout, table::build(self.segments, layout)?)
    }

    fn layout(&self) -> Layout {
        Layout::fitting(self.corpus.text_len(), self.longest, self.top_nf)
    }

    fn check_limits(&self) -> Result<(), Error> {
        if self.stats.strings() > u32::MAX.into() {
            return Err(Error::TooLarge("a dictionary takes under 2^32 strings"));
        }
        Ok(())
    }
}

impl fmt::Debug for DictionaryBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DictionaryBuilder").field("stats", &self.stats).finish_non_exhaustive()
    }
}
