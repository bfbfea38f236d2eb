//! Parallel loops over coarse work, on the current `rayon` pool.
//!
//! These hand `rayon` only `dyn` closures, so that its scheduler is compiled once, here. Called directly,
//! it is compiled again for every closure, symbol type and kernel, which takes much of the build time.

use std::cmp::Ordering;
use std::sync::Mutex;

use rayon::ThreadPool;
use rayon::prelude::*;

type Job<'a> = dyn FnMut() + Send + 'a;

const FINISHED: &str = "rayon has run the job, or has passed on its panic";

/// Maps each item as a job of its own, and returns the results in order.
pub fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().expect("one job has each slot");
        *result = item.take().map(&work);
    });
    slots.into_iter().map(|slot| slot.into_inner().expect(FINISHED).1.expect(FINISHED)).collect()
}

/// Like [`rayon::join`].
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut a, mut b) = (None, None);
    join_jobs(&mut job(first, &mut a), &mut job(second, &mut b));
    (a.expect(FINISHED), b.expect(FINISHED))
}

/// Like [`ThreadPool::install`].
pub fn install<T: Send>(pool: &ThreadPool, work: impl FnOnce() -> T + Send) -> T {
    let mut result = None;
    install_job(pool, &mut job(work, &mut result));
    result.expect(FINISHED)
}

/// An unstable sort, for comparisons that cost far more than a call.
pub fn sort_by(values: &mut [usize], compare: &(dyn Fn(usize, usize) -> Ordering + Sync)) {
    values.par_sort_unstable_by(|&a, &b| compare(a, b));
}

fn job<T: Send>(work: impl FnOnce() -> T + Send, result: &mut Option<T>) -> impl FnMut() + Send {
    let mut work = Some(work);
    move || *result = work.take().map(|work| work())
}

// Inlining would compile these in their callers' crates again.
#[inline(never)]
fn for_each_index(len: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..len).into_par_iter().with_max_len(1).for_each(work);
}

#[inline(never)]
fn join_jobs(first: &mut Job<'_>, second: &mut Job<'_>) {
    rayon::join(first, second);
}

#[inline(never)]
fn install_job(pool: &ThreadPool, job: &mut Job<'_>) {
    pool.install(job);
}
