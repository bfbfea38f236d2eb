//! Rows on their way into a dictionary.

use std::fmt;

use bytemuck::cast_slice;
use netfreq_core::{Corpus, Row, Stats, Symbol, prefetch, with_text};

use super::key::Key;
use super::layout::{Layout, bits_of};

/// How many rows ahead the text is prefetched.
const AHEAD: usize = 24;

/// Text positions must be under this.
pub(super) const MAX_TEXT_LEN: u64 = 1 << 38;

/// The bits that a length and a net frequency share. Net occurrences of one string barely overlap,
/// so the product of the two is at most six times the text's length.
const SHARED_BITS: u8 = 42;

/// From the top: 40 bits of key, 40 of start, 6 that give the net frequency's width, and the shared
/// bits.
pub(super) type Record = u128;

#[inline(always)]
pub(super) fn key_of(record: Record) -> Key {
    Key((record >> 88) as u64)
}

#[inline(always)]
pub(super) fn entry_of(record: Record, layout: Layout) -> u128 {
    let low = |value: u64, bits: u8| value & ((1 << bits) - 1);
    let shared = low(record as u64, SHARED_BITS);
    let nf_bits = low(record as u64 >> SHARED_BITS, 6) as u8;
    let fields = [low((record >> 48) as u64, 40), shared >> nf_bits, low(shared, nf_bits)];
    let [start, len, nf] = fields.map(|field| field as usize);
    layout.pack(key_of(record), start, len, nf)
}

#[inline(always)]
fn record_of(key: Key, row: &Row) -> Record {
    let nf_bits = bits_of(row.nf());
    let shared = (row.len() as u64) << nf_bits | row.nf() as u64;
    let low = u64::from(nf_bits) << SHARED_BITS | shared;
    u128::from(key.0) << 88 | (row.start() as u128) << 48 | u128::from(low)
}

/// A batch of rows with their strings hashed, for a
/// [`DictionaryBuilder`](super::DictionaryBuilder).
///
/// Hashing reads the text at random and is most of the work, so do it on the engine's threads.
pub struct HashedRows {
    pub(super) records: Vec<Record>,
    pub(super) stats: Stats,
    pub(super) longest: usize,
    pub(super) top_nf: usize,
    /// Whether every row fits its record.
    pub(super) sound: bool,
}

impl HashedRows {
    /// Hashes some of the rows of `corpus`.
    ///
    /// # Panics
    /// If a row is outside the text.
    pub fn new(corpus: &Corpus, rows: &[Row]) -> Self {
        let (longest, top_nf) =
            rows.iter().fold((0, 0), |(len, nf), row| (row.len().max(len), row.nf().max(nf)));
        let fit = |len, nf| bits_of(len) + bits_of(nf) <= SHARED_BITS;
        let sound = top_nf <= corpus.len()
            && (fit(longest, top_nf) || rows.iter().all(|row| fit(row.len(), row.nf())));
        let rows = if sound { rows } else { &[] };
        let records = with_text!(corpus, |text| records_of(text.symbols(), rows));
        Self { records, stats: rows.iter().collect(), longest, top_nf, sound }
    }
}

fn records_of<S: Symbol>(symbols: &[S], rows: &[Row]) -> Vec<Record> {
    let fetch = |row: &Row| {
        prefetch(symbols, row.start());
        prefetch(symbols, row.range().end.wrapping_sub(1));
    };
    rows.iter().take(AHEAD).for_each(fetch);
    let hash = |(index, row): (usize, &Row)| {
        rows.get(index + AHEAD).into_iter().for_each(fetch);
        record_of(Key::of(cast_slice(&symbols[row.range()])), row)
    };
    rows.iter().enumerate().map(hash).collect()
}

impl fmt::Debug for HashedRows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HashedRows").field("len", &self.records.len()).finish()
    }
}
