//! The `sais_drum` back end.

use bytemuck::{cast_slice, cast_slice_mut};
use netfreq_core::{Error, Pages, Position, Symbol};
use sais_drum::{Character, SaisBuilder};

pub(crate) fn sort<S: Symbol, P: Position>(symbols: &[S], suffixes: &mut [P]) -> Result<(), Error> {
    match size_of::<S>() {
        1 => sort_narrow(cast_slice::<S, u8>(symbols), suffixes),
        2 => sort_narrow(cast_slice::<S, u16>(symbols), suffixes),
        _ if symbols.iter().all(|symbol| symbol.to_usize() <= u16::MAX.into()) => {
            let mut narrow = Pages::<u16>::zeroed(symbols.len())?;
            narrow.iter_mut().zip(symbols).for_each(|(to, from)| *to = from.to_usize() as u16);
            sort_narrow(&narrow, suffixes);
        }
        _ if symbols.len() <= u32::MAX_LEN / 2 => {
            sort_halves::<P, u32>(cast_slice(symbols), suffixes)?
        }
        _ => sort_halves::<P, u64>(cast_slice(symbols), suffixes)?,
    }
    Ok(())
}

fn sort_narrow<C: Character, P: Position>(symbols: &[C], suffixes: &mut [P]) {
    let top = symbols.iter().copied().max().unwrap_or(C::max_char());
    if size_of::<P>() == 4 {
        (SaisBuilder::<C, u32>::new().with_max_char(top))
            .construct_suffix_array_inplace(symbols, cast_slice_mut(suffixes));
    } else {
        (SaisBuilder::<C, u64>::new().with_max_char(top))
            .construct_suffix_array_inplace(symbols, cast_slice_mut(suffixes));
    }
}

/// `sais_drum` stops at 65,536 symbols. Big-endian halves keep the order, and the suffixes that
/// start on an upper half are those of the text.
fn sort_halves<P: Position, Wide: Position>(
    symbols: &[u32],
    suffixes: &mut [P],
) -> Result<(), Error> {
    let mut halves = Pages::<[u16; 2]>::zeroed(symbols.len())?;
    for (pair, &symbol) in halves.iter_mut().zip(symbols) {
        *pair = [(symbol >> 16) as u16, symbol as u16];
    }
    let mut all = Pages::<Wide>::zeroed(2 * symbols.len())?;
    sort_narrow(halves.as_flattened(), &mut all);
    let aligned = all.iter().map(|start| start.to_usize()).filter(|start| start % 2 == 0);
    suffixes.iter_mut().zip(aligned).for_each(|(slot, start)| *slot = P::from_usize(start / 2));
    Ok(())
}
