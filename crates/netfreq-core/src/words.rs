//! Splits text at whitespace, 64 bytes at a time.

use std::ops::Range;

const BLOCK: usize = 64;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const TOP_BITS: u64 = 0x80 * EACH_BYTE;

/// Where the words of [`str::split_whitespace`] are, without a branch on each byte.
pub(crate) struct Words<'a> {
    text: &'a str,
    /// Where the block after the current one starts.
    next_block: usize,
    /// A bit for each byte of the block at which a word begins or ends, if it is still to come.
    edges: u64,
    /// The spaces of the block, then those bytes of its last space that reach into the next.
    spaces: u128,
}

impl<'a> Words<'a> {
    #[inline]
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, next_block: 0, edges: 0, spaces: u64::MAX.into() }
    }

    #[inline(always)]
    fn next_edge(&mut self) -> Option<usize> {
        while self.edges == 0 {
            self.load_block()?;
        }
        let edge = self.next_block - BLOCK + self.edges.trailing_zeros() as usize;
        self.edges &= self.edges - 1;
        Some(edge)
    }

    fn load_block(&mut self) -> Option<()> {
        let rest = self.text.as_bytes().get(self.next_block..)?;
        let mut padded = [b' '; BLOCK];
        let block = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let after_space = self.spaces as u64 >> (BLOCK - 1);
        self.spaces = self.spaces >> BLOCK | u128::from(bits_where(block, is_ascii_space));
        if !block.is_ascii() {
            self.add_other_spaces(block);
        }
        self.edges = self.spaces as u64 ^ ((self.spaces as u64) << 1 | after_space);
        self.next_block += BLOCK;
        Some(())
    }

    fn add_other_spaces(&mut self, block: &[u8; BLOCK]) {
        let may_begin_space = |eight| equals(eight, 0xC2) | equals(eight & !(3 * EACH_BYTE), 0xE0);
        let mut candidates = bits_where(block, may_begin_space);
        while candidates != 0 {
            let at = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            let first = self.text[self.next_block + at..].chars().next();
            let len = first.filter(|c| c.is_whitespace()).map_or(0, char::len_utf8);
            self.spaces |= ((1 << len) - 1) << at;
        }
    }
}

impl Iterator for Words<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        Some(self.next_edge()?..self.next_edge()?)
    }
}

/// A bit for each byte. `test` takes eight, and sets the top bit of those that pass.
#[inline(always)]
fn bits_where(block: &[u8; BLOCK], test: impl Fn(u64) -> u64) -> u64 {
    let gather = |top_bits: u64| top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56;
    let eights = block.as_chunks().0.iter().rev();
    eights.fold(0, |bits, &eight| bits << 8 | gather(test(u64::from_le_bytes(eight))))
}

#[inline(always)]
fn equals(eight: u64, byte: u64) -> u64 {
    let differences = eight ^ (byte * EACH_BYTE);
    !(((differences & !TOP_BITS) + !TOP_BITS) | differences) & TOP_BITS
}

#[inline(always)]
fn is_ascii_space(eight: u64) -> u64 {
    let at_least = |byte: u64| (eight & !TOP_BITS) + (0x80 - byte) * EACH_BYTE;
    let is_tab_to_cr = at_least(0x09) & !at_least(0x0E);
    (is_tab_to_cr | (at_least(0x20) & !at_least(0x21))) & !eight & TOP_BITS
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_splits_like_std(text: &str) {
        let words: Vec<&str> = Words::new(text).map(|word| &text[word]).collect();
        assert!(words == Vec::from_iter(text.split_whitespace()), "{text:.200}");
    }

    #[test]
    fn the_words_are_those_of_the_standard_library() {
        assert_splits_like_std(&String::from_iter('\0'..=char::MAX));
        let letters: Vec<char> =
            "ab\0 \n\u{B}\u{85}\u{A0}¡\u{1680}\u{2003}\u{3000}。".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let used = rng.usize(1..=letters.len());
            let text: String = (0..rng.usize(..140)).map(|_| letters[rng.usize(..used)]).collect();
            assert_splits_like_std(&text);
        }
    }
}
