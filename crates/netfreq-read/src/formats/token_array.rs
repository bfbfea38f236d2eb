//! Describes how a binary file stores token ids: their integer type, and the rows that they form.

use std::io::{self, BufRead, Read};
use std::sync::Arc;

/// The memory consumer for the index of a token file.
pub const INDEX: &str = "its index";

#[derive(Clone, Debug)]
pub struct TokenArray {
    pub(super) integer: Integer,
    pub(super) rows: Rows,
    /// How many ids there are, if a header says so.
    pub(super) len: Option<u64>,
}

impl TokenArray {
    /// The id in which all rows of an index end, if at least two rows have ids. It reads the `ids`
    /// up to the first row that ends in another.
    pub(crate) fn common_last_id(&self, mut ids: impl BufRead) -> io::Result<Option<u64>> {
        let (Rows::Listed(starts), Some(len)) = (&self.rows, self.len) else { return Ok(None) };
        let (width, mut stored, mut decoded) = (self.integer.width, [0; 8], Vec::new());
        let (mut common, mut rows) = (None, 0);
        let ends = starts.iter().skip(1).chain([&len]);
        for (start, end) in starts.iter().zip(ends).filter(|(start, end)| start < end) {
            let before_last = (end - start - 1).saturating_mul(width as u64);
            io::copy(&mut ids.by_ref().take(before_last), &mut io::sink())?;
            ids.read_exact(&mut stored[..width])?;
            self.integer.decode(&stored[..width], &mut decoded);
            if *common.get_or_insert(decoded[0]) != decoded[0] {
                return Ok(None);
            }
            rows += 1;
        }
        Ok(common.filter(|_| rows > 1))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Rows {
    One,
    Equal {
        count: u64,
        len: u64,
    },
    /// The start of each row, counted in ids.
    Listed(Arc<Vec<u64>>),
}

impl Rows {
    /// Where `row` starts, or `None` after the last row. Rows count from 0.
    pub(super) fn start(&self, row: u64) -> Option<u64> {
        match self {
            Self::One => (row == 0).then_some(0),
            Self::Equal { count, len } => (row < *count).then(|| row * len),
            Self::Listed(starts) => starts.get(row as usize).copied(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    /// 1, 2, 4 or 8 bytes.
    pub(super) width: usize,
    pub(super) is_signed: bool,
    pub(super) is_big_endian: bool,
}

impl Integer {
    pub(super) fn unsigned(width: usize) -> Self {
        Self { width, is_signed: false, is_big_endian: false }
    }

    /// Replaces `ids` with those in `bytes`. A negative one becomes its two's complement.
    pub(super) fn decode(self, bytes: &[u8], ids: &mut Vec<u64>) {
        ids.clear();
        match self.width {
            1 => ids.extend(bytes.iter().map(|&id| u64::from(id))),
            2 => {
                ids.extend(bytes.as_chunks().0.iter().map(|&id| u64::from(u16::from_le_bytes(id))))
            }
            4 => {
                ids.extend(bytes.as_chunks().0.iter().map(|&id| u64::from(u32::from_le_bytes(id))))
            }
            _ => ids.extend(bytes.as_chunks().0.iter().map(|&id| u64::from_le_bytes(id))),
        }
        let unused = 64 - 8 * self.width;
        if self.is_big_endian {
            ids.iter_mut().for_each(|id| *id = id.swap_bytes() >> unused);
        }
        if self.is_signed {
            ids.iter_mut().for_each(|id| *id = ((*id << unused) as i64 >> unused) as u64);
        }
    }
}
