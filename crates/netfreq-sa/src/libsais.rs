//! The `libsais` back end.

use bytemuck::{cast_slice, cast_slice_mut};
use libsais::{LibsaisError, SuffixArrayConstruction};
use netfreq_core::{Error, Pages, Position, Symbol};
use rayon::prelude::*;

/// Each pair of text and position types has its own typestate, so a function cannot cover them.
macro_rules! run {
    ($entry:ident, $text:expr, $position:ty, $suffixes:expr, $threads:expr) => {{
        let buffer: &mut [$position] = cast_slice_mut($suffixes);
        let construction = SuffixArrayConstruction::$entry($text).in_borrowed_buffer(buffer);
        #[cfg(target_os = "linux")]
        let construction = construction.multi_threaded(thread_count($threads));
        #[cfg(not(target_os = "linux"))]
        let construction = construction.single_threaded();
        construction.run().map(drop)
    }};
}

#[cfg(target_os = "linux")]
fn thread_count(threads: usize) -> libsais::ThreadCount {
    libsais::ThreadCount::fixed(threads.try_into().unwrap_or(u16::MAX))
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(crate) fn sort<S: Symbol, P: Position>(
    symbols: &[S],
    suffixes: &mut [P],
    threads: usize,
) -> Result<(), Error> {
    let outcome = match (size_of::<S>(), size_of::<P>()) {
        (1, 4) => run!(for_text, cast_slice::<S, u8>(symbols), i32, suffixes, threads),
        (1, _) => run!(for_text, cast_slice::<S, u8>(symbols), i64, suffixes, threads),
        (2, 4) => run!(for_text, cast_slice::<S, u16>(symbols), i32, suffixes, threads),
        (2, _) => run!(for_text, cast_slice::<S, u16>(symbols), i64, suffixes, threads),
        (_, width) => {
            let mut copy = dense_copy::<S, P>(symbols)?;
            match width {
                4 => {
                    run!(for_text_mut, cast_slice_mut::<P, i32>(&mut copy), i32, suffixes, threads)
                }
                _ => {
                    run!(for_text_mut, cast_slice_mut::<P, i64>(&mut copy), i64, suffixes, threads)
                }
            }
        }
    };
    outcome.map_err(|error| match error {
        LibsaisError::OutOfMemory => Error::OutOfMemory(size_of_val(suffixes)),
        _ => Error::InvalidArgument("libsais refused the text"),
    })
}

/// `libsais` writes to a text of wide symbols while it works, and keeps a bucket for each value up
/// to the largest, so sparse values are replaced by their ranks.
fn dense_copy<S: Symbol, P: Position>(symbols: &[S]) -> Result<Pages<P>, Error> {
    let mut values = Vec::new();
    if symbols.par_iter().max().is_some_and(|top| top.to_usize() > symbols.len()) {
        values = symbols.to_vec();
        values.par_sort_unstable();
        values.dedup();
    }
    let mut copy = Pages::zeroed(symbols.len())?;
    copy.par_iter_mut().zip(symbols).for_each(|(slot, symbol)| {
        *slot = P::from_usize(values.binary_search(symbol).unwrap_or(symbol.to_usize()));
    });
    Ok(copy)
}
