//! The bits of buckets and entries.

use serde::{Deserialize, Serialize};

use super::key::Key;

/// Zero bytes after the entries, so that each can be read with one wide load.
pub(super) const ENTRY_PADDING: usize = 16;

/// The mean number of strings in a bucket. At 12 filter bits a string, about one absent string in
/// a hundred gets past the filter.
pub(super) const BUCKET_LOAD: usize = 8;

const LEAST_TAG_BITS: u8 = 4;

/// A 96-bit Bloom filter of a bucket's strings, then the 32-bit index of its first entry.
pub(super) type Bucket = [u64; 2];

#[inline(always)]
pub(super) fn may_hold(bucket: Bucket, key: Key) -> bool {
    let [low, high] = key.filter_bits();
    (low & !bucket[0]) | (high & !bucket[1]) == 0
}

#[inline(always)]
pub(super) fn first_entry(bucket: Bucket) -> usize {
    (bucket[1] >> 32) as usize
}

/// The widths in bits of an entry's fields, from the lowest. They add up to whole bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Layout {
    tag: u8,
    len: u8,
    nf: u8,
    start: u8,
}

pub(super) fn bits_of(value: usize) -> u8 {
    (usize::BITS - value.leading_zeros()) as u8
}

#[inline(always)]
fn mask(bits: u8) -> u64 {
    (1 << bits) - 1
}

impl Layout {
    /// The narrowest entries that hold these values. The tag takes what is left of the last byte.
    pub(super) fn fitting(text_len: usize, longest: usize, top_nf: usize) -> Self {
        let [start, len, nf] = [text_len, longest, top_nf].map(bits_of);
        let fields = start + len + nf;
        Self { tag: (fields + LEAST_TAG_BITS).next_multiple_of(8) - fields, len, nf, start }
    }

    /// Whether the other methods can work with these widths.
    pub(super) fn is_sound(self) -> bool {
        self.tag <= 16
            && [self.len, self.nf, self.start].iter().all(|&bits| bits <= 40)
            && (8..=128).contains(&self.bits())
            && self.bits().is_multiple_of(8)
    }

    #[inline(always)]
    fn bits(self) -> usize {
        [self.tag, self.len, self.nf, self.start].map(usize::from).iter().sum()
    }

    /// The bytes of an entry.
    #[inline(always)]
    pub(super) fn width(self) -> usize {
        self.bits() / 8
    }

    /// Whether an entry can have this length.
    #[inline(always)]
    pub(super) fn admits(self, len: usize) -> bool {
        len as u64 >> self.len == 0
    }

    /// The tag and the length, which a query knows before it sees the entry.
    #[inline(always)]
    pub(super) fn label(self, key: Key, len: usize) -> u64 {
        key.0 & mask(self.tag) | (len as u64) << self.tag
    }

    #[inline(always)]
    pub(super) fn label_of(self, entry: u128) -> u64 {
        entry as u64 & mask(self.tag + self.len)
    }

    #[inline(always)]
    pub(super) fn pack(self, key: Key, start: usize, len: usize, nf: usize) -> u128 {
        let rest = (start as u128) << (self.nf % 64) | nf as u128;
        rest << ((self.tag + self.len) % 64) | u128::from(self.label(key, len))
    }

    /// The start and the net frequency. Bits past the entry's end are ignored.
    #[inline(always)]
    pub(super) fn unpack(self, entry: u128) -> (usize, usize) {
        let rest = entry >> ((self.tag + self.len) % 64);
        let start = (rest >> (self.nf % 64)) as u64 & mask(self.start);
        (start as usize, (rest as u64 & mask(self.nf)) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_entry_keeps_its_fields() {
        let (key, top) = (Key(0xAB_CDEF_0123), (1 << 38) - 1);
        let layout = Layout::fitting(top, top, top);
        let entry = layout.pack(key, top - 1, top - 2, top - 3);
        assert!(layout.is_sound());
        assert_eq!(layout.label_of(entry), layout.label(key, top - 2));
        assert_eq!(layout.unpack(entry), (top - 1, top - 3));
    }
}
