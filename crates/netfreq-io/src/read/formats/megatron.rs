//! Megatron's `.idx`, which tells the type and the documents of the ids in its `.bin`.
//!
//! After the magic come a version (`u64`), a type (`u8`), the numbers of sequences and of document
//! edges (`u64`), then each sequence's length (`i32`) and byte offset (`i64`), and the sequence at
//! each edge (`i64`). fairseq's files have no edges, and no number of them.

use std::io::Read;

use super::token_array::{Integer, Rows, TokenArray};
use crate::read::budget::{Budget, Hold};
use crate::read::fault::Fault;
use crate::read::message::Message;
use crate::read::stream::whole::read_whole;

pub(in crate::read) const MAGIC: &[u8] = b"MMIDIDX\0\0";

/// What an index says, or `None` if the file is none.
pub(in crate::read) fn read_index(
    mut file: impl Read,
    budget: &Budget,
) -> Result<Option<(TokenArray, Hold)>, Fault> {
    let mut magic = Vec::new();
    file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
    if magic != MAGIC {
        return Ok(None);
    }
    let index = read_whole(&[], file, budget).map_err(|fault| fault.of_part("its .idx", None))?;
    let hold = budget.hold(index.len())?;
    let array = parse(&index).ok_or_else(|| {
        let problem = Message::new("its .idx is truncated, damaged or not about integers");
        Fault::Damaged(problem.fix("fetch that again").fix("remove it"))
    })?;
    Ok(Some((array, hold)))
}

fn parse(index: &[u8]) -> Option<TokenArray> {
    let (version, rest) = take_number(index)?;
    let (&kind, rest) = rest.split_first().filter(|_| version == 1)?;
    let (width, is_signed) = match kind {
        1 | 2 => (1, kind == 2),
        3 | 8 => (2, kind == 3),
        4 | 9 => (4, kind == 4),
        5 | 10 => (8, kind == 5),
        _ => return None,
    };
    let (count, rest) = take_number(rest)?;
    let has_edges = rest.len() != count.checked_mul(12)?;
    let (edge_count, rest) = if has_edges { take_number(rest)? } else { (0, rest) };
    let (lens, rest) = rest.split_at_checked(4 * count)?;
    let (offsets, edges) = rest.split_at_checked(8 * count)?;
    let offsets = offsets.as_chunks().0;

    // The sequences must follow each other, as the ids are read in one pass.
    let mut len = 0u64;
    for (&sequence, &offset) in lens.as_chunks().0.iter().zip(offsets) {
        (len.checked_mul(width) == Some(u64::from_le_bytes(offset))).then_some(())?;
        len += u64::from(u32::from_le_bytes(sequence));
    }
    let start_of = |sequence: usize| match offsets.get(sequence) {
        Some(&offset) => Some(u64::from_le_bytes(offset) / width),
        None => (sequence == count).then_some(len),
    };
    let edges = edges.as_chunks().0.get(..edge_count)?.iter();
    let edges =
        edges.map(|&edge| usize::try_from(u64::from_le_bytes(edge)).ok().and_then(start_of));
    let mut starts: Vec<u64> = match has_edges {
        true => edges.collect::<Option<_>>()?,
        false => (0..=count).map(start_of).collect::<Option<_>>()?,
    };
    (starts.first() == Some(&0) && starts.is_sorted()).then_some(())?;
    starts.pop_if(|last| *last == len);
    let integer = Integer { width: width as usize, is_signed, is_big_endian: false };
    Some(TokenArray { integer, rows: Rows::Listed(starts.into()), len: Some(len) })
}

fn take_number(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (number, rest) = bytes.split_first_chunk()?;
    Some((u64::from_le_bytes(*number).try_into().ok()?, rest))
}
