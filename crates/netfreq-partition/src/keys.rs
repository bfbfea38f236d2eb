//! The two kinds of sort key. A record is a key in the top bits of a word, above an index.

use netfreq_core::Symbol;

use crate::kernel::Kernel;
use crate::view::View;

/// Reads the common prefix of two suffixes of a group from their records.
pub(crate) trait Key: Copy {
    /// How many more symbols the suffixes are known to share, and whether they are still tied.
    fn relate(self, a: u64, b: u64) -> (u64, bool);
}

/// The next few symbols, side by side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PackedKey {
    bits: u32,
    symbols: u32,
    /// The top bit of each symbol.
    tops: u64,
    /// The other bits of the symbols.
    lows: u64,
    /// 2^16 / `bits`, rounded up: it divides a bit count by `bits`.
    reciprocal: u32,
}

impl PackedKey {
    pub(crate) const MOST_SYMBOLS: u32 = 16;

    pub(crate) fn new(bits: u32, index_bits: u32, most_symbols: u32) -> Self {
        let symbols = ((u64::BITS - index_bits) / bits).min(most_symbols);
        let tops = (0..symbols).fold(0, |tops, symbol| tops | 1 << (63 - symbol * bits));
        let lows = !(u64::MAX >> (symbols * bits)) & !tops;
        Self { bits, symbols, tops, lows, reciprocal: (1u32 << 16).div_ceil(bits) }
    }

    #[inline(always)]
    pub(crate) fn symbols(self) -> usize {
        self.symbols as usize
    }

    /// Clears the bits below the key.
    #[inline(always)]
    pub(crate) fn trim(self, symbols: u64) -> u64 {
        symbols & (self.tops | self.lows)
    }

    #[inline(always)]
    pub(crate) fn at<S: Symbol, K: Kernel>(self, view: &View<'_, S, K>, position: usize) -> u64 {
        let bits = self.bits;
        if let Ok(bytes) = bytemuck::try_cast_slice::<S, u8>(view.text)
            && size_of::<S>() == 1
        {
            let bytes = bytes[position..][..16].as_chunks::<8>().0;
            let squeeze = |half: usize| {
                view.kernel.squeeze(u64::from_be_bytes(bytes[half]), bits) << (64 - 8 * bits)
            };
            let second = if self.symbols > 8 { squeeze(1) >> (8 * bits) } else { 0 };
            return self.trim(squeeze(0) | second);
        }
        let symbols = &view.text[position..position + self.symbols as usize];
        let key = symbols.iter().fold(0, |key, symbol| key << bits | symbol.to_usize() as u64);
        key << (64 - self.symbols * bits)
    }
}

impl Key for PackedKey {
    #[inline(always)]
    fn relate(self, a: u64, b: u64) -> (u64, bool) {
        let boundaries = !(((a & self.lows) + self.lows) | a) & self.tops;
        let stops = self.trim(a ^ b) | boundaries;
        let past_key = 1 << (63 - self.symbols * self.bits);
        let common =
            (u64::from((stops | past_key).leading_zeros()) * u64::from(self.reciprocal)) >> 16;
        (common, stops == 0)
    }
}

/// Where a suffix parts from one member of its group, the pivot.
///
/// Those that part to a smaller symbol come first, earliest first; then those that match for
/// `limit` symbols; then those that part to a greater symbol, latest first.
#[derive(Clone, Copy)]
pub(crate) struct PivotKey {
    index_bits: u32,
    pub(crate) limit: usize,
}

impl PivotKey {
    pub(crate) fn new(index_bits: u32, limit: usize) -> Self {
        Self { index_bits, limit: (limit as u64).min((1 << (62 - index_bits)) - 1) as usize }
    }

    /// The key of a suffix that shares `common` symbols with the pivot and then has `own`.
    #[inline(always)]
    pub(crate) fn of<S: Symbol>(self, common: usize, own: S, pivots: S) -> u64 {
        // Suffixes that end there are odd: they are tied with nothing.
        let rank = match () {
            _ if common == self.limit => 2 * common + 2,
            _ if own > pivots => 4 * self.limit + 2 - 2 * common,
            _ => 2 * common + 2 - usize::from(own == S::BOUNDARY),
        };
        (rank as u64) << self.index_bits
    }
}

impl Key for PivotKey {
    #[inline(always)]
    fn relate(self, a: u64, b: u64) -> (u64, bool) {
        let (a, b) = (a >> self.index_bits, b >> self.index_bits);
        // The inner value is that of the nearer suffix, since `a <= b`.
        let common = a.min(4 * self.limit as u64 + 4 - b).wrapping_sub(1) / 2;
        (common, (a == b) & (a & 1 == 0))
    }
}
