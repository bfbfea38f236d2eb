//! Describes how a binary file stores token ids: their integer type, and the rows that they form.

use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct TokenArray {
    pub(super) integer: Integer,
    pub(super) rows: Rows,
    /// How many ids there are, if a header says so.
    pub(super) len: Option<u64>,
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
