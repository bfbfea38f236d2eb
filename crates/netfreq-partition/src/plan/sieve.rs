//! A vector test that the suffixes of a round pass, and few others.

use std::ops::Range;

use netfreq_core::Symbol;

use super::Plan;
use crate::kernel::{Kernel, window};
use crate::view::View;

/// The most symbols of a bound.
const LONGEST: usize = 96;

/// So many symbols are compared without a test for an early end, which would be hard to predict.
const ALWAYS_COMPARED: usize = 3;

/// Passes the suffixes that begin with neither less than `lower` nor more than `upper`.
pub(super) struct Sieve<S> {
    lower: Vec<S>,
    upper: Vec<S>,
}

impl<S: Symbol> Sieve<S> {
    pub(super) fn new<K: Kernel>(plan: &Plan<'_, S, K>, buckets: &Range<usize>) -> Self {
        let bound = |bucket: usize, side: usize| -> Vec<S> {
            let bucket = &plan.buckets[bucket];
            match bucket.class.map(|class| &plan.trie.classes[class as usize]) {
                // Under a node of depth 0, the edges reach past the gram.
                Some(class) if !class.prefix.is_empty() => {
                    let prefix = plan.view.text[class.prefix.clone()].iter().copied();
                    prefix.chain([class.next[side]]).take(LONGEST).collect()
                }
                _ => plan.grams.bounds(bucket.gram).map(|bounds| bounds[side]).collect(),
            }
        };
        Self { lower: bound(buckets.start, 0), upper: bound(buckets.end - 1, 1) }
    }

    /// Which of the 64 positions from `start` pass. At the end of the text, all do.
    #[inline(always)]
    pub(super) fn passes<K: Kernel>(&self, view: &View<'_, S, K>, start: usize) -> u64 {
        let Some(symbols) = view.text.get(start..start + 64 + LONGEST) else { return u64::MAX };
        let (is_below, _) = compare(view.kernel, symbols, &self.lower);
        let (is_less, is_tied) = compare(view.kernel, symbols, &self.upper);
        !is_below & (is_less | is_tied)
    }
}

/// Which of 64 suffixes are less than `bound`, and which begin with it.
#[inline(always)]
fn compare<S: Symbol>(kernel: impl Kernel, symbols: &[S], bound: &[S]) -> (u64, u64) {
    let (mut is_less, mut is_tied) = (0, u64::MAX);
    for (offset, &symbol) in bound.iter().enumerate() {
        if offset >= ALWAYS_COMPARED && is_tied == 0 {
            break;
        }
        let (less, equal) = kernel.compare(window(symbols, offset), &[symbol; 64]);
        (is_less, is_tied) = (is_less | is_tied & less, is_tied & equal);
    }
    (is_less, is_tied)
}
