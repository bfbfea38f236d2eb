//! Spreads work over no more threads than there is memory for.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::Error;
use rayon::prelude::*;

/// Maps `0..len` on some threads, each with a state of its own, until the first error.
pub(crate) fn map_on<State, T: Send>(
    threads: usize,
    len: usize,
    start: impl Fn() -> State + Sync,
    map: impl Fn(&mut State, usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let next = AtomicUsize::new(0);
    let work = |_| {
        let mut state = start();
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let mapped = indices.take_while(|&index| index < len).map(|index| {
            let result = map(&mut state, index).inspect_err(|_| next.store(len, Relaxed));
            result.map(|value| (index, value))
        });
        mapped.collect::<Result<Vec<_>, Error>>()
    };
    let lists: Result<Vec<_>, Error> = (0..threads.min(len)).into_par_iter().map(work).collect();
    let mut all = Vec::from_iter(lists?.into_iter().flatten());
    all.sort_unstable_by_key(|&(index, _)| index);
    Ok(all.into_iter().map(|(_, value)| value).collect())
}
