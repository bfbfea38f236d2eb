//! A vector test that the suffixes of a round pass, and few others.

use std::ops::Range;

use netfreq_core::{Symbol, prefetch};
use netfreq_kernel::{BLOCK, Kernel, list_bits, stage};

use crate::plan::Plan;
use crate::view::View;

/// Positions that take each step of a scatter together, so that their cache misses overlap.
pub(super) const STRIDE: usize = 8192;

/// The most symbols of a bound.
const LONGEST: usize = 96;

/// The symbols of a bound that every suffix is compared with. The rest are for those that tie.
const FRONT: usize = 3;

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

    /// Lists those of a stride of `positions` that pass, as offsets from the first, and returns their number.
    /// `offsets` has room for a block more than all.
    pub(super) fn sift<K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        positions: Range<usize>,
        offsets: &mut [u16],
    ) -> usize {
        let (kernel, text) = (view.kernel, &view.text[positions.start..]);
        let masks = &mut [u64::MAX; STRIDE / BLOCK][..positions.len().div_ceil(BLOCK)];
        self.lower.apply(kernel, text, masks);
        self.upper.apply(kernel, text, masks);
        stage!(kernel, || {
            let mut len = 0;
            for (&mask, offset) in masks.iter().zip((0..).step_by(BLOCK)) {
                len += list_bits(mask, offset, &mut offsets[len..]);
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
        let mut symbols: Vec<S> = symbols.take(LONGEST).collect();
        let excludes_nothing = S::from_usize(if IS_UPPER { S::MAX_CODE } else { 0 });
        symbols.resize(symbols.len().max(FRONT), excludes_nothing);
        let inside = |symbol: &S| match IS_UPPER {
            true => S::from_usize(symbol.to_usize().saturating_sub(1)),
            false => S::from_usize(S::MAX_CODE.min(symbol.to_usize().saturating_add(1))),
        };
        Self { inside: symbols.iter().map(inside).collect(), symbols }
    }

    /// Clears the bits of the suffixes past the bound, but for those at the very end of the text.
    fn apply<K: Kernel>(&self, k: K, text: &[S], masks: &mut [u64]) {
        stage!(k, || {
            let (front, rest) = self.inside.split_first_chunk::<FRONT>().expect("it is padded");
            let (front, exact) =
                (*front, *self.symbols.first_chunk::<FRONT>().expect("it is padded"));
            for (mask, symbols) in
                masks.iter_mut().zip(text.windows(BLOCK + LONGEST).step_by(BLOCK))
            {
                let mut admitted_mask = 0;
                for start in (0..BLOCK).step_by(View::<S, K>::BLOCK_LEN) {
                    let (symbols, mut admitted) = (&symbols[start..], k.splat(u8::MAX));
                    prefetch(symbols, STRIDE);
                    if !rest.is_empty() && any_begins_with(k, symbols, exact) {
                        for (place, &inside) in rest.iter().enumerate().rev() {
                            admitted =
                                Self::prepend(k, &symbols[FRONT + place..], inside, admitted);
                        }
                    }
                    for place in (0..FRONT).rev() {
                        admitted = Self::prepend(k, &symbols[place..], front[place], admitted);
                    }
                    admitted_mask |= bit_for_each::<S>(k.mask(admitted)) << start;
                }
                *mask &= admitted_mask;
            }
        });
    }

    #[inline(always)]
    fn prepend<K: Kernel>(k: K, symbols: &[S], inside: S, rest_admitted: K::Block) -> K::Block {
        let inside = k.splat(inside);
        if IS_UPPER {
            k.at_least::<S>(k.sub::<S>(inside, rest_admitted), k.load(symbols))
        } else {
            let leeway = k.sub::<S>(k.splat(0u8), rest_admitted);
            k.at_least::<S>(k.load(symbols), k.sub::<S>(inside, leeway))
        }
    }
}

#[inline(always)]
fn any_begins_with<S: Symbol, K: Kernel>(k: K, symbols: &[S], front: [S; FRONT]) -> bool {
    let mut begins = k.splat(u8::MAX);
    for place in 0..FRONT {
        begins = k.and(begins, k.equal::<S>(k.load(&symbols[place..]), k.splat(front[place])));
    }
    k.mask(begins) != 0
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

#[cfg(test)]
mod tests {
    use netfreq_core::Corpus;

    use super::*;
    use crate::testing::on_random_texts;
    use crate::tuning::Tuning;

    #[test]
    fn the_suffixes_between_the_bounds_pass_and_no_others() {
        fn check<S: Symbol, K: Kernel>(view: View<'_, S, K>, _: &Tuning, _: &Corpus) {
            let mut rng = fastrand::Rng::with_seed(view.len as u64);
            let mut string = || &view.text[rng.usize(..view.len)..][..rng.usize(..9)];
            let (lower, upper) = (string(), string());
            let sieve = Sieve {
                lower: Bound::new(lower.iter().copied()),
                upper: Bound::new(upper.iter().copied()),
            };
            let mut offsets = [0; STRIDE + BLOCK];
            let len = sieve.sift(&view, 0..view.len.min(STRIDE), &mut offsets);
            // A bound at the end of the symbols' range cannot be exact, nor can the end of the text.
            let is_exact = !upper.contains(&S::BOUNDARY)
                && view.text.iter().all(|symbol| symbol.to_usize() < S::MAX_CODE);
            for position in 0..view.len.min(STRIDE) {
                let rest = &view.text[position..];
                let is_between = rest >= lower && &rest[..upper.len()] <= upper;
                let passes = offsets[..len].contains(&(position as u16));
                assert!(
                    passes == is_between || passes && (!is_exact || position + LONGEST >= view.len)
                );
            }
        }
        on_random_texts!(check);
    }
}
