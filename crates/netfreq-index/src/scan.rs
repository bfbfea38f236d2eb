//! SINGLE-NF by searching the text.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use bytemuck::cast_slice;
use memchr::arch::all::packedpair::HeuristicFrequencyRank;
use memchr::memmem::{Finder, FinderBuilder};
use netfreq_core::{Corpus, Symbol, parallel};

/// The symbols that one thread searches at a time, unless the string is longer.
const CHUNK: usize = 1 << 19;

/// What [`scan`] finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts {
    nf: usize,
    freq: usize,
}

impl Counts {
    /// The number of net occurrences.
    pub fn net_frequency(&self) -> usize {
        self.nf
    }

    /// The number of occurrences, net or not, overlapping ones too.
    pub fn frequency(&self) -> usize {
        self.freq
    }
}

/// Finds every occurrence of a string of codes, and counts those whose two neighbours no other has.
///
/// It takes `O(n + m + σ)` time, also on periodic text, on the threads of the current `rayon` pool,
/// and `O(m + σ)` space.
///
/// # Panics
/// If `S` is not the symbol type of the corpus.
pub fn scan<S: Symbol>(corpus: &Corpus, string: &[S]) -> Counts {
    let text = corpus.text_as::<S>().expect("the corpus has another symbol type");
    let symbols = text.symbols();
    if string.is_empty() || string.len() > symbols.len() || string.contains(&S::BOUNDARY) {
        return Counts::default();
    }
    let searcher = Searcher::new(cast_slice(string), cast_slice(symbols));
    let [left, right] = [(); 2].map(|()| Neighbours::new(text.sigma()));
    let chunk = CHUNK.max(string.len());
    let search_chunk = |first: usize| {
        let window = &symbols[first..symbols.len().min(first + chunk + string.len() - 1)];
        let (mut counts, mut candidates) = (Counts::default(), Vec::new());
        searcher.for_each_match(cast_slice(window), |offset| {
            if offset.is_multiple_of(size_of::<S>()) {
                let start = first + offset / size_of::<S>();
                let [x, y] = [start - 1, start + string.len()].map(|at| symbols[at].to_usize());
                counts.freq += 1;
                if (x, y) == (0, 0) {
                    counts.nf += 1;
                } else if left.add(x) & right.add(y) {
                    candidates.push((x, y));
                }
            }
        });
        (counts, candidates)
    };
    let chunks: Vec<_> = parallel::map((0..symbols.len()).step_by(chunk), search_chunk);

    let mut total = Counts::default();
    for (counts, candidates) in chunks {
        let net = candidates.iter().filter(|&&(x, y)| left.is_unique(x) && right.is_unique(y));
        total = Counts { nf: total.nf + counts.nf + net.count(), freq: total.freq + counts.freq };
    }
    Counts { nf: if total.freq < 2 { 0 } else { total.nf }, ..total }
}

/// Calls `visit` with the text position of each occurrence of a string of codes, overlapping ones
/// too, in text order. It takes `O(n + m)` time, on the calling thread.
///
/// # Panics
/// If `S` is not the symbol type of the corpus.
pub fn for_each_occurrence<S: Symbol>(corpus: &Corpus, string: &[S], mut visit: impl FnMut(usize)) {
    let text = corpus.text_as::<S>().expect("the corpus has another symbol type");
    if string.is_empty() || string.contains(&S::BOUNDARY) {
        return;
    }
    let bytes = cast_slice(text.symbols());
    Searcher::new(cast_slice(string), bytes).for_each_match(bytes, |offset| {
        if offset.is_multiple_of(size_of::<S>()) {
            visit(offset / size_of::<S>());
        }
    });
}

/// How often each symbol has been a neighbour on one side: never, once, or more. Threads share it,
/// and write to each symbol's cell at most twice.
struct Neighbours(Vec<AtomicU8>);

impl Neighbours {
    fn new(sigma: usize) -> Self {
        Self((0..sigma).map(|_| AtomicU8::new(0)).collect())
    }

    /// Counts a neighbour, and tells whether it is the first of its kind, as each boundary is.
    #[inline]
    fn add(&self, code: usize) -> bool {
        let bump = |count| (count < 2).then(|| count + 1);
        self.cell(code).is_none_or(|cell| cell.fetch_update(Relaxed, Relaxed, bump) == Ok(0))
    }

    fn is_unique(&self, code: usize) -> bool {
        self.cell(code).is_none_or(|cell| cell.load(Relaxed) == 1)
    }

    #[inline]
    fn cell(&self, code: usize) -> Option<&AtomicU8> {
        self.0.get(code.wrapping_sub(1))
    }
}

/// Finds overlapping matches in linear time.
struct Searcher<'a> {
    finder: Finder<'a>,
    period: usize,
}

impl<'a> Searcher<'a> {
    fn new(needle: &'a [u8], text: &[u8]) -> Self {
        let finder =
            FinderBuilder::new().build_forward_with_ranker(ByteRanks::sample(text), needle);
        Self { finder, period: least_period(needle) }
    }

    #[inline]
    fn for_each_match(&self, haystack: &[u8], mut visit: impl FnMut(usize)) {
        let (needle, period) = (self.finder.needle(), self.period);
        let last_period = &needle[needle.len() - period..];
        let mut from = 0;
        while let Some(offset) = haystack.get(from..).and_then(|rest| self.finder.find(rest)) {
            let mut start = from + offset;
            visit(start);
            while starts_with(&haystack[start + needle.len()..], last_period) {
                start += period;
                visit(start);
            }
            // By the theorem of Fine and Wilf, a match any nearer would have continued the run. So
            // each search begins at least half a needle further on.
            from = start + period.max(needle.len() - period) + 1;
        }
    }
}

/// Most tests end at the first byte, where a call to `memcmp` would cost more.
#[inline]
fn starts_with(haystack: &[u8], prefix: &[u8]) -> bool {
    haystack.len() >= prefix.len() && prefix.iter().zip(haystack).all(|(a, b)| a == b)
}

/// From the longest border, as in the Knuth-Morris-Pratt algorithm.
fn least_period(needle: &[u8]) -> usize {
    let mut borders = vec![0; needle.len()];
    for end in 1..needle.len() {
        let mut border = borders[end - 1];
        while border > 0 && needle[end] != needle[border] {
            border = borders[border - 1];
        }
        borders[end] = border + usize::from(needle[end] == needle[border]);
    }
    needle.len() - borders[needle.len() - 1]
}

/// How common each byte is in a sample of the text. `memchr` looks for a needle's two rarest bytes
/// first, and its own table is for ASCII, not for codes.
struct ByteRanks([u8; 256]);

impl ByteRanks {
    fn sample(text: &[u8]) -> Self {
        let mut counts = [0u32; 256];
        let sample = text.chunks((text.len() / 32).max(128)).flat_map(|part| part.iter().take(128));
        sample.for_each(|&byte| counts[usize::from(byte)] += 1);
        Self(counts.map(|count| (3 * count.isqrt()).min(200) as u8))
    }
}

impl HeuristicFrequencyRank for ByteRanks {
    fn rank(&self, byte: u8) -> u8 {
        self.0[usize::from(byte)]
    }
}
