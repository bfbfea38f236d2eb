//! Parallel loops over coarse work. They take `dyn` closures, so that `rayon` is compiled once and
//! not again for each symbol type and kernel.

use std::cmp::Ordering;

use rayon::prelude::*;

pub(crate) fn map<I: Send, T: Send>(items: Vec<I>, work: &(dyn Fn(I) -> T + Sync)) -> Vec<T> {
    items.into_par_iter().map(work).collect()
}

pub(crate) fn sort_by(values: &mut [usize], compare: &(dyn Fn(usize, usize) -> Ordering + Sync)) {
    values.par_sort_unstable_by(|&a, &b| compare(a, b));
}
