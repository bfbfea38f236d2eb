//! A sorted sample of the suffixes.

use netfreq_core::Symbol;

use crate::kernel::Kernel;
use crate::parallel;
use crate::view::{View, scramble};

/// One position from each `step` of the text, if it holds a symbol and is `wanted`, sorted by the
/// first `depth` symbols and then by position. The same text always gives the same sample.
pub(crate) fn sorted_sample<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    step: usize,
    depth: usize,
    wanted: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut sample: Vec<usize> = sample(view, step).filter(|&position| wanted(position)).collect();
    parallel::sort_by(&mut sample, &|a, b| {
        view.kernel.vectorize(
            #[inline(always)]
            || view.compare(a, b, depth).then(a.cmp(&b)),
        )
    });
    sample
}

/// As [`sorted_sample`], in text order.
pub(super) fn sample<S: Symbol, K>(
    view: &View<'_, S, K>,
    step: usize,
) -> impl Iterator<Item = usize> {
    // The jitter keeps the sample out of step with periodic text.
    let jittered = move |start: usize| start + (scramble(start as u64) % step as u64) as usize;
    let positions = (0..view.len).step_by(step).map(jittered);
    positions.filter(|&position| position < view.len && view.text[position] != S::BOUNDARY)
}
