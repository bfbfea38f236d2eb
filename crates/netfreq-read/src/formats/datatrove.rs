//! Reads datatrove's `.ds.index`, which has the end of each document of a `.ds` file, counted in ids,
//! as a little-endian `u64`.

use std::io::Read;

use netfreq_core::{Budget, Reservation};
use netfreq_options::message::Message;

use super::token_array::{INDEX, Integer, Rows, TokenArray};
use crate::fault::Fault;
use crate::stream::whole::read_whole;

/// Reads an index. It does not give the size of an id, which follows from `ids_len`, the bytes in the
/// `.ds`. If that is not known, an id has `usual_width` bytes.
pub(crate) fn read_index(
    file: impl Read,
    ids_len: Option<u64>,
    usual_width: usize,
    budget: &Budget,
) -> Result<(TokenArray, Reservation), Fault> {
    let index = read_whole(&[], file, INDEX, budget)?;
    let reservation = budget.reserve(INDEX, index.len())?;
    let (ends, rest) = index.as_chunks();
    let mut starts = Vec::with_capacity(ends.len() + 1);
    starts.push(0);
    starts.extend(ends.iter().map(|&end| u64::from_le_bytes(end)));
    if !rest.is_empty() || !starts.is_sorted() {
        let problem = Message::new("its .ds.index is truncated or damaged");
        return Err(Fault::Damaged(problem.fix("fetch that again").fix("remove it")));
    }
    let len = starts.pop().expect("it has the 0");
    let fits = |&width: &usize| len.checked_mul(width as u64) == ids_len;
    let integer = Integer::unsigned([2, 4].into_iter().find(fits).unwrap_or(usual_width));
    Ok((TokenArray { integer, rows: Rows::Listed(starts.into()), len: Some(len) }, reservation))
}
