//! A suffix as a round stores it.

use bytemuck::{Pod, Zeroable};
use netfreq_core::Symbol;
use netfreq_kernel::Kernel;

use crate::view::{View, bits_for};

/// A suffix with its left symbol, and the symbols that follow what its bucket shares.
///
/// They are read while the text is scanned in order. Fetching them later would cost a cache miss
/// for each suffix, which is more than all the rest of its sorting.
///
/// ```text
/// near  | symbols                                       | unused |
/// far   | further symbols | unused |      position      |  left  |
///                                  '------------ tag ------------'
/// ```
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    near: u64,
    far: u64,
}

/// A suffix's position and its left symbol: what is left of an entry once it is sorted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tag(u64);

/// The widths of an entry's fields, which are the same for a whole text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EntryFormat {
    bits: u32,
    near_symbols: u32,
    tag_mask: u64,
}

impl EntryFormat {
    /// `None` if a position and a symbol do not fit in a word.
    pub(crate) fn new<S, K>(view: &View<'_, S, K>) -> Option<Self> {
        let tag_mask = u64::MAX >> u64::BITS.checked_sub(bits_for(view.len) + view.bits)?;
        Some(Self { bits: view.bits, near_symbols: view.packed_len as u32, tag_mask })
    }

    /// The entry of a suffix whose first `shared` symbols need no sorting.
    #[inline(always)]
    pub(crate) fn entry<S: Symbol, K: Kernel>(
        self,
        view: &View<'_, S, K>,
        position: usize,
        shared: usize,
    ) -> Entry {
        let tag = (position as u64) << view.bits | view.text[position - 1].to_usize() as u64;
        let [near, far] = view.packed_twice(position + shared);
        Entry { near, far: far & !self.tag_mask | tag }
    }

    #[inline(always)]
    pub(crate) fn tag(self, entry: Entry) -> Tag {
        Tag(entry.far & self.tag_mask)
    }

    #[inline(always)]
    pub(crate) fn position(self, tag: Tag) -> usize {
        (tag.0 >> self.bits) as usize
    }

    #[inline(always)]
    pub(crate) fn left<S: Symbol>(self, tag: Tag) -> S {
        S::from_usize((tag.0 & ((1 << self.bits) - 1)) as usize)
    }

    /// How many symbols an entry holds.
    pub(crate) fn symbols(self) -> u32 {
        self.near_symbols + self.near_symbols.min(self.tag_mask.leading_zeros() / self.bits)
    }

    /// The first symbols, packed.
    #[inline(always)]
    pub(crate) fn first_symbols(self, entry: Entry) -> u64 {
        entry.near
    }

    /// The symbols after the first `skipped`, which all lie in `near`, packed.
    #[inline(always)]
    pub(crate) fn symbols_after(self, entry: Entry, skipped: u32) -> u64 {
        entry.near << (skipped * self.bits)
            | entry.far >> ((self.near_symbols - skipped) * self.bits)
    }
}

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::on_random_texts;
    use crate::tuning::Tuning;

    #[test]
    fn an_entry_gives_back_its_position_left_symbol_and_next_symbols() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, _: &Tuning, _: &Corpus) {
            let format = EntryFormat::new(&view).unwrap();
            for position in 1..view.len - 1 {
                let entry = format.entry(&view, position, 1);
                let tag = format.tag(entry);
                assert_eq!(
                    (format.position(tag), format.left(tag)),
                    (position, view.text[position - 1])
                );
                let later = (1..format.near_symbols)
                    .map(|skipped| (skipped, format.symbols_after(entry, skipped)));
                for (skipped, packed) in later.chain([(0, format.first_symbols(entry))]) {
                    for index in 0..format.near_symbols.min(format.symbols() - skipped) {
                        let symbol = packed << (index * view.bits) >> (64 - view.bits);
                        assert_eq!(
                            symbol,
                            view.text[position + (1 + skipped + index) as usize].to_usize() as u64
                        );
                    }
                }
            }
        }
        on_random_texts!(check);
    }
}
