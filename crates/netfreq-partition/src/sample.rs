//! Samples of the suffixes. The same text always gives the same ones.

use netfreq_core::{Symbol, parallel};
use netfreq_kernel::{Kernel, stage};

use crate::view::View;

/// One position from each `step` of the text, if it holds a symbol, in text order.
pub(crate) fn sample<S: Symbol, K>(
    view: &View<'_, S, K>,
    step: usize,
) -> impl Iterator<Item = usize> {
    // The jitter keeps the sample out of step with periodic text.
    let jittered = move |start: usize| start + (scramble(start as u64) % step as u64) as usize;
    let positions = (0..view.len).step_by(step).map(jittered);
    positions.filter(|&position| position < view.len && view.text[position] != S::BOUNDARY)
}

/// Sorts suffixes by their first `depth` symbols, and then by position.
pub(crate) fn sort_sample<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    sample: &mut [usize],
    depth: usize,
) {
    parallel::sort_by(sample, &|a, b| {
        stage!(view.kernel, || view.compare(a, b, depth).then(a.cmp(&b)))
    });
}

/// Scrambles a counter (the SplitMix64 finaliser). Shard cuts depend on it: it must not change.
#[inline(always)]
pub(crate) fn scramble(counter: u64) -> u64 {
    let mut x = counter.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ x >> 31
}
