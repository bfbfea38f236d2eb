//! Finds the rows of one bucket.

mod block_names;
mod collector;
mod cover;
mod extender;

mod matches;
mod net;
mod periodic;
mod refine;
mod suffixes;
mod ties;
mod wide;

use netfreq_core::{Row, Symbol};

pub(crate) use self::collector::{Collector, Halt, Selection};
pub(crate) use self::extender::Extender;
pub(crate) use self::matches::Matches;
use self::net::NetFinder;
use self::refine::Refiner;
use crate::entry::Entries;
use crate::kernel::Kernel;
use crate::plan::Shape;
use crate::tuning::Tuning;

/// The arrays that one thread solves its buckets in.
pub(crate) struct Solver<'a, S, K> {
    extender: &'a Extender<'a, S, K>,
    refiner: Refiner<'a, S, K>,
    finder: NetFinder<'a, S>,
}

impl<'a, S: Symbol, K: Kernel> Solver<'a, S, K> {
    /// The most that those arrays take for each suffix of the largest bucket.
    pub(crate) const BYTES_PER_SUFFIX: usize = 112;

    pub(crate) fn new(extender: &'a Extender<'a, S, K>, tuning: &'a Tuning) -> Self {
        Self { extender, refiner: Refiner::new(extender, tuning), finder: NetFinder::new(tuning) }
    }

    /// Collects the rows of a bucket.
    pub(crate) fn solve(
        &mut self,
        bucket: &[Entries<'_>],
        shape: Shape,
        collector: &mut Collector<'_, S, K>,
    ) -> Result<(), Halt> {
        if shape.min_len > collector.longest() {
            return Ok(());
        }
        if let Some(period) = shape.period {
            return periodic::solve(self, bucket, shape.shared, period, collector);
        }
        let Some((sorted, scratch)) =
            self.refiner.sort(bucket, shape.shared, collector.longest())?
        else {
            return Ok(());
        };
        let nets = self.finder.find(self.extender.view.kernel, sorted, shape.min_len, scratch);
        for same_string in nets.chunk_by(|a, b| (a.first, a.last) == (b.first, b.last)) {
            let net = same_string[0];
            let starts = same_string.iter().map(|net| sorted.position(net.index as usize));
            let first_start = starts.clone().fold(usize::MAX, usize::min);
            let (len, freq) =
                (sorted.repeated(net.index as usize), (net.last - net.first) as usize + 1);
            collector.push(Row::new(first_start, len, same_string.len(), freq), starts)?;
        }
        Ok(())
    }
}
