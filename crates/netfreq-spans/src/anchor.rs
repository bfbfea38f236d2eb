//! An anchor in 8 bytes.

use std::ops::RangeInclusive;

use crate::tuning::{LONGEST_STRIPE, MOST_OFFSETS};

const POSITION_BITS: u32 = (LONGEST_STRIPE + MOST_OFFSETS).next_power_of_two().ilog2();
const OFFSET_BITS: u32 = 5;
const KEY_SHIFT: u32 = POSITION_BITS + 2 * OFFSET_BITS;

/// From the top: the high bits of its key, the least and the greatest offset of its windows, and
/// its position in its stripe. Offsets are rounded outwards, which only costs some comparing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Anchor(u64);

/// How the offsets of a window are rounded.
#[derive(Clone, Copy)]
pub(crate) struct Rounding {
    dropped_bits: u32,
    offsets: usize,
}

impl Rounding {
    pub(crate) fn new(offsets: usize) -> Self {
        Self {
            dropped_bits: offsets.next_power_of_two().ilog2().saturating_sub(OFFSET_BITS),
            offsets,
        }
    }
}

impl Anchor {
    #[inline(always)]
    pub(crate) fn new(
        key: u64,
        position: usize,
        offsets: RangeInclusive<usize>,
        rounding: Rounding,
    ) -> Self {
        let [least, most] = [offsets.start(), offsets.end()].map(|at| at >> rounding.dropped_bits);
        let low = (least << OFFSET_BITS | most) << POSITION_BITS | position;
        Self(key >> KEY_SHIFT << KEY_SHIFT | low as u64)
    }

    #[inline(always)]
    pub(crate) fn key(self) -> u64 {
        self.0 >> KEY_SHIFT
    }

    #[inline(always)]
    pub(crate) fn position(self) -> usize {
        self.0 as usize % (1 << POSITION_BITS)
    }

    /// The offsets of its windows, and perhaps a few beside them.
    #[inline(always)]
    pub(crate) fn offsets(self, rounding: Rounding) -> RangeInclusive<usize> {
        let (both, bits) = (self.0 as usize >> POSITION_BITS, rounding.dropped_bits);
        let [least, most] = [both >> OFFSET_BITS, both].map(|offset| offset % (1 << OFFSET_BITS));
        least << bits..=((most + 1) << bits).min(rounding.offsets) - 1
    }

    /// Which of a power of two of `buckets` it is in.
    #[inline(always)]
    pub(crate) fn bucket(self, buckets: usize) -> usize {
        (self.0 >> (u64::BITS - buckets.trailing_zeros())) as usize
    }
}
