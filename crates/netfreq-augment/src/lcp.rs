//! The LCP array, through the permuted LCP.

use netfreq_core::{Error, Pages, Position, Symbol, prefetch};
use rayon::prelude::*;

use crate::permute::{AHEAD, check_lengths, gather, scatter};

/// For each rank, how many symbols its suffix shares with the one before; 0 for the first.
/// [`Symbol::BOUNDARY`] matches nothing, so no common prefix contains one.
///
/// The method is that of Kärkkäinen, Manzini and Puglisi (CPM 2009). At its peak it holds the
/// result and one more array of the same size.
///
/// # Errors
/// [`Error::InvalidArgument`] if the lengths differ, or [`Error::OutOfMemory`].
///
/// # Panics
/// Perhaps, if `suffixes` is not the suffix array of `symbols`.
pub fn lcp_array<S: Symbol, P: Position>(symbols: &[S], suffixes: &[P]) -> Result<Pages<P>, Error> {
    check_lengths(symbols, suffixes)?;
    let mut permuted = previous_suffixes(suffixes)?;
    // A chunk starts with nothing known, which may cost a pass over the text, so there are few.
    let chunk = symbols.len().div_ceil(4 * rayon::current_num_threads()).max(1);
    (permuted.par_chunks_mut(chunk).enumerate())
        .for_each(|(index, neighbours)| measure(symbols, index * chunk, neighbours));
    let mut lcp = Pages::zeroed(symbols.len())?;
    gather(suffixes, &permuted, &mut lcp, |start| start, |len| len);
    Ok(lcp)
}

/// For each start, the start of the suffix before it in `suffixes`. The empty suffix precedes the first.
#[doc(hidden)]
pub fn previous_suffixes<P: Position>(suffixes: &[P]) -> Result<Pages<P>, Error> {
    let empty = P::from_usize(suffixes.len());
    scatter(suffixes, |rank| rank.checked_sub(1).map_or(empty, |previous| suffixes[previous]))
}

/// Replaces the neighbour of each suffix from `first` on by the length of their common prefix.
fn measure<S: Symbol, P: Position>(symbols: &[S], first: usize, neighbours: &mut [P]) {
    let mut len = 0;
    for offset in 0..neighbours.len() {
        if let Some(later) = neighbours.get(offset + AHEAD) {
            prefetch(symbols, later.to_usize() + len);
        }
        let rest = |start: usize| symbols.get(start + len..).unwrap_or_default();
        let pairs = rest(first + offset).iter().zip(rest(neighbours[offset].to_usize()));
        len += pairs.take_while(|&(&a, &b)| (a == b) & (a != S::BOUNDARY)).count();
        neighbours[offset] = P::from_usize(len);
        len = len.saturating_sub(1);
    }
}
