//! Finds the places at which a text is cut into phrases.

use std::ops::Range;

use netfreq_core::{Error, Symbol};
use netfreq_kernel::{BLOCK, Chosen, Kernel, stage, with_kernel};

/// The usual and the greatest length of a trigger.
pub(crate) const MAX_WINDOW: usize = 16;

/// The positions that are hashed together. Their hashes stay in the first-level cache.
const TILE: usize = 2048;

/// One odd number for each doubling of the hashed length.
const MULTIPLIERS: [u16; 4] = [0x9E37, 0x6C8B, 0xC2B3, 0x27D5];

/// The rule that says which strings are triggers. It changes the work, but never the result.
#[derive(Clone, Copy, Debug)]
pub struct Triggers {
    /// The length of a trigger: a power of two.
    pub(crate) window: usize,
    /// A window can be a trigger if its hash is under this.
    threshold: u16,
    seed: u16,
    kernel: Chosen,
}

impl Triggers {
    /// Triggers of 16 symbols, of which random text has one in every `spacing` positions.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if `NETFREQ_KERNEL` names no kernel of this processor.
    pub fn new(spacing: usize) -> Result<Self, Error> {
        let threshold = (usize::from(u16::MAX) / spacing.max(1)) as u16;
        Ok(Self { window: MAX_WINDOW, threshold, seed: 0x5BD1, kernel: Chosen::current()? })
    }

    /// The triggers for a text of `len` symbols. Longer phrases make the parse shorter, but each
    /// difference between copies then adds more to the dictionary. The spacings are measured.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn for_text(len: usize) -> Result<Self, Error> {
        Self::new((len.isqrt() / 300).clamp(32, 96))
    }

    /// For tests: short and frequent triggers, and any kernel, as `seed` chooses them.
    pub fn shrunk(seed: u64) -> Self {
        let kernels = Vec::from_iter(Chosen::available());
        let choice = |options: usize, place: u32| (seed >> place) as usize % options;
        Self {
            window: [1, 2, 2, 4, 4, 8, 16][choice(7, 0)],
            threshold: [u16::MAX, 40_000, 30_000, 20_000, 8000, 0][choice(6, 2)],
            seed: (seed.wrapping_mul(0x9E37_79B9) >> 16) as u16,
            kernel: kernels[choice(kernels.len(), 1)],
        }
    }

    /// Appends the cuts among some positions of `text`, which must go on for a window less one symbol.
    pub(crate) fn find_cuts<S: Symbol>(
        self,
        text: &[S],
        positions: Range<usize>,
        cuts: &mut Vec<usize>,
    ) {
        with_kernel!(self.kernel, |kernel| self.find_cuts_with(kernel, text, positions, cuts))
    }

    fn find_cuts_with<S: Symbol, K: Kernel>(
        self,
        kernel: K,
        text: &[S],
        positions: Range<usize>,
        cuts: &mut Vec<usize>,
    ) {
        let (mut buffers, mut flags) = ([[0; TILE + MAX_WINDOW]; 2], [0; TILE]);
        stage!(kernel, || {
            let half = self.window / 2;
            for start in positions.clone().step_by(TILE) {
                let len = TILE.min(positions.end - start);
                let symbols = &text[start..start + len + self.window - 1];
                let halves = hash_all(symbols, half, &mut buffers);
                self.flag_candidates(symbols, halves, &mut flags[..len]);
                flags[len..].fill(0);
                for (block, first) in flags.chunks(BLOCK).zip((0..len).step_by(BLOCK)) {
                    let mut mask = kernel.mask(kernel.load(block));
                    while mask != 0 {
                        let at = first + mask.trailing_zeros() as usize;
                        mask &= mask - 1;
                        // With a constant length, each test is one vector comparison.
                        let is_cut = match self.window {
                            MAX_WINDOW => is_cut(&symbols[at..], &halves[at..], MAX_WINDOW),
                            window => is_cut(&symbols[at..], &halves[at..], window),
                        };
                        if is_cut {
                            cuts.push(start + at);
                        }
                    }
                }
            }
        });
    }

    /// Sets the flag of each boundary, and of each window whose hash is low.
    #[inline(always)]
    fn flag_candidates<S: Symbol>(self, symbols: &[S], halves: &[u16], flags: &mut [u8]) {
        let Self { window, threshold, seed, .. } = self;
        let pairs = halves.iter().zip(&halves[window / 2..]);
        for ((flag, &symbol), (&left, &right)) in flags.iter_mut().zip(symbols).zip(pairs) {
            let hash = left.wrapping_mul(MULTIPLIERS[3]).wrapping_add(right).wrapping_add(seed);
            *flag = if (hash < threshold) | (symbol == S::BOUNDARY) { 0xFF } else { 0 };
        }
    }
}

/// The hash of each string of `len` symbols, which is a power of two, or 0 for single symbols too.
/// Each pass joins two hashes into one for twice the length. Unlike a rolling hash, that vectorises.
#[inline(always)]
fn hash_all<'a, S: Symbol, const N: usize>(
    symbols: &[S],
    len: usize,
    [first, second]: &'a mut [[u16; N]; 2],
) -> &'a [u16] {
    let (mut hashes, mut spare) = (&mut first[..symbols.len()], &mut second[..symbols.len()]);
    for (hash, symbol) in hashes.iter_mut().zip(symbols) {
        let code = symbol.to_usize() as u32;
        *hash = ((code ^ code >> 16) as u16).wrapping_mul(0x85EB);
    }
    for (distance, multiplier) in [1, 2, 4].into_iter().zip(MULTIPLIERS) {
        if distance < len {
            let pairs = hashes.iter().zip(&hashes[distance..]);
            for (joined, (left, &right)) in spare.iter_mut().zip(pairs) {
                *joined = left.wrapping_mul(multiplier).wrapping_add(right);
            }
            std::mem::swap(&mut hashes, &mut spare);
        }
    }
    hashes
}

/// Whether the flagged position at the start of `symbols` is a cut. A window with a boundary is no
/// trigger. Nor is one whose first half comes again in it, as a run would be cut at every period.
#[inline(always)]
fn is_cut<S: Symbol>(symbols: &[S], halves: &[u16], window: usize) -> bool {
    let has_boundary = symbols[..window].iter().fold(false, |any, &s| any | (s == S::BOUNDARY));
    let repeats = halves[1..=window / 2].iter().fold(false, |any, &half| any | (half == halves[0]));
    (symbols[0] == S::BOUNDARY) | !(has_boundary | repeats)
}
