//! Threaded, prefetching passes between text order and suffix order.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use netfreq_core::{Error, Pages, Position, parallel, prefetch};

/// How many steps ahead a random access is prefetched.
pub(crate) const AHEAD: usize = 48;

const CHUNK: usize = 1 << 16;

/// The rank of the suffix at each text position.
///
/// # Errors
/// [`Error::OutOfMemory`] if the system refuses.
///
/// # Panics
/// If a position is out of bounds.
pub fn inverse_suffix_array<P: Position>(suffixes: &[P]) -> Result<Pages<P>, Error> {
    scatter(suffixes, P::from_usize)
}

pub(crate) fn check_lengths<S, P>(symbols: &[S], suffixes: &[P]) -> Result<(), Error> {
    let differ = Error::InvalidArgument("the text and its suffix array differ in length");
    (symbols.len() == suffixes.len()).then_some(()).ok_or(differ)
}

/// Sets `target[rank]` to `convert(source[index(suffixes[rank])])`.
pub(crate) fn gather<P: Position, T: Copy + Sync, U: Send>(
    suffixes: &[P],
    source: &[T],
    target: &mut [U],
    index: impl Fn(usize) -> usize + Sync,
    convert: impl Fn(T) -> U + Sync,
) {
    parallel::map(target.chunks_mut(CHUNK).zip(suffixes.chunks(CHUNK)), |(slots, starts)| {
        for (offset, (slot, start)) in slots.iter_mut().zip(starts).enumerate() {
            if let Some(later) = starts.get(offset + AHEAD) {
                prefetch(source, index(later.to_usize()));
            }
            *slot = convert(source[index(start.to_usize())]);
        }
    });
}

/// The array with `value(rank)` at `suffixes[rank]`.
pub(crate) fn scatter<P: Position>(
    suffixes: &[P],
    value: impl Fn(usize) -> P + Sync,
) -> Result<Pages<P>, Error> {
    let mut target = Pages::zeroed(suffixes.len())?;
    // Atomics, because two threads would meet at a position that a wrong argument repeats.
    if size_of::<P>() == size_of::<AtomicU32>() {
        // SAFETY: any bits are valid in both types, and the borrow is exclusive. The pages are
        // aligned, so the middle slice is the whole.
        let (_, cells, _) = unsafe { target.align_to_mut::<AtomicU32>() };
        store_each(suffixes, cells, |cell, rank| {
            cell.store(value(rank).to_usize() as u32, Relaxed)
        });
    } else {
        // SAFETY: as above.
        let (_, cells, _) = unsafe { target.align_to_mut::<AtomicU64>() };
        store_each(suffixes, cells, |cell, rank| cell.store(value(rank).into(), Relaxed));
    }
    Ok(target)
}

fn store_each<P: Position, A: Sync>(suffixes: &[P], cells: &[A], store: impl Fn(&A, usize) + Sync) {
    parallel::map(suffixes.chunks(CHUNK).enumerate(), |(chunk, starts)| {
        for (offset, start) in starts.iter().enumerate() {
            if let Some(later) = starts.get(offset + AHEAD) {
                prefetch(cells, later.to_usize());
            }
            store(&cells[start.to_usize()], chunk * CHUNK + offset);
        }
    });
}
