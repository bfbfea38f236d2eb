//! A vector test that the suffixes of a round pass, and few others.

use std::ops::Range;

use netfreq_core::{Symbol, prefetch};
use netfreq_kernel::{BLOCK, Kernel, list_bits, stage};

use crate::plan::Plan;
use crate::view::View;

/// The most symbols of a bound.
const LONGEST: usize = 96;

/// The symbols of a bound that every suffix is compared with. The rest are for those that tie.
const HEAD: usize = 5;

/// How many positions ahead the text is prefetched. Between strides, the processor stops doing so.
const AHEAD: usize = 2048;

/// Passes the suffixes that begin with neither less than `lower` nor more than `upper`.
pub(super) struct Sieve<S> {
    lower: Bound<S, false>,
    upper: Bound<S, true>,
}

impl<S: Symbol> Sieve<S> {
    pub(super) fn new<K: Kernel>(plan: &Plan<'_, S, K>, buckets: &Range<usize>) -> Self {
        let (mut first, mut last) = (plan.bounds(buckets.start), plan.bounds(buckets.end - 1));
        first.truncate(plan.telling_apart(buckets.start));
        last.truncate(plan.telling_apart(buckets.end));
        Self {
            lower: Bound::new(first.into_iter().map(|[least, _]| least)),
            upper: Bound::new(last.into_iter().map(|[_, greatest]| greatest)),
        }
    }

    /// Lists the `positions` that pass, as offsets from the first, and returns their number.
    /// `offsets` has room for a block more than all.
    pub(super) fn sift<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        positions: Range<usize>,
        offsets: &mut [u16],
    ) -> usize {
        let (kernel, text) = (view.kernel, &view.text[positions.start..]);
        stage!(kernel, || {
            let (lower, upper, text) = (&self.lower, &self.upper, text);
            let mut len = 0;
            for offset in (0..positions.len()).step_by(BLOCK) {
                // At the end of the text, all pass.
                let mut mask = u64::MAX;
                if let Some(symbols) = text[offset..].first_chunk::<{ BLOCK + LONGEST }>() {
                    mask = 0;
                    for start in (0..BLOCK).step_by(View::<S, K>::BLOCK_LEN) {
                        prefetch(symbols, start + AHEAD);
                        let symbols = &symbols[start..];
                        let passes = kernel
                            .and(lower.admits(kernel, symbols), upper.admits(kernel, symbols));
                        mask |= bit_for_each::<S>(kernel.mask(passes)) << start;
                    }
                }
                len += list_bits(mask, offset as u16, &mut offsets[len..]);
            }
            // The last block may reach past the positions.
            offsets[..len].partition_point(|&offset| usize::from(offset) < positions.len())
        })
    }
}

/// A string that suffixes must not begin with more than, if it `IS_UPPER`, or else less than.
///
/// They are compared from the last symbol to the first, as in a subtraction with borrowing: a
/// symbol must be past the bound's by one, unless the rest of the suffix is admitted.
struct Bound<S, const IS_UPPER: bool> {
    symbols: Vec<S>,
    /// For each symbol, the nearest one inside the bound, so far as there is one.
    inside: Vec<S>,
}

impl<S: Symbol, const IS_UPPER: bool> Bound<S, IS_UPPER> {
    fn new(symbols: impl Iterator<Item = S>) -> Self {
        let symbols: Vec<S> = symbols.take(LONGEST).collect();
        let inside = |symbol: &S| match IS_UPPER {
            true => S::from_usize(symbol.to_usize().saturating_sub(1)),
            false => S::from_usize(S::MAX_CODE.min(symbol.to_usize().saturating_add(1))),
        };
        Self { inside: symbols.iter().map(inside).collect(), symbols }
    }

    /// Flags for the block of suffixes from the start of `symbols`.
    #[inline(always)]
    fn admits<K: Kernel>(&self, k: K, symbols: &[S]) -> K::Block {
        let (mut admitted, mut inside) =
            (k.splat(u8::MAX), &self.inside[..self.inside.len().min(LONGEST)]);
        if let Some(head) = self.symbols.first_chunk::<HEAD>().filter(|_| inside.len() > HEAD) {
            let mut is_tied = admitted;
            for (place, &symbol) in head.iter().enumerate() {
                is_tied = k.and(is_tied, k.equal::<S>(k.load(&symbols[place..]), k.splat(symbol)));
            }
            if k.mask(is_tied) == 0 {
                inside = &inside[..HEAD];
            }
        }
        for (place, &inside) in inside.iter().enumerate().rev() {
            admitted = Self::prepend(k, &symbols[place..], k.splat(inside), admitted);
        }
        admitted
    }

    #[inline(always)]
    fn prepend<K: Kernel>(
        k: K,
        symbols: &[S],
        inside: K::Block,
        rest_admitted: K::Block,
    ) -> K::Block {
        if IS_UPPER {
            k.at_least::<S>(k.sub::<S>(inside, rest_admitted), k.load(symbols))
        } else {
            let leeway = k.sub::<S>(k.splat(0u8), rest_admitted);
            k.at_least::<S>(k.load(symbols), k.sub::<S>(inside, leeway))
        }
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
