//! A suffix as a round stores it.

use bytemuck::{Pod, Zeroable};
use netfreq_core::Symbol;

use crate::kernel::Kernel;
use crate::keys::PackedKey;
use crate::view::View;

/// The bits of an entry's offset from some base position.
pub(crate) const OFFSET_BITS: u32 = 31;

/// A suffix with its left symbol and the symbols that sorting will want first.
///
/// They are read while the text is scanned in order. Fetching them later would cost a cache miss
/// for each suffix, which is more than all the rest of its sorting.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    /// The first symbols, above the left symbol.
    near: u64,
    /// The symbols after those, above the offset.
    far: u64,
}

/// The entries of a bucket that count from one base position.
pub(crate) type Entries<'a> = (usize, &'a [Entry]);

/// Makes and reads entries.
#[derive(Clone, Copy)]
pub(crate) struct EntryFormat {
    near: PackedKey,
    far: PackedKey,
    bits: u32,
}

impl EntryFormat {
    pub(crate) fn new(bits: u32) -> Self {
        Self {
            near: PackedKey::new(bits, bits, PackedKey::MOST_SYMBOLS),
            far: PackedKey::new(bits, OFFSET_BITS, 8),
            bits,
        }
    }

    /// The entry of a suffix whose first `shared` symbols need no sorting.
    #[inline(always)]
    pub(crate) fn entry<S: Symbol, K: Kernel>(
        self,
        view: &View<'_, S, K>,
        base: usize,
        position: usize,
        shared: usize,
    ) -> Entry {
        let (left, next) = (view.text[position - 1].to_usize(), position + shared);
        Entry {
            near: self.near.at(view, next) | left as u64,
            far: self.far.at(view, next + self.near.symbols()) | (position - base) as u64,
        }
    }

    /// How many symbols an entry holds.
    pub(crate) fn symbols(self) -> usize {
        self.near.symbols() + self.far.symbols()
    }

    #[inline(always)]
    pub(crate) fn offset(self, entry: Entry) -> usize {
        (entry.far & ((1 << OFFSET_BITS) - 1)) as usize
    }

    #[inline(always)]
    pub(crate) fn left(self, entry: Entry) -> usize {
        (entry.near & ((1 << self.bits) - 1)) as usize
    }

    /// The symbols after the first `skipped`, in the top bits. The other bits mean nothing.
    #[inline(always)]
    pub(crate) fn symbols_after(self, entry: Entry, skipped: usize) -> u64 {
        let (used, near) = (skipped as u32 * self.bits, self.near.symbols() as u32 * self.bits);
        self.near.trim(entry.near) << used | entry.far >> (near - used)
    }

    /// The most symbols that may be skipped.
    pub(crate) fn near_symbols(self) -> u32 {
        self.near.symbols() as u32
    }
}
