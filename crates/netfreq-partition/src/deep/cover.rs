//! Common prefixes in bounded time, from a difference-cover sample of the suffixes.
//!
//! The sample is the positions whose remainder by a period is one of a few *marks*, chosen so that
//! any two positions both reach a sampled one after the same number of steps, less than the period
//! (Burkhardt and Kärkkäinen, CPM 2003). From there on, whole periods are compared by a
//! range-minimum query over the sorted sample.

use std::iter::repeat_n;

use netfreq_augment::lcp_array;
use netfreq_core::{Error, Pages, Position, Symbol, prefetch};
use netfreq_crl::RangeMin;
use netfreq_kernel::{Kernel, stage};
use netfreq_sa::sort_suffixes;
use rayon::prelude::*;

use super::names::name_periods;
use super::pair::Pair;
use crate::view::View;

/// The most that building takes for each sampled position.
const BYTES_PER_SAMPLE: usize = 22;

/// Queries whose cache misses overlap.
const STRIDE: usize = 32;

pub(super) struct Cover {
    /// A power of two.
    period: usize,
    marks: usize,
    /// For each difference, a mark that is that far before another.
    anchors: Vec<u32>,
    /// For each remainder that is a mark, which one it is.
    mark_numbers: Vec<u32>,
    /// The rank of each sampled position, in text order.
    ranks: Pages<u32>,
    /// For each rank, the whole periods that its suffix shares with the one before.
    shared_periods: RangeMin<u32, Pages<u32>>,
}

/// About `sqrt(1.5 * period)` marks, from the ruler of Colbourn and Ling (2000).
fn marks_for(period: usize) -> Vec<usize> {
    let r = (0..period).find(|r| 24 * r * r + 36 * r + 13 >= period).unwrap_or(0);
    let steps = [
        (0, 1),
        (1, r),
        (r + 1, 1),
        (2 * r + 1, r),
        (4 * r + 3, 2 * r + 1),
        (2 * r + 2, r + 1),
        (1, r),
    ];
    let steps = steps.into_iter().flat_map(|(step, times)| repeat_n(step, times));
    let advance = |mark: &mut usize, step| {
        *mark += step;
        Some(*mark % period)
    };
    let mut marks: Vec<usize> = steps.scan(0, advance).collect();
    marks.sort_unstable();
    marks.dedup();
    marks
}

/// The period that a cover will have if it is ever built, and the most that building then takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CoverSize {
    pub(super) period: usize,
    pub(crate) peak_bytes: usize,
}

impl CoverSize {
    /// The shortest period from `least` that fits in `bytes`, or else the one that takes the fewest.
    pub(crate) fn within(text_len: usize, least: usize, bytes: usize) -> Self {
        let bytes = bytes.min(u32::MAX_LEN.saturating_mul(BYTES_PER_SAMPLE));
        let of = |period: usize| {
            let samples = (text_len / period + 1) * marks_for(period).len();
            Self { period, peak_bytes: samples * BYTES_PER_SAMPLE + 8 * period }
        };
        let mut size = of(least);
        while size.peak_bytes > bytes && 8 * size.period < size.peak_bytes / 2 {
            size = of(2 * size.period);
        }
        size
    }
}

impl Cover {
    pub(super) fn new<S: Symbol, K: Kernel>(
        view: &View<'_, S, K>,
        period: usize,
    ) -> Result<Self, Error> {
        let marks = marks_for(period);
        Self::from_names(name_periods(view, period, &marks)?, period, &marks)
    }

    fn from_names(
        in_text_order: Pages<u32>,
        period: usize,
        marks: &[usize],
    ) -> Result<Self, Error> {
        let (mut anchors, mut mark_numbers) = (vec![0; period], vec![0; period]);
        for (&mark, number) in marks.iter().zip(0..) {
            mark_numbers[mark] = number;
            marks.iter().for_each(|other| anchors[(other + period - mark) % period] = mark as u32);
        }

        // One mark after another, so that consecutive names are of consecutive periods.
        let periods = in_text_order.len() / marks.len();
        let mut names = Pages::<u32>::zeroed(in_text_order.len())?;
        names.par_chunks_mut(periods).enumerate().for_each(|(mark, names)| {
            names
                .iter_mut()
                .enumerate()
                .for_each(|(index, name)| *name = in_text_order[index * marks.len() + mark]);
        });
        drop(in_text_order);
        let suffixes = sort_suffixes::<u32, u32>(&names)?;
        let shared_periods = RangeMin::new(lcp_array(&names, &suffixes)?);

        let (mut ranks, periods) = (names, periods as u32);
        for (&suffix, rank) in suffixes.iter().zip(0..) {
            ranks[(suffix % periods) as usize * marks.len() + (suffix / periods) as usize] = rank;
        }
        Ok(Self { period, marks: marks.len(), anchors, mark_numbers, ranks, shared_periods })
    }

    /// The steps after which both positions are sampled.
    #[inline(always)]
    fn lead(&self, a: usize, b: usize) -> usize {
        let anchor = self.anchors[b.wrapping_sub(a) & (self.period - 1)];
        (anchor as usize).wrapping_sub(a) & (self.period - 1)
    }

    #[inline(always)]
    fn sample_index(&self, position: usize) -> usize {
        let mark = self.mark_numbers[position & (self.period - 1)];
        (position >> self.period.trailing_zeros()) * self.marks + mark as usize
    }

    /// Gives each pair its common prefix, up to `limit`.
    pub(super) fn extend_all<S: Symbol, K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        pairs: &mut [Pair],
        limit: usize,
    ) {
        stage!(view.kernel, || {
            for pairs in pairs.chunks_mut(STRIDE) {
                for Pair { own, pivot, .. } in &*pairs {
                    let lead = self.lead(*own, *pivot);
                    view.prefetch(*own, lead);
                    prefetch(&self.ranks, self.sample_index(own + lead));
                }
                for pair in &mut *pairs {
                    pair.common = self.up_to_last_period(view, pair.own, pair.pivot);
                    view.prefetch(pair.own + pair.common, self.period / 2);
                }
                for Pair { own, pivot, common, .. } in pairs {
                    let rest = view.common_prefix(*own + *common, *pivot + *common, self.period);
                    *common = limit.min(*common + rest);
                }
            }
        });
    }

    /// A common prefix that falls short of the longest by less than a period.
    #[inline(always)]
    fn up_to_last_period<S: Symbol, K: Kernel>(
        &self,
        view: &View<'_, S, K>,
        a: usize,
        b: usize,
    ) -> usize {
        let lead = self.lead(a, b);
        let common = view.common_prefix(a, b, lead);
        if common < lead {
            return common;
        }
        let rank = |start: usize| self.ranks[self.sample_index(start + lead)] as usize;
        let (x, y) = (rank(a), rank(b));
        lead + self.period * self.shared_periods.min(x.min(y) + 1..x.max(y) + 1) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_cover_every_difference() {
        for period in (1..18).map(|bits| 1 << bits) {
            let marks = marks_for(period);
            let mut is_covered = vec![false; period];
            for (a, b) in marks.iter().flat_map(|a| marks.iter().map(move |b| (a, b))) {
                is_covered[(a + period - b) % period] = true;
            }
            assert!(!is_covered.contains(&false), "period {period}");
        }
    }
}
