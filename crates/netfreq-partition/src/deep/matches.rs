//! Remembers long matches between stretches of the text.
//!
//! Where many documents share a long passage, each position of it has a group of its own, and the
//! same pairs of documents meet again in all of those groups.

use netfreq_core::Symbol;
use netfreq_kernel::Kernel;

use crate::view::View;

/// One match is kept for each 2^8 positions.
const SLOT_SPAN_BITS: u32 = 8;
const SLOTS: usize = 1 << 18;

/// The text at `from..to` equals the text `distance` earlier. The distance wraps.
#[derive(Clone, Copy, Default)]
struct Match {
    distance: usize,
    from: usize,
    to: usize,
    /// Whether both then have a boundary.
    both_end: bool,
}

/// One thread's cache. It takes no memory until it is used.
#[derive(Default)]
pub(crate) struct Matches(Vec<Match>);

impl Matches {
    pub(crate) fn peak_bytes(text_len: usize) -> usize {
        Self::slots_for(text_len) * size_of::<Match>()
    }

    fn slots_for(text_len: usize) -> usize {
        SLOTS.min((text_len >> SLOT_SPAN_BITS) + 1)
    }

    fn slot(position: usize) -> usize {
        (position >> SLOT_SPAN_BITS) % SLOTS
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        netfreq_core::prefetch(&self.0, Self::slot(position));
    }

    /// As [`View::common_prefix`], but a boundary that ends both suffixes counts as one more symbol.
    /// It adds the symbols that it had to compare to `compared`.
    #[inline(always)]
    pub(super) fn common_prefix<S: Symbol, K: Kernel>(
        &mut self,
        view: &View<'_, S, K>,
        (a, b): (usize, usize),
        limit: usize,
        compared: &mut usize,
    ) -> usize {
        if self.0.is_empty() {
            self.0.resize(Self::slots_for(view.len), Match::default());
        }
        let (known, distance) = (&mut self.0[Self::slot(a)], a.wrapping_sub(b));
        let mut matching = |from: usize, limit: usize| {
            let len = view.common_prefix(from, from.wrapping_sub(distance), limit);
            *compared += len;
            len
        };
        let gap = known.from.saturating_sub(a);
        let is_near = known.distance == distance && a <= known.to && gap >> SLOT_SPAN_BITS == 0;
        if !is_near || gap > 0 && matching(a, gap) < gap {
            *known = Match { distance, from: a, to: a, both_end: false };
        }
        known.from = known.from.min(a);
        if known.to - a < limit && !known.both_end {
            known.to += matching(known.to, limit - (known.to - a));
            let ends = [known.to, known.to.wrapping_sub(distance)];
            known.both_end = ends.map(|end| view.text[end]) == [S::BOUNDARY; 2];
        }
        limit.min(known.to - a + usize::from(known.both_end))
    }
}
