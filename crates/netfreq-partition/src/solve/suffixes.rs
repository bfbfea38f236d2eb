//! The suffixes of a bucket, as far as they are sorted.

/// Puts a suffix's position and its left symbol in one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    left_shift: u32,
}

impl Layout {
    pub(super) fn new(symbol_bits: u32) -> Self {
        Self { left_shift: u64::BITS - symbol_bits }
    }

    #[inline(always)]
    pub(super) fn word(self, position: usize, left: usize) -> u64 {
        (left as u64) << self.left_shift | position as u64
    }

    #[inline(always)]
    pub(super) fn position(self, word: u64) -> usize {
        (word & ((1 << self.left_shift) - 1)) as usize
    }

    #[inline(always)]
    pub(super) fn left(self, word: u64) -> usize {
        (word >> self.left_shift) as usize
    }

    /// Whether two suffixes have the same left symbol. A boundary equals nothing.
    #[inline(always)]
    pub(super) fn same_left(self, a: u64, b: u64) -> bool {
        (self.left(a) == self.left(b)) & (self.left(a) != 0)
    }
}

/// The suffixes of a bucket in order, except inside groups that can hold no wanted net occurrence.
#[derive(Debug)]
pub(super) struct Suffixes {
    pub(super) layout: Layout,
    pub(super) words: Vec<u64>,
    /// The common prefix of each suffix and the one before it, with 0 at both ends. Inside an
    /// unsorted group it is the length that the group is known to share.
    pub(super) lcp: Vec<u64>,
}

impl Suffixes {
    #[inline(always)]
    pub(super) fn position(&self, index: usize) -> usize {
        self.layout.position(self.words[index])
    }

    /// The length of the longest repeated prefix of a suffix.
    #[inline(always)]
    pub(super) fn repeated(&self, index: usize) -> usize {
        self.lcp[index].max(self.lcp[index + 1]) as usize
    }
}

/// The first `len` elements, holding any values. The vector only grows, so none is written twice.
#[inline(always)]
pub(super) fn room<T: Copy + Default>(vector: &mut Vec<T>, len: usize) -> &mut [T] {
    if vector.len() < len {
        vector.resize(len, T::default());
    }
    &mut vector[..len]
}

/// Two arrays that the stages of a bucket use in turn.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) records: Vec<u64>,
    pub(super) spare: Vec<u64>,
}
