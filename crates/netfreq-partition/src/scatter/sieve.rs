//! A vector test that the suffixes of a round pass, and few others.

use std::ops::Range;

use netfreq_core::Symbol;
use netfreq_kernel::{BLOCK, Kernel, list_bits, stage};

use crate::plan::Plan;
use crate::view::View;

/// The most symbols of a bound.
const LONGEST: usize = 96;

/// So many symbols are compared without a test for an early end, which would be hard to predict.
const ALWAYS_COMPARED: usize = 3;

/// Passes the suffixes that begin with neither less than the lower nor more than the upper bound.
pub(super) struct Sieve<S> {
    /// The symbols of both bounds. The shorter goes on with symbols that exclude nothing.
    bounds: Vec<[S; 2]>,
}

impl<S: Symbol> Sieve<S> {
    pub(super) fn new<K: Kernel>(plan: &Plan<'_, S, K>, buckets: &Range<usize>) -> Self {
        let (first, last) = (plan.bounds(buckets.start), plan.bounds(buckets.end - 1));
        let open = [S::BOUNDARY, S::from_usize(S::MAX_CODE)];
        let at =
            |place| [first.get(place).unwrap_or(&open)[0], last.get(place).unwrap_or(&open)[1]];
        let len = first.len().max(last.len()).clamp(ALWAYS_COMPARED, LONGEST);
        Self { bounds: (0..len).map(at).collect() }
    }

    /// Lists the `positions` that pass, as offsets from the first, and returns their number.
    /// `offsets` has room for a block more than all.
    pub(super) fn sift<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        positions: Range<usize>,
        offsets: &mut [u16],
    ) -> usize {
        let (kernel, text, bounds) = (view.kernel, &view.text[positions.start..], &self.bounds[..]);
        stage!(kernel, || {
            let mut len = 0;
            for offset in (0..positions.len()).step_by(BLOCK) {
                let mask = match text.get(offset..offset + BLOCK + LONGEST) {
                    Some(symbols) => passes(kernel, symbols, bounds),
                    None => u64::MAX,
                };
                len += list_bits(mask, offset as u16, &mut offsets[len..]);
            }
            // The last block may reach past the positions.
            offsets[..len].partition_point(|&offset| usize::from(offset) < positions.len())
        })
    }
}

/// Which of the first 64 suffixes of `symbols` pass.
#[inline(always)]
fn passes<S: Symbol, K: Kernel>(kernel: K, symbols: &[S], bounds: &[[S; 2]]) -> u64 {
    let (block_len, mut mask) = (View::<S, K>::BLOCK_LEN, 0);
    for start in (0..BLOCK).step_by(block_len) {
        let mut comparison = Comparison::new(kernel);
        for place in 0..ALWAYS_COMPARED {
            comparison.add(&symbols[start + place..], bounds[place]);
        }
        for place in ALWAYS_COMPARED..bounds.len() {
            if kernel.mask(kernel.or(comparison.tied[0], comparison.tied[1])) == 0 {
                break;
            }
            comparison.add(&symbols[start + place..], bounds[place]);
        }
        mask |= bit_for_each::<S>(!kernel.mask(comparison.fails)) << start;
    }
    mask
}

/// How a block of suffixes compares with the bounds so far, as flags.
struct Comparison<K: Kernel> {
    kernel: K,
    /// It begins with the lower bound, and with the upper.
    tied: [K::Block; 2],
    fails: K::Block,
}

impl<K: Kernel> Comparison<K> {
    #[inline(always)]
    fn new(kernel: K) -> Self {
        Self { kernel, tied: [kernel.splat(u8::MAX); 2], fails: kernel.splat(0u8) }
    }

    #[inline(always)]
    fn add<S: Symbol>(&mut self, symbols: &[S], [lower, upper]: [S; 2]) {
        let (k, [at_lower, at_upper]) = (self.kernel, self.tied);
        let (own, lower, upper) = (k.load(symbols), k.splat(lower), k.splat(upper));
        let below = k.and_not(at_lower, k.at_least::<S>(own, lower));
        let above = k.and_not(at_upper, k.at_least::<S>(upper, own));
        self.fails = k.or(self.fails, k.or(below, above));
        self.tied =
            [k.and(at_lower, k.equal::<S>(own, lower)), k.and(at_upper, k.equal::<S>(own, upper))];
    }
}

/// From a bit for each byte of a block to one for each symbol.
#[inline(always)]
fn bit_for_each<S>(mut mask: u64) -> u64 {
    for _ in 0..size_of::<S>().ilog2() {
        mask &= 0x5555_5555_5555_5555;
        mask = (mask | mask >> 1) & 0x3333_3333_3333_3333;
        mask = (mask | mask >> 2) & 0x0F0F_0F0F_0F0F_0F0F;
        mask = (mask | mask >> 4) & 0x00FF_00FF_00FF_00FF;
        mask = (mask | mask >> 8) & 0x0000_FFFF_0000_FFFF;
        mask = (mask | mask >> 16) & 0x0000_0000_FFFF_FFFF;
    }
    mask
}
