//! Reads NumPy `.npy` files. Their header is a Python dictionary such as
//! `{'descr': '<u2', 'fortran_order': False, 'shape': (3, 4), }`.

use netfreq_core::Reservation;
use netfreq_options::message::Message;

use super::token_array::{Integer, Rows, TokenArray};
use crate::fault::Fault;
use crate::feed::Feed;
use crate::stream::Source;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Header {
    pub(super) len: usize,
    pub(super) array: TokenArray,
    /// Whether the ids are stored column after column.
    pub(super) is_transposed: bool,
}

impl Header {
    pub(super) fn parse(head: &[u8]) -> Result<Self, Fault> {
        let damaged = || {
            let problem = Message::new("the NumPy header is truncated or damaged");
            Fault::Damaged(problem.fix("fetch the file again"))
        };
        let refuse =
            |what| Fault::Unsupported(Message::new(what).fix("save it as rows of integers"));
        let (dictionary, len) = dictionary(head).ok_or_else(damaged)?;
        let value = |key| value_of(dictionary, key).ok_or_else(damaged);
        let kind = value("descr")?.trim_start_matches(['\'', '"']);
        let kind = kind.split(['\'', '"']).next().unwrap_or_default();
        let integer = integer(kind)
            .ok_or_else(|| refuse(format!("this is an array of {kind:.20?}, not of integers")))?;
        let shape = shape(value("shape")?).ok_or_else(damaged)?;
        let rows = match shape[..] {
            [_] | [_, 0] => Rows::One,
            [count, len] => Rows::Equal { count, len },
            _ => {
                let what = format!("this array has {} dimensions, not 1 or 2", shape.len());
                return Err(refuse(what));
            }
        };
        let ids =
            shape.iter().try_fold(1u64, |ids, &len| ids.checked_mul(len)).ok_or_else(damaged)?;
        let is_transposed = value("fortran_order")?.starts_with("True") && shape.len() == 2;
        Ok(Self { len, array: TokenArray { integer, rows, len: Some(ids) }, is_transposed })
    }
}

/// Sets a smaller `len` in the header of a 1-D array. Padding keeps the header's size the same.
pub(super) fn shorten(header: &mut Vec<u8>, len: u64) -> Option<()> {
    let (dictionary, end) = dictionary(header)?;
    let rest = value_of(dictionary, "shape")?.strip_prefix('(')?.trim_start();
    let (start, digits) = (end - rest.len(), rest.bytes().take_while(u8::is_ascii_digit).count());
    header.splice(start..start + digits, len.to_string().into_bytes());
    let line_end = header.pop_if(|last| *last == b'\n');
    header.resize(end - line_end.iter().len(), b' ');
    header.extend(line_end);
    Some(())
}

/// The dictionary, and where it ends.
fn dictionary(head: &[u8]) -> Option<(&str, usize)> {
    let (len, start) = match head.get(MAGIC.len()..)? {
        &[1, _, low, high, ..] => (u16::from_le_bytes([low, high]).into(), 10),
        [2 | 3, _, len @ ..] => (u32::from_le_bytes(*len.first_chunk()?) as usize, 12),
        _ => return None,
    };
    Some((str::from_utf8(head.get(start..)?.get(..len)?).ok()?, start + len))
}

/// The rest of the dictionary, starting at the value of `key`.
fn value_of<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    let after_key = dictionary.split_once(key)?.1.strip_prefix(['\'', '"'])?;
    Some(after_key.trim_start().strip_prefix(':')?.trim_start())
}

fn integer(kind: &str) -> Option<Integer> {
    let &[order, sign, width] = kind.as_bytes() else { return None };
    if !(b"<>|=".contains(&order) && b"iu".contains(&sign) && b"1248".contains(&width)) {
        return None;
    }
    let width = usize::from(width - b'0');
    Some(Integer { width, is_signed: sign == b'i', is_big_endian: order == b'>' })
}

fn shape(value: &str) -> Option<Vec<u64>> {
    let lens = value.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    // Python 2 wrote `3L`.
    lens.filter(|len| !len.is_empty()).map(|len| len.trim_end_matches('L').parse().ok()).collect()
}

/// Reads the rest of `source`, an array in column-major order, and returns it in row-major order.
pub(super) fn transpose(
    source: &mut Source<'_>,
    array: &TokenArray,
    feed: &mut Feed<'_>,
) -> Result<(Vec<u8>, Reservation), Fault> {
    let width = array.integer.width;
    let size = usize::try_from(array.len.unwrap_or(0)).unwrap_or(usize::MAX).saturating_mul(width);
    let reservation = feed.reserve("an array in Fortran order", size.saturating_mul(2))?;
    let mut wanted = 1 << 16;
    // Grow step by step, since a damaged header could claim any size.
    while source.peek(wanted)?.len() == wanted && wanted <= size {
        wanted = (2 * wanted).min(size + 1);
    }
    let (columns, mut rows) = (source.buffered(), Vec::new());
    match array.rows {
        Rows::Equal { count, .. } if columns.len() == size => {
            for row in 0..count as usize {
                let ids = columns.chunks_exact(width).skip(row).step_by(count as usize);
                ids.for_each(|id| rows.extend_from_slice(id));
            }
        }
        // The length is wrong, which the parser reports.
        _ => rows.extend_from_slice(columns),
    }
    Ok((rows, reservation))
}
