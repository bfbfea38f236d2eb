//! What every instruction set provides, and what is built from that alone.

use netfreq_core::Symbol;

use crate::features::Features;
use crate::records::Records;

/// The bytes in a block.
pub const BLOCK: usize = 64;

pub trait Sealed {}

/// An instruction set. A value proves that the processor has it.
///
/// The methods are only fast when they are inlined into a [`stage!`](crate::stage).
pub trait Kernel: Sealed + Copy + Send + Sync + 'static {
    #[doc(hidden)]
    const FEATURES: Features;

    /// Runs `body` through the one of the other functions that has this kernel's instructions.
    #[doc(hidden)]
    #[inline(always)]
    fn run_with_features<R, F: FnOnce() -> R>(
        self,
        body: F,
        baseline: impl FnOnce(F) -> R,
        #[cfg(target_arch = "x86_64")] (avx2, avx512): (impl FnOnce(F) -> R, impl FnOnce(F) -> R),
    ) -> R {
        // Unlike a `match`, a constant condition keeps the compiler from building `body` three times.
        #[cfg(target_arch = "x86_64")]
        if const { matches!(Self::FEATURES, Features::Avx2) } {
            return avx2(body);
        } else if const { matches!(Self::FEATURES, Features::Avx512) } {
            return avx512(body);
        }
        baseline(body)
    }

    /// [`BLOCK`] bytes, which hold symbols of any one width.
    type Block: Copy;

    /// The first block of `symbols`.
    ///
    /// # Panics
    /// If there is less than a block.
    #[inline(always)]
    fn load<S: Symbol>(self, symbols: &[S]) -> Self::Block {
        let bytes: &[u8] = bytemuck::cast_slice(&symbols[..BLOCK / size_of::<S>()]);
        self.block_of(*bytes.first_chunk().expect("it was cut to a block"))
    }

    /// The block that has these bytes.
    fn block_of(self, bytes: [u8; BLOCK]) -> Self::Block;

    /// The bytes of a block.
    fn bytes_of(self, block: Self::Block) -> [u8; BLOCK];

    /// A block full of `symbol`.
    fn splat<S: Symbol>(self, symbol: S) -> Self::Block;

    /// Flags where the symbols are equal.
    fn equal<S: Symbol>(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// The greater symbols.
    fn max<S: Symbol>(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// Flags where the symbol of `a` is at least that of `b`.
    #[inline(always)]
    fn at_least<S: Symbol>(self, a: Self::Block, b: Self::Block) -> Self::Block {
        self.equal::<S>(self.max::<S>(a, b), a)
    }

    /// `a & b`.
    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// `a | b`.
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// `a & !b`.
    fn and_not(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// `a - b` for each symbol, wrapping. A flag that is set counts as -1.
    fn sub<S: Symbol>(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// Bit `i` tells whether byte `i` of `flags` is set.
    fn mask(self, flags: Self::Block) -> u64;

    /// How many symbols from the start are equal and no boundary, up to a whole block.
    ///
    /// # Panics
    /// If either slice has less than a block.
    #[inline(always)]
    fn matching<S: Symbol>(self, a: &[S], b: &[S]) -> usize {
        let (a, b) = (self.load(a), self.load(b));
        let boundaries = self.equal::<S>(a, self.splat(S::BOUNDARY));
        let matches = self.mask(self.and_not(self.equal::<S>(a, b), boundaries));
        matches.trailing_ones() as usize / size_of::<S>()
    }

    /// As [`matching`](Self::matching) for half a block, which reads fewer cache lines.
    #[inline(always)]
    fn matching_half<S: Symbol>(self, a: &[S], b: &[S]) -> usize {
        let [mut x, mut y] = [[0u64; BLOCK / 8]; 2];
        for (half, symbols) in [(&mut x, a), (&mut y, b)] {
            let symbols = &symbols[..BLOCK / 2 / size_of::<S>()];
            bytemuck::cast_slice_mut(&mut half[..BLOCK / 16]).copy_from_slice(symbols);
        }
        self.matching::<S>(bytemuck::cast_slice(&x), bytemuck::cast_slice(&y))
    }

    /// Puts each eight numbers of `bits` bits side by side in the low bits of a word, the first on top.
    #[inline(always)]
    fn squeeze<const N: usize>(self, eights: [[u8; 8]; N], bits: u32) -> [u64; N] {
        squeeze_by_halves(eights, bits)
    }

    /// Appends `table[byte]` for each byte of `ascii`, and tells whether none of them is 0.
    /// `None`, with nothing appended, if it is not ASCII.
    #[inline(always)]
    fn translate(self, ascii: &[u8], table: &[u8; 128], codes: &mut Vec<u8>) -> Option<bool> {
        translate_bytewise(ascii, table, codes)
    }

    /// Sorts consecutive groups of `records.unsorted`, each of which ends at one of `ends`, into the
    /// same places of `records.sorted`. Records that differ only in their low `number_bits` may
    /// come in any order. One of more than [`Records::BITS`] bits spoils the result.
    ///
    /// # Panics
    /// Perhaps, unless the ends rise and [`Records::reserve`] has made room up to the last.
    fn sort(self, records: &mut Records, ends: &[u32], number_bits: u32);
}

#[inline(always)]
pub(crate) fn squeeze_by_halves<const N: usize>(eights: [[u8; 8]; N], bits: u32) -> [u64; N] {
    let join = |word: u64, low: u64, gap: u32| word & low | (word & !low) >> gap;
    let mut words = [0; N];
    for (word, bytes) in words.iter_mut().zip(eights) {
        let pairs = join(u64::from_be_bytes(bytes), 0x00FF_00FF_00FF_00FF, 8 - bits);
        let fours = join(pairs, 0x0000_FFFF_0000_FFFF, 2 * (8 - bits));
        *word = join(fours, 0x0000_0000_FFFF_FFFF, 4 * (8 - bits));
    }
    words
}

#[inline(always)]
pub(crate) fn translate_bytewise(
    ascii: &[u8],
    table: &[u8; 128],
    codes: &mut Vec<u8>,
) -> Option<bool> {
    ascii.is_ascii().then(|| {
        let start = codes.len();
        codes.extend(ascii.iter().map(|&byte| table[usize::from(byte & 0x7F)]));
        codes[start..].iter().fold(true, |all, &code| all & (code != 0))
    })
}
