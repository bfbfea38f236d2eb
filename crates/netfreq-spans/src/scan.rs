//! Goes through a stripe, and finds for each window its anchor or a recent window that equals it.

use std::hash::{BuildHasher, Hasher};
use std::mem::replace;
use std::ops::Range;

use foldhash::fast::FixedState;
use netfreq_core::{Symbol, Text};
use netfreq_kernel::{Kernel, stage};

use crate::anchor::{Anchor, Rounding};
use crate::minimizers::Minimizers;
use crate::tuning::Tuning;
use crate::view::View;

/// How many windows are remembered for echoes: the first of each anchor.
const RECENT: usize = 1 << 14;

/// The most symbols of such a window that are hashed.
const LONGEST_HASH: usize = 1 << 14;

pub(crate) struct Scanner<'a, S, K> {
    view: View<'a, S, K>,
    tuning: Tuning,
    minimizers: Minimizers,
    /// The high half of a hash, and the start of a window that has it.
    recent: Vec<[u32; 2]>,
}

impl<'a, S: Symbol, K: Kernel> Scanner<'a, S, K> {
    /// The most memory that one takes.
    pub(crate) const SIZE: usize = 1 << 20;

    pub(crate) fn new(view: View<'a, S, K>, tuning: Tuning) -> Self {
        let recent = vec![[0; 2]; tuning.stripe_len.next_power_of_two().min(RECENT)];
        Self { view, tuning, minimizers: Minimizers::new(tuning), recent }
    }

    /// Reports anchors, and echoes with their distances, in text order. An echo repeats windows of
    /// its own stripe. Without echoes, periodic text would have an anchor in every period.
    ///
    /// If it `keeps_last`, an echo equals the windows that much later, and not those before it.
    pub(crate) fn scan(
        &mut self,
        stripe: Range<usize>,
        keeps_last: bool,
        mut on_anchor: impl FnMut(Anchor),
        mut on_echo: impl FnMut(Range<usize>, usize),
    ) {
        self.recent.fill([0; 2]);
        self.minimizers.reset();
        stage!(self.view.kernel, || {
            let (view, Tuning { window, offsets, gram_len, hash_mask, .. }) =
                (self.view, self.tuning);
            let (text, len, recent) = (view.from(stripe.start), stripe.len(), &mut self.recent[..]);
            let rounding = Rounding::new(offsets);
            let hash = |symbols: &[S]| hash_of(symbols) & hash_mask;
            let (mut start, mut unbroken) = (0, 0);
            while start < len {
                if start + window > unbroken {
                    start = start.max(unbroken);
                    unbroken = start + view.unbroken(&text[start..], len + window - start);
                    start = if start + window > unbroken { unbroken + 1 } else { start };
                    continue;
                }
                let own_hash = hash(&text[start..][..window.min(LONGEST_HASH)]);
                let (slot, check) =
                    (own_hash as usize & (recent.len() - 1), (own_hash >> 32) as u32);
                let [earlier_check, earlier] = replace(&mut recent[slot], [check, start as u32]);
                if earlier_check == check && (earlier as usize) < start {
                    let later = (2 * start - earlier as usize).min(text.len() - Text::<S>::PADDING);
                    let other = if keeps_last { later } else { earlier as usize };
                    let (own, other) = (&text[start..], &text[other..]);
                    let common = view.common_prefix(own, other, len + window - 1 - start);
                    if common >= window {
                        let (first, count) = (stripe.start + start, common + 1 - window);
                        on_echo(first..first + count, start - earlier as usize);
                        start += count;
                        continue;
                    }
                }
                let (position, end) = self.minimizers.anchor(view.kernel, text, (start, len));
                let end = end.min(unbroken + 1 - window);
                let key = hash(&text[position..][..gram_len]);
                on_anchor(Anchor::new(
                    key,
                    position,
                    position + 1 - end..=position - start,
                    rounding,
                ));
                start = end;
            }
        });
    }
}

#[inline(always)]
fn hash_of<S: Symbol>(symbols: &[S]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(bytemuck::cast_slice(symbols));
    hasher.finish()
}
