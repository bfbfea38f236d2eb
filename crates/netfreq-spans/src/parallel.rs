//! Spreads work over no more threads than there is memory for.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::{Error, parallel};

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
    let lists: Result<Vec<_>, Error> =
        parallel::map(0..threads.min(len), work).into_iter().collect();
    let mut all = Vec::from_iter((0..len).map(|_| None));
    lists?.into_iter().flatten().for_each(|(index, value)| all[index] = Some(value));
    Ok(all.into_iter().flatten().collect())
}
