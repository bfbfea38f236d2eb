//! The sizes that a search works with. None of them changes its result.

pub(crate) const LONGEST_STRIPE: usize = 1 << 20;
pub(crate) const MOST_OFFSETS: usize = 1 << 12;
const LONGEST_GRAM: usize = 1 << 13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The symbols in a window.
    pub(crate) window: usize,
    /// How many of a window's first positions may be its anchor.
    pub(crate) offsets: usize,
    /// The symbols at a position that rank it, and that make the key of an anchor.
    pub(crate) gram_len: usize,
    /// The windows whose anchors are found together.
    pub(crate) batch_len: usize,
    pub(crate) stripe_len: usize,
    /// A power of two.
    pub(crate) buckets: usize,
    /// The bytes that a round should take.
    pub(crate) round_size: usize,
    /// The bits of each hash that count. Tests clear most, so that hashes collide.
    pub(crate) hash_mask: u64,
}

impl Tuning {
    /// For texts of `len` positions in all, and `spare` bytes of memory.
    pub(crate) fn new(window: usize, len: usize, sigma: usize, spare: usize) -> Self {
        // More offsets mean fewer anchors, but shorter grams, which more of them share.
        let telling = match sigma {
            0..=8 => 12,
            9..=255 => 10,
            _ => 3,
        };
        let offsets = (window + 1 - window.div_ceil(2).max(telling).min(window)).min(MOST_OFFSETS);
        let (anchors, threads) = (len / (offsets + 1) * 2, rayon::current_num_threads());
        let usual_size = (12 * anchors).min(3 * len) + (16 << 20);
        Self {
            window,
            offsets,
            gram_len: (window + 1 - offsets).min(LONGEST_GRAM),
            batch_len: (16 * offsets).clamp(2048, 1 << 15),
            stripe_len: (len / 8).min(spare / 64).div_ceil(threads).clamp(1 << 14, LONGEST_STRIPE),
            buckets: (anchors >> 12).next_power_of_two().clamp(64, 1 << 12),
            round_size: usual_size.min(spare / 2),
            hash_mask: u64::MAX,
        }
    }

    /// How many anchors a text without repeats has.
    pub(crate) fn expected_anchors(&self, len: usize) -> usize {
        len / (self.offsets + 1) * 2
    }

    /// Random small sizes and short hashes, with which a short text takes every path.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn tiny(window: usize, len: usize, seed: u64) -> Self {
        use std::hash::BuildHasher;
        let mut draws = (0..).map(|i| foldhash::quality::FixedState::with_seed(seed).hash_one(i));
        let mut up_to = |most: usize| 1 + draws.next().unwrap_or(0) as usize % most;
        let offsets = up_to(window.min(MOST_OFFSETS));
        // With so many collisions the time is quadratic.
        let mask = if len > 4000 { 3 } else { up_to(4) - 1 };
        Self {
            window,
            offsets,
            gram_len: up_to(window + 1 - offsets),
            batch_len: up_to(100),
            stripe_len: up_to(300),
            buckets: 2 << up_to(3),
            round_size: up_to(4000),
            hash_mask: [0, 0x8001_8001_8001_8001, 0xC300_C300_C300_C300, u64::MAX][mask],
        }
    }
}
