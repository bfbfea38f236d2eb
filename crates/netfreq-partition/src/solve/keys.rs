//! What a pass sorts: a *record* is a key above the number of a member.
//!
//! ```text
//! bit  63 61                                            0
//!      | 00 | symbols                | unused | number |    SymbolKey
//!      | 00 | parting | symbols      | unused | number |    PivotKey
//! ```

use netfreq_kernel::Records;

use crate::view::bits_for;

/// The low bits of a record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbering {
    pub(super) bits: u32,
}

impl Numbering {
    pub(super) fn new(members: usize) -> Self {
        Self { bits: bits_for(members - 1) }
    }

    /// Whether so many suffixes can be sorted: ranks have 31 bits, and a key must hold a symbol of
    /// `bits` and a parting.
    pub(crate) fn suffices(members: usize, bits: u32) -> bool {
        members <= i32::MAX as usize && bits_for(members) + bits + 2 <= Records::BITS
    }

    /// The bits that are left for a key.
    pub(super) fn key_bits(self) -> u32 {
        Records::BITS - self.bits
    }

    #[inline(always)]
    pub(super) fn number(self, record: u64) -> usize {
        (record & ((1 << self.bits) - 1)) as usize
    }
}

/// The next few symbols of a suffix.
#[derive(Clone, Copy, Debug)]
pub(super) struct SymbolKey {
    pub(super) symbols: u32,
    /// The bits of a record above the key.
    skipped_bits: u32,
    /// In a record, the top bit of each symbol, and their other bits.
    tops: u64,
    lows: u64,
    /// The bits of a record below the key.
    spare_bits: u32,
    /// 2^16 / the bits of a symbol, rounded up: it turns a count of bits into one of symbols.
    reciprocal: u32,
}

impl SymbolKey {
    /// With a bit below it, a key must fit the fraction of an `f64`.
    const MOST_BITS: u32 = 51;

    /// At most `most` symbols of `bits` each, in the `room` bits below the record's top `above`.
    pub(super) fn new(bits: u32, above: u32, room: u32, most: u32) -> Self {
        let symbols = (room.min(Self::MOST_BITS) / bits).min(most);
        let (top, spare_bits) = (Records::BITS - above, Records::BITS - above - symbols * bits);
        let tops = (0..symbols).fold(0, |tops, symbol| tops | 1 << (top - 1 - symbol * bits));
        let lows = ((1 << top) - (1 << spare_bits)) & !tops;
        let reciprocal = (1u32 << 16).div_ceil(bits);
        Self { symbols, skipped_bits: u64::BITS - top, tops, lows, spare_bits, reciprocal }
    }

    /// The key of packed symbols, in its place in a record.
    #[inline(always)]
    pub(super) fn of(self, packed: u64) -> u64 {
        packed >> self.skipped_bits & (self.tops | self.lows)
    }

    /// How many symbols of their keys two records share before a boundary.
    #[inline(always)]
    pub(super) fn common(self, a: u64, b: u64) -> u64 {
        let boundaries = !(((a & self.lows) + self.lows) | a) & self.tops;
        let stops = (a ^ b) & (self.tops | self.lows) | boundaries;
        // AVX2 and NEON cannot count the leading zeros of 64 bits, but an exponent tells them.
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        let bits = stops >> (self.spare_bits - 1) | 1 | TWO_TO_52.to_bits();
        let exponent = (f64::from_bits(bits) - TWO_TO_52).to_bits() >> 52;
        let first_exponent = u64::from(1023 + u64::BITS - self.skipped_bits - self.spare_bits);
        let reciprocal = u64::from(self.reciprocal);
        (first_exponent * reciprocal - exponent * reciprocal) >> 16
    }
}

/// Where a suffix parts from one member of its group, the pivot, and its symbols from there.
///
/// Those that part to a lesser symbol come first, the earliest first; then those that match for
/// `reach` symbols; then those that part to a greater symbol, the latest first.
#[derive(Clone, Copy, Debug)]
pub(super) struct PivotKey {
    pub(super) reach: usize,
    shift: u32,
    after: SymbolKey,
}

impl PivotKey {
    /// It reaches less far if it would have no room for a symbol of `bits`.
    pub(super) fn new(numbering: Numbering, bits: u32, reach: usize, most_symbols: u32) -> Self {
        let reach = (reach as u64).min((1 << (numbering.key_bits() - bits - 1)) - 1) as usize;
        let above = bits_for(reach) + 1;
        let after = SymbolKey::new(bits, above, numbering.key_bits() - above, most_symbols);
        Self { reach, shift: Records::BITS - above, after }
    }

    /// The key of a suffix that matches the pivot for the whole reach.
    #[inline(always)]
    pub(super) fn matching(self) -> u64 {
        (self.reach as u64) << self.shift
    }

    /// The key of one that parts sooner, to the packed `symbols`.
    #[inline(always)]
    pub(super) fn parting(self, common: usize, is_greater: bool, symbols: u64) -> u64 {
        let place = std::hint::select_unpredictable(
            is_greater,
            (2 * self.reach).wrapping_sub(common),
            common,
        );
        (place as u64) << self.shift | self.after.of(symbols)
    }

    /// How many symbols two records in order are taken to share, and whether they are still tied.
    #[inline(always)]
    pub(super) fn common(self, a: u64, b: u64) -> (u64, bool) {
        let (place_a, place_b, reach) = (a >> self.shift, b >> self.shift, self.reach as u64);
        let before = (place_a as i64).min((2 * reach).wrapping_sub(place_b) as i64) as u64;
        let after = self.after.common(a, b) & u64::from(place_a == place_b).wrapping_neg();
        (before.wrapping_add(after), (before == reach) | (after == u64::from(self.after.symbols)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Symbols of four bits.
    fn packed(digits: u16) -> u64 {
        u64::from(digits) << 48
    }

    #[test]
    fn symbol_keys_share_symbols_up_to_a_difference_or_a_boundary() {
        let key = SymbolKey::new(4, 0, 50, 4);
        for (a, b, common) in
            [(0x1234, 0x1234, 4), (0x1234, 0x1235, 3), (0x1234, 0x9234, 0), (0x1204, 0x1204, 2)]
        {
            assert_eq!(key.common(key.of(packed(a)) | 5, key.of(packed(b)) | 6), common);
        }
    }

    #[test]
    fn pivot_keys_are_in_the_order_of_their_suffixes() {
        let key = PivotKey::new(Numbering::new(8), 4, 100, 2);
        let keys = [
            key.parting(3, false, packed(0x1100)),
            key.parting(3, false, packed(0x1200)),
            key.parting(3, false, packed(0x1200)),
            key.parting(70, false, packed(0)),
            key.matching(),
            key.matching(),
            key.parting(99, true, packed(0x9100)),
            key.parting(0, true, packed(0x8100)),
        ];
        assert!(keys.is_sorted());
        let found: Vec<_> = keys.windows(2).map(|pair| key.common(pair[0], pair[1])).collect();
        assert_eq!(
            found,
            [(4, false), (5, true), (3, false), (70, false), (100, true), (99, false), (0, false)]
        );
    }
}
