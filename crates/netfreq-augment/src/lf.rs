//! The Burrows-Wheeler transform and the LF mapping.

use netfreq_core::{Error, Pages, Position, Symbol};
use rayon::prelude::*;

use crate::permute::{check_lengths, gather};

/// For each rank, the symbol before its suffix. The last symbol stands before the whole text.
///
/// # Errors
/// [`Error::InvalidArgument`] if the lengths differ, or [`Error::OutOfMemory`].
///
/// # Panics
/// Perhaps, if `suffixes` is not the suffix array of `symbols`.
pub fn bwt<S: Symbol, P: Position>(symbols: &[S], suffixes: &[P]) -> Result<Pages<S>, Error> {
    check_lengths(symbols, suffixes)?;
    let mut bwt = Pages::zeroed(symbols.len())?;
    gather(suffixes, symbols, &mut bwt, |start| before(start, symbols.len()), |symbol| symbol);
    Ok(bwt)
}

/// For each rank, the rank of the suffix that starts one symbol earlier. The whole text maps to
/// the suffix that is its last symbol.
///
/// It counts symbols, so it needs neither the ISA nor a stored BWT, only a few positions for each
/// value up to the largest symbol.
///
/// # Errors
/// [`Error::InvalidArgument`] if the lengths differ, or [`Error::OutOfMemory`].
///
/// # Panics
/// Perhaps, if `suffixes` is not the suffix array of `symbols`.
pub fn lf_mapping<S: Symbol, P: Position>(
    symbols: &[S],
    suffixes: &[P],
) -> Result<Pages<P>, Error> {
    check_lengths(symbols, suffixes)?;
    let len = symbols.len();
    let mut lf = Pages::zeroed(len)?;
    let Some(whole_text) = suffixes.par_iter().position_any(|start| start.to_usize() == 0) else {
        return Ok(lf);
    };
    let widen = |symbol: S| P::from_usize(symbol.to_usize());
    gather(suffixes, symbols, &mut lf, |start| before(start, len), widen);

    let top = |chunk: &[S]| chunk.iter().fold(S::BOUNDARY, |top, &symbol| top.max(symbol));
    let values = symbols.par_chunks(1 << 16).map(top).max().map_or(0, S::to_usize) + 1;
    let chunk = len.div_ceil(2 * rayon::current_num_threads()).max(4 * values);
    // The suffix that is only the last symbol comes first among those that start with it, so the
    // rank that maps to it is counted first.
    let (head, rest) = lf.split_at_mut(whole_text);
    let (first, tail) = rest.split_at_mut(1);
    let parts: Vec<&mut [P]> =
        [first].into_iter().chain(head.chunks_mut(chunk)).chain(tail.chunks_mut(chunk)).collect();
    let mut cursors =
        parts.par_iter().map(|part| count(part, values)).collect::<Result<Vec<_>, _>>()?;
    let mut rank = 0;
    for value in 0..values {
        for counts in &mut cursors {
            rank += std::mem::replace(&mut counts[value], P::from_usize(rank)).to_usize();
        }
    }
    parts.into_par_iter().zip(cursors).for_each(|(part, mut cursors)| {
        for slot in part {
            *slot = take_next(&mut cursors[slot.to_usize()]);
        }
    });
    Ok(lf)
}

#[inline]
fn before(start: usize, len: usize) -> usize {
    start.wrapping_sub(1).min(len - 1)
}

fn count<P: Position>(part: &[P], values: usize) -> Result<Pages<P>, Error> {
    let mut counts = Pages::zeroed(values)?;
    for symbol in part {
        take_next(&mut counts[symbol.to_usize()]);
    }
    Ok(counts)
}

#[inline]
fn take_next<P: Position>(counter: &mut P) -> P {
    std::mem::replace(counter, P::from_usize(counter.to_usize() + 1))
}
