//! The scattering pass: one scan of the text that collects the suffixes of some buckets.

use std::ops::Range;

use netfreq_core::{Error, Monitor, Symbol};
use rayon::prelude::*;

use super::census::REPORT_STEP;
use super::grams::STRIDE;
use super::{Chunk, Plan, Route};
use crate::engine::check_cancelled;
use crate::kernel::Kernel;

/// The suffixes of as many buckets as the budget holds.
pub(crate) struct Round<'a> {
    first_bucket: usize,
    parts: Vec<Part<'a>>,
}

/// The suffixes that one chunk adds to a round. They are offsets into the chunk, so that four
/// bytes do for a text of any length.
struct Part<'a> {
    chunk: &'a Chunk,
    offsets: &'a mut [u32],
    /// For each bucket, where its next offset goes; in the end, where its offsets end.
    cursors: Vec<u32>,
}

impl<'a> Round<'a> {
    pub(crate) fn scatter<S: Symbol, K: Kernel>(
        plan: &'a Plan<'_, S, K>,
        buckets: Range<usize>,
        mut buffer: &'a mut [u32],
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let mut parts = Vec::new();
        for chunk in &plan.chunks {
            let mut len = 0;
            let start_of = |&count: &u32| {
                len += count;
                len - count
            };
            let cursors = chunk.counts[buckets.clone()].iter().map(start_of).collect();
            let offsets;
            (offsets, buffer) = buffer.split_at_mut(len as usize);
            parts.push(Part { chunk, offsets, cursors });
        }
        parts.par_iter_mut().filter(|part| !part.offsets.is_empty()).try_for_each(|part| {
            let Range { start, end } = part.chunk.positions;
            (start..end).step_by(REPORT_STEP).try_for_each(|from| {
                plan.view.kernel.vectorize(
                    #[inline(always)]
                    || part.scatter(plan, &buckets, from..end.min(from + REPORT_STEP)),
                );
                check_cancelled(monitor)
            })
        })?;
        Ok(Self { first_bucket: buckets.start, parts })
    }

    /// Appends the positions that `bucket` stores.
    pub(crate) fn append_positions(&self, bucket: usize, positions: &mut Vec<u64>) {
        for Part { chunk, offsets, cursors } in &self.parts {
            let end = cursors[bucket - self.first_bucket] as usize;
            let offsets = &offsets[end - chunk.counts[bucket] as usize..end];
            let base = chunk.positions.start as u64;
            positions.extend(offsets.iter().map(|&offset| base + u64::from(offset)));
        }
    }
}

impl Part<'_> {
    #[inline(always)]
    fn scatter<S: Symbol, K: Kernel>(
        &mut self,
        plan: &Plan<'_, S, K>,
        buckets: &Range<usize>,
        positions: Range<usize>,
    ) {
        let wanted = plan.buckets[buckets.start].gram..=plan.buckets[buckets.end - 1].gram;
        let (mut grams, mut offsets) = ([0; STRIDE], [0; STRIDE]);
        let (base, cursors, stored) =
            (self.chunk.positions.start, &mut self.cursors[..], &mut *self.offsets);
        for start in positions.clone().step_by(STRIDE) {
            let grams = &mut grams[..STRIDE.min(positions.end - start)];
            plan.grams.fill(plan.view.text, start, grams);
            let kept = plan.view.kernel.keep(grams, &wanted, (start - base) as u32, &mut offsets);
            for (&gram, &offset) in grams[..kept].iter().zip(&offsets) {
                let bucket = match plan.route(gram) {
                    Route::Nowhere => continue,
                    Route::Bucket(bucket) => bucket,
                    Route::Trie(root) => {
                        let position = base + offset as usize;
                        match plan.trie.descend(&plan.view, root, position).class {
                            Some(class) if plan.trie.stores(&plan.view, class, position) => {
                                plan.class_buckets[class] as usize
                            }
                            _ => continue,
                        }
                    }
                };
                if let Some(cursor) = cursors.get_mut(bucket.wrapping_sub(buckets.start)) {
                    stored[*cursor as usize] = offset;
                    *cursor += 1;
                }
            }
        }
    }
}
