//! From a bucket's entries to its rows.

use netfreq_core::{Batch, Row, Symbol};
use netfreq_kernel::{Kernel, stage};

use super::net::NetFinder;
use super::sorted::{Sorted, are_twins};
use super::sorter::Sorter;
use super::wide::Net;
use crate::deep::Extender;
use crate::entry::{Entry, EntryFormat};
use crate::output::{Collector, Halt};
use crate::plan::Shape;
use crate::tuning::Tuning;
use crate::view::View;

/// The arrays that one thread solves its buckets in.
pub(crate) struct Solver<'a, S, K> {
    pub(super) view: View<'a, S, K>,
    pub(super) format: EntryFormat,
    sorter: Sorter<'a, S, K>,
    finder: NetFinder<'a>,
    rows: Vec<Row>,
}

impl<'a, S: Symbol, K: Kernel> Solver<'a, S, K> {
    pub(crate) fn new(
        extender: &'a Extender<'a, S, K>,
        format: EntryFormat,
        tuning: &'a Tuning,
    ) -> Self {
        let (sorter, finder) = (Sorter::new(extender, format, tuning), NetFinder::new(tuning));
        Self { view: extender.view, format, sorter, finder, rows: Vec::new() }
    }

    /// Collects the rows of a bucket that stores all of its suffixes.
    pub(crate) fn solve(
        &mut self,
        entries: &[Entry],
        shape: Shape,
        collector: &mut Collector<'_, S, K>,
    ) -> Result<(), Halt> {
        let (kernel, format) = (self.view.kernel, self.format);
        let left = |entry| format.left(format.tag(entry));
        let is_twin = |&entry: &Entry| are_twins::<S>(left(entry), left(entries[0]));
        if entries.len() < 2 || shape.min_len > collector.longest() || entries.iter().all(is_twin) {
            return Ok(());
        }
        self.sorter.sort(entries, shape, collector.longest())?;
        let sorted = &self.sorter.sorted;
        let mut nets = self.finder.find(kernel, sorted, &mut self.sorter.records);
        while !nets.is_empty() {
            let is_cut = |&len: &usize| {
                (nets[len - 1].first, nets[len - 1].last) != (nets[len].first, nets[len].last)
            };
            let some;
            (some, nets) =
                nets.split_at((Batch::MAX_ROWS / 8..nets.len()).find(is_cut).unwrap_or(nets.len()));
            let (rows, same) = (&mut self.rows, |start, _| start);
            let rows = match collector.strands() {
                None => make_rows(kernel, some, sorted, format, rows, (same, same)),
                Some(both) => {
                    let order = (
                        move |at, len| both.key(at, len),
                        move |key, len| both.start_of_key(key, len),
                    );
                    make_rows(kernel, some, sorted, format, rows, order)
                }
            };
            collector.push_all(
                rows,
                some.iter().map(|net| format.position(sorted.tags[net.rank as usize])),
            )?;
        }
        Ok(())
    }
}

/// One row for each interval of some net occurrences in order. A row starts where `key` is least,
/// which `start_of` undoes. Both also take the length.
#[inline(always)]
fn make_rows<'r, S: Symbol>(
    kernel: impl Kernel,
    nets: &[Net],
    sorted: &Sorted<S>,
    format: EntryFormat,
    rows: &'r mut Vec<Row>,
    (key, start_of): (impl Fn(usize, usize) -> usize + Copy, impl Fn(usize, usize) -> usize + Copy),
) -> &'r [Row] {
    if rows.len() <= nets.len() {
        rows.resize(nets.len() + 1, Row::new(0, 0, 0, 0));
    }
    stage!(kernel, || {
        let (rows, tags, format, key, start_of) =
            (&mut rows[..], &sorted.tags[..], format, key, start_of);
        let (floor, own_depth) = (sorted.floor, sorted.own_depths());
        let (mut interval, mut count, mut least, mut nf) = (0, 0, 0, 0);
        // Each occurrence writes its row so far, which takes no branch.
        for net in nets {
            let own_interval = u64::from(net.first) << 32 | u64::from(net.last);
            let is_new = own_interval != interval;
            (interval, count) = (own_interval, count + usize::from(is_new));
            let (own, len) =
                (format.position(tags[net.rank as usize]), floor + own_depth(net.rank as usize));
            least = key(own, len).min(least | usize::from(is_new).wrapping_neg());
            nf = 1 + nf * usize::from(!is_new);
            rows[count] =
                Row::new(start_of(least, len), len, nf, (net.last - net.first) as usize + 1);
        }
        &rows[1..=count]
    })
}
