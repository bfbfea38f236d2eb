//! The finished table, and lookups in it.

use std::fmt;
use std::ops::Range;

use bytemuck::cast_slice;
use bytes::Bytes;
use netfreq_core::{Corpus, Error, Section, Symbol, prefetch};

use super::key::Key;
use super::layout::{Bucket, ENTRY_PADDING, Layout, first_entry, may_hold};

/// Queries whose cache misses overlap. Their buckets fit in the first-level cache.
const GROUP: usize = 256;

/// The net frequency of every string of a corpus, in a static hash table.
///
/// A string's hash picks a bucket, whose Bloom filter turns away nearly every string of net
/// frequency 0. The bucket's entries point into the text, against which a hit is confirmed, so
/// answers are exact. Clones share their memory.
#[derive(Clone)]
pub struct Dictionary {
    corpus: Corpus,
    symbol_width: usize,
    layout: Layout,
    /// One more than are used: the last marks where the entries end.
    buckets: Bytes,
    entries: Bytes,
}

/// A query that got past its bucket's filter.
#[derive(Clone, Default)]
struct Probe<'a> {
    string: &'a [u8],
    label: u64,
    /// The entries that it has yet to be compared with.
    entries: Range<usize>,
}

impl Dictionary {
    /// Checks, in constant time, all that lookups rely on. They tolerate any other damage.
    pub(crate) fn from_parts(
        corpus: Corpus,
        layout: Layout,
        [buckets, entries]: [Bytes; 2],
    ) -> Result<Self, Error> {
        let sound = layout.is_sound()
            && bytemuck::try_cast_slice::<u8, Bucket>(&buckets).is_ok_and(|all| all.len() >= 2)
            && entries.len() >= ENTRY_PADDING
            && (entries.len() - ENTRY_PADDING).is_multiple_of(layout.width());
        let symbol_width = netfreq_core::with_text!(corpus, |text| size_of_val(&text.symbols()[0]));
        let dictionary = Self { corpus, symbol_width, layout, buckets, entries };
        sound.then_some(dictionary).ok_or(Error::Damaged("the dictionary has an impossible shape"))
    }

    pub(crate) fn parts(&self) -> (Layout, [&[u8]; 2]) {
        (self.layout, [&self.buckets, &self.entries])
    }

    /// Checks that the buckets divide the entries among them.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let firsts = || self.buckets().iter().map(|&bucket| first_entry(bucket));
        let sound = firsts().next() == Some(0)
            && firsts().next_back() == Some(self.len())
            && firsts().is_sorted();
        sound.then_some(()).ok_or(Error::Damaged("the dictionary's buckets are out of order"))
    }

    /// The corpus whose strings these are. Its alphabet turns queries into codes.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The number of strings with positive net frequency.
    #[inline]
    pub fn len(&self) -> usize {
        (self.entries.len() - ENTRY_PADDING) / self.layout.width()
    }

    /// Whether every string has net frequency 0.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the table takes, without the corpus.
    pub fn size_in_bytes(&self) -> usize {
        self.buckets.len() + self.entries.len()
    }

    /// The net frequency of a string of codes.
    ///
    /// # Panics
    /// If `S` is not the symbol type of the corpus.
    #[inline]
    pub fn get<S: Symbol>(&self, string: &[S]) -> usize {
        self.check_width::<S>();
        let (buckets, string) = (self.buckets(), cast_slice(string));
        let key = Key::of(string);
        let bucket = key.range_among(buckets.len() - 1);
        if !may_hold(buckets[bucket], key) {
            return 0;
        }
        self.confirm(&mut self.probe(string, string.len() / size_of::<S>(), key, bucket))
    }

    /// Appends the net frequency of each string to `answers`. It overlaps their cache misses, so
    /// from a few dozen strings on it is several times as fast as [`get`](Self::get).
    ///
    /// # Panics
    /// If `S` is not the symbol type of the corpus.
    pub fn get_batch<'a, S: Symbol>(
        &self,
        strings: impl IntoIterator<Item = &'a [S]>,
        answers: &mut Vec<usize>,
    ) {
        self.check_width::<S>();
        let (buckets, mut strings) = (self.buckets(), strings.into_iter());
        let mut group: [(&[u8], Key); GROUP] = [Default::default(); _];
        loop {
            let mut count = 0;
            for (slot, string) in group.iter_mut().zip(&mut strings) {
                let key = Key::of(cast_slice(string));
                prefetch(buckets, key.range_among(buckets.len() - 1));
                *slot = (cast_slice(string), key);
                count += 1;
            }
            let first = answers.len();
            answers.resize(first + count, 0);
            self.answer_group(&group[..count], &mut answers[first..]);
            if count < GROUP {
                return;
            }
        }
    }

    /// Takes the queries through each cache miss together.
    fn answer_group(&self, group: &[(&[u8], Key)], answers: &mut [usize]) {
        let buckets = self.buckets();
        let bucket_of = |key: Key| key.range_among(buckets.len() - 1);
        let (mut passed, mut count) = ([0; GROUP], 0);
        for (index, &(_, key)) in group.iter().enumerate() {
            passed[count] = index as u16;
            count += usize::from(may_hold(buckets[bucket_of(key)], key));
        }
        let passed = || passed[..count].iter().map(|&index| usize::from(index));
        let probe_of = |index: usize| {
            let (string, key) = group[index];
            self.probe(string, string.len() >> self.symbol_width.ilog2(), key, bucket_of(key))
        };
        let (text, width) = (self.corpus.section(Section::Text), self.layout.width());
        for Probe { entries, .. } in passed().map(probe_of) {
            prefetch(&self.entries, entries.start * width);
            prefetch(&self.entries, entries.end * width + ENTRY_PADDING / 2);
        }
        // Until it is known, an answer holds the first entry that may give it.
        for index in passed() {
            let mut probe = probe_of(index);
            answers[index] = probe.entries.end;
            if let Some((start, _)) = self.next_match(&mut probe) {
                prefetch(text, start);
                prefetch(text, start + probe.string.len());
                answers[index] = probe.entries.start - 1;
            }
        }
        for index in passed() {
            let mut probe = probe_of(index);
            probe.entries.start = answers[index];
            answers[index] = self.confirm(&mut probe);
        }
    }

    #[inline(always)]
    fn check_width<S>(&self) {
        assert!(size_of::<S>() == self.symbol_width, "the corpus has another symbol type");
    }

    #[inline(always)]
    fn buckets(&self) -> &[Bucket] {
        cast_slice(&self.buckets)
    }

    #[inline]
    fn probe<'a>(&self, string: &'a [u8], len: usize, key: Key, bucket: usize) -> Probe<'a> {
        if !self.layout.admits(len) {
            return Probe::default();
        }
        let buckets = self.buckets();
        let entries = first_entry(buckets[bucket])..first_entry(buckets[bucket + 1]);
        Probe { string, label: self.layout.label(key, len), entries }
    }

    /// The byte offset in the text and the net frequency of the next entry with the probe's label.
    #[inline]
    fn next_match(&self, probe: &mut Probe<'_>) -> Option<(usize, usize)> {
        let (layout, width) = (self.layout, self.layout.width());
        for index in &mut probe.entries {
            let entry = u128::from_le_bytes(*self.entries.get(index * width..)?.first_chunk()?);
            if layout.label_of(entry) == probe.label {
                let (start, nf) = layout.unpack(entry);
                return Some((start * self.symbol_width, nf));
            }
        }
        None
    }

    #[inline(never)]
    fn confirm(&self, probe: &mut Probe<'_>) -> usize {
        let text = self.corpus.section(Section::Text);
        while let Some((start, nf)) = self.next_match(probe) {
            if text.get(start..start + probe.string.len()) == Some(probe.string) {
                return nf;
            }
        }
        0
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish_non_exhaustive()
    }
}
