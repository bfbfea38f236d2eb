//! Reads and rewrites Megatron's `.idx`, which gives the type of the ids in a `.bin` file and the
//! boundaries of its documents.
//!
//! After the magic number come a version (`u64`), a type (`u8`), the numbers of sequences and of
//! document edges (`u64`), each sequence's length (`i32`) and byte offset (`i64`), and the sequence
//! at each edge (`i64`). fairseq's files have neither the edges nor their count.

use std::io::Read;
use std::ops::Range;

use netfreq_core::{Budget, Reservation};
use netfreq_options::message::Message;

use super::token_array::{INDEX, Integer, Rows, TokenArray};
use crate::fault::Fault;
use crate::stream::whole::read_whole;

pub(crate) const MAGIC: &[u8] = b"MMIDIDX\0\0";

/// Reads an index. `None` if the file does not start with the magic number.
pub(crate) fn read_index(
    mut file: impl Read,
    budget: &Budget,
) -> Result<Option<(TokenArray, Reservation)>, Fault> {
    let mut magic = Vec::new();
    file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
    if magic != MAGIC {
        return Ok(None);
    }
    let index = read_whole(&[], file, INDEX, budget)?;
    let reservation = budget.reserve(INDEX, index.len())?;
    let array = parse(&index).ok_or_else(|| {
        let problem = Message::new("its .idx is truncated, damaged or not about integers");
        Fault::Damaged(problem.fix("fetch that again").fix("remove it"))
    })?;
    Ok(Some((array, reservation)))
}

/// The parts of an index after its magic.
struct Parts<'a> {
    integer: Integer,
    lens: &'a [[u8; 4]],
    offsets: &'a [[u8; 8]],
    edges: Option<&'a [[u8; 8]]>,
    /// One byte per sequence in a multimodal file, and otherwise empty.
    rest: &'a [u8],
}

fn split(index: &[u8]) -> Option<Parts<'_>> {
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
    let (offsets, rest) = rest.split_at_checked(8 * count)?;
    let (edges, rest) = rest.split_at_checked(edge_count.checked_mul(8)?)?;
    Some(Parts {
        integer: Integer { width, is_signed, is_big_endian: false },
        lens: lens.as_chunks().0,
        offsets: offsets.as_chunks().0,
        edges: has_edges.then_some(edges.as_chunks().0),
        rest,
    })
}

fn parse(index: &[u8]) -> Option<TokenArray> {
    let Parts { integer, lens, offsets, edges, .. } = split(index)?;
    // The sequences must follow each other, as the ids are read in one pass.
    let (mut len, width) = (0u64, integer.width as u64);
    for (&sequence, &offset) in lens.iter().zip(offsets) {
        if len.checked_mul(width) != Some(u64::from_le_bytes(offset)) {
            return None;
        }
        len += u64::from(u32::from_le_bytes(sequence));
    }
    let start_of = |sequence: usize| match offsets.get(sequence) {
        Some(&offset) => Some(u64::from_le_bytes(offset) / width),
        None => (sequence == lens.len()).then_some(len),
    };
    let of_edge = |&edge| usize::try_from(u64::from_le_bytes(edge)).ok().and_then(start_of);
    let mut starts: Vec<u64> = match edges {
        Some(edges) => edges.iter().map(of_edge).collect::<Option<_>>()?,
        None => (0..=lens.len()).map(start_of).collect::<Option<_>>()?,
    };
    if starts.first() != Some(&0) || !starts.is_sorted() {
        return None;
    }
    starts.pop_if(|last| *last == len);
    Some(TokenArray { integer, rows: Rows::Listed(starts.into()), len: Some(len) })
}

/// Rewrites a whole `index` file for a `.bin` from which sorted byte ranges are `removed`. Each
/// range's flag says that it is dropped rather than cut: a sequence that is dropped entirely loses
/// its entry, while one that is cut to nothing keeps it.
pub fn index_without(index: &[u8], removed: &[(Range<u64>, bool)]) -> Option<Vec<u8>> {
    let Parts { integer, lens, offsets, edges, rest } = split(index.strip_prefix(MAGIC)?)?;
    let (width, mut removed) = (integer.width as u64, removed);
    let (mut new_lens, mut modes, mut kept_before) = (Vec::new(), Vec::new(), vec![0]);
    for (sequence, (&len, &offset)) in lens.iter().zip(offsets).enumerate() {
        let start = u64::from_le_bytes(offset);
        let size = width * u64::from(u32::from_le_bytes(len));
        removed = &removed[removed.iter().take_while(|(range, _)| range.end <= start).count()..];
        let (mut cut, mut left_out) = (0, 0);
        for (range, is_left_out) in
            removed.iter().take_while(|(range, _)| range.start < start + size)
        {
            let overlap = range.end.min(start + size).checked_sub(range.start.max(start))?;
            *if *is_left_out { &mut left_out } else { &mut cut } += overlap;
        }
        if left_out < size || size == 0 {
            new_lens.push(((size - cut - left_out) / width) as u32);
            modes.extend(rest.get(sequence));
        }
        kept_before.push(new_lens.len() as u64);
    }
    let mut new_edges = Vec::new();
    for &edge in edges.unwrap_or_default() {
        let edge = u64::from_le_bytes(edge);
        new_edges.push((edge, *kept_before.get(edge as usize)?));
    }
    // A document that had no sequences stays.
    new_edges.dedup_by(|later, earlier| {
        let is_gone = later.1 == earlier.1 && later.0 != earlier.0;
        earlier.0 = if is_gone { later.0 } else { earlier.0 };
        is_gone
    });

    // The version and the type follow the magic.
    let mut new = index[..MAGIC.len() + 9].to_vec();
    new.extend((new_lens.len() as u64).to_le_bytes());
    new.extend(edges.iter().flat_map(|_| (new_edges.len() as u64).to_le_bytes()));
    new.extend(new_lens.iter().flat_map(|len| len.to_le_bytes()));
    let mut offset = 0;
    for &len in &new_lens {
        new.extend(u64::to_le_bytes(offset));
        offset += width * u64::from(len);
    }
    new.extend(new_edges.iter().flat_map(|(_, edge)| edge.to_le_bytes()));
    new.extend(if rest.len() == lens.len() { &modes } else { rest });
    Some(new)
}

fn take_number(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (number, rest) = bytes.split_first_chunk()?;
    Some((u64::from_le_bytes(*number).try_into().ok()?, rest))
}
