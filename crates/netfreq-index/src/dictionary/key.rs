//! The hash of a string, and what is derived from it. Index files depend on every bit of this
//! file's results; `docs/methods/index-format.md` specifies them.

/// The first fractional digits of π, made odd.
const K: [u64; 4] =
    [0x243F_6A88_85A3_08D3, 0x1319_8A2E_0370_7345, 0xA409_3822_299F_31D1, 0x082E_FA98_EC4E_6C89];

/// The top 40 bits of a string's hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Key(pub(super) u64);

impl Key {
    pub(super) const BITS: u32 = 40;

    /// The key of the little-endian bytes of a string's codes.
    #[inline(always)]
    pub(super) fn of(bytes: &[u8]) -> Self {
        let len = bytes.len();
        let mut state = K[1];
        let (a, b) = match len {
            0 => (0, 0),
            1..4 => {
                let [first, middle, last] = [0, len / 2, len - 1].map(|at| u64::from(bytes[at]));
                (first | middle << 8, last)
            }
            // Four overlapping loads cover any of these lengths with no branch.
            4..=16 => {
                let inset = len / 8 * 4;
                let pair = |low, high| half_word(bytes, low) | half_word(bytes, high) << 32;
                (pair(0, inset), pair(len - 4 - inset, len - 4))
            }
            _ => {
                let mut at = 0;
                while at + 16 < len {
                    state = fold(word(bytes, at) ^ K[0], word(bytes, at + 8) ^ state);
                    at += 16;
                }
                (word(bytes, len - 16), word(bytes, len - 8))
            }
        };
        Self(fold(fold(a ^ K[0], b ^ state) ^ len as u64, K[2]) >> (64 - Self::BITS))
    }

    /// Which of `count` equal ranges of keys this is in.
    #[inline(always)]
    pub(super) fn range_among(self, count: usize) -> usize {
        ((u128::from(self.0 << (64 - Self::BITS)) * count as u128) >> 64) as usize
    }

    /// Four of the 64 bits of a bucket's first word, and two of the low 32 of its second.
    #[inline(always)]
    pub(super) fn filter_bits(self) -> [u64; 2] {
        let mixed = self.0.wrapping_mul(K[3]);
        let bit = |shift: u32, mask: u64| 1 << (mixed >> shift & mask);
        [bit(58, 63) | bit(52, 63) | bit(46, 63) | bit(40, 63), bit(35, 31) | bit(30, 31)]
    }
}

#[inline(always)]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytemuck::pod_read_unaligned(&bytes[at..at + 8]))
}

#[inline(always)]
fn half_word(bytes: &[u8], at: usize) -> u64 {
    u32::from_le_bytes(bytemuck::pod_read_unaligned(&bytes[at..at + 4])).into()
}
