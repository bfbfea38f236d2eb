//! The sizes that shape a run. None of them changes its result.

use netfreq_core::Corpus;

use crate::budget::{BYTES_PER_SUFFIX, Budget};

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// A string that is estimated to begin this many suffixes is heavy.
    pub(crate) heavy: usize,
    /// One position in this many is sampled for that estimate.
    pub(crate) sample_step: usize,
    /// The most nodes in the trie of heavy strings.
    pub(crate) trie_nodes: usize,
    /// The most bits in an index of the gram table.
    pub(crate) gram_bits: u32,
    /// The most distinct grams that one share of the text may hold.
    pub(crate) grams: usize,
    /// The text is scanned in this many shares, which take turns at stripes of this length.
    pub(crate) shares: usize,
    pub(crate) stripe: usize,
    /// The most suffixes in a round, if the budget allows.
    pub(crate) round: usize,
    /// Buckets are handed to a thread until they have this many suffixes.
    pub(crate) task: usize,
    /// Groups are refined together until they span this many ranks.
    pub(crate) refined: usize,
    /// The most symbols in a sort key.
    pub(crate) key_symbols: u32,
    /// How far the members of a group are compared with its pivot, until that proves too little.
    pub(crate) first_reach: usize,
    /// Common prefixes of this many symbols are worth remembering.
    pub(crate) long_match: usize,
    /// Common prefixes of more bytes than this count as deep work.
    pub(crate) shallow_bytes: usize,
    /// The bytes of deep work for each suffix that make a difference cover worth building.
    pub(crate) deep_bytes: usize,
    /// The period of that cover.
    pub(crate) cover_period: usize,
    /// Steps of neighbour scanning for each suffix, before a bucket is sorted by left symbol.
    pub(crate) scan_steps: usize,
}

/// The counts of a share must fit in 31 bits.
const LONGEST_SHARE: usize = 1 << 30;

/// About the most that the census of a share takes beside its table, and that a node of the trie does.
const TALLY_BYTES: usize = 4 << 20;
const NODE_BYTES: usize = 1280;

impl Tuning {
    pub(crate) fn new(corpus: &Corpus, threads: usize, shards: usize, budget: &Budget) -> Self {
        let (text_len, strands) = (corpus.text_len(), 1 + corpus.strands().iter().len());
        let scanners = threads.min(text_len >> 16).min(budget.tables() / TALLY_BYTES).max(1);
        let shares = text_len.div_ceil(LONGEST_SHARE).next_multiple_of(scanners);
        // Large buckets spare walks down the trie. But a round should have several for each thread,
        // and those at a shard's ends are solved by its neighbours too.
        let for_speed =
            (text_len / threads / 64).clamp(1 << 16, (text_len / 800).clamp(1 << 18, 1 << 19));
        let for_memory = budget.solvers() / threads.min(4) / (BYTES_PER_SUFFIX * 3 / 2);
        let heavy = for_speed.min(for_memory).min(text_len / shards / 16);
        let heavy = heavy.max(1 << 14).max(text_len / 2048);
        let table_entries = (budget.tables() / 2 / (4 * (shares + 1))).min(text_len / 16);
        Self {
            heavy,
            sample_step: (text_len >> 14).clamp(256, heavy / 32),
            trie_nodes: (budget.tables() / 2 / NODE_BYTES).min(1 << 16),
            gram_bits: table_entries.max(256).ilog2().min(24),
            grams: (budget.tables() / 2 / (shares * 72)).max(1 << 16),
            shares,
            stripe: (text_len / shares / 16).clamp(1 << 12, 1 << 20),
            // A further scan of the text costs about as much as the fresh pages that it saves.
            round: (text_len / 8).clamp(1 << 20, strands << 23).max(text_len / 15),
            task: (text_len / threads / 64).clamp(1 << 12, 1 << 16),
            refined: 8192,
            key_symbols: u32::MAX,
            first_reach: 65535,
            long_match: 256,
            shallow_bytes: 256,
            deep_bytes: 512,
            cover_period: 64,
            scan_steps: 4,
        }
    }

    /// Sizes so small that a corpus of a hundred symbols takes every path.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn tiny(text_len: usize, seed: u64) -> Self {
        let mut draws = (0..).map(|draw| crate::sample::scramble(seed << 8 ^ draw) as usize);
        let mut pick = |choices: &[usize]| choices[draws.next().unwrap_or(0) % choices.len()];
        let sample_step = pick(&[1, 1, 2, 3]);
        Self {
            heavy: sample_step * pick(&[2, 3, 8, 20, 40, 100_000]),
            sample_step,
            trie_nodes: pick(&[4, 1000, 1000]),
            gram_bits: pick(&[1, 2, 4, 8, 12]) as u32,
            grams: pick(&[4, 1000]),
            shares: pick(&[1, 2, 3]),
            stripe: pick(&[7, 100]).max(text_len / 24),
            round: pick(&[1, 20, usize::MAX]).max(text_len / 100),
            task: pick(&[1, 10, 1000]),
            refined: pick(&[1, 20, 4096]),
            key_symbols: pick(&[1, 2, 16]) as u32,
            first_reach: pick(&[1, 70, 1023]),
            long_match: pick(&[1, 4, 256]),
            shallow_bytes: pick(&[0, 0, 256]),
            deep_bytes: 0,
            cover_period: pick(&[2, 4, 16, 64]),
            scan_steps: pick(&[0, 8]),
        }
    }
}
