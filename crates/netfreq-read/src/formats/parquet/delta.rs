//! Counts the string lengths in a delta-encoded Parquet page. The decoder allocates room for all of
//! them at once, so the count is checked against the budget first.

use parquet::basic::Encoding;
use parquet::column::page::Page;
use parquet::schema::types::ColumnDescriptor;

/// `None` if the page is damaged.
pub(super) fn lengths(page: &Page, column: &ColumnDescriptor) -> Option<usize> {
    let mut rest = &page.buffer()[..];
    if let Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } = *page {
        rest = rest.get(def_levels_byte_len as usize + rep_levels_byte_len as usize..)?;
    } else {
        for _ in [column.max_rep_level(), column.max_def_level()].iter().filter(|&&max| max > 0) {
            let (len, levels) = rest.split_first_chunk()?;
            rest = levels.get(u32::from_le_bytes(*len) as usize..)?;
        }
    }
    if rest.is_empty() {
        return Some(0);
    }
    // `DELTA_BYTE_ARRAY` has a run of prefix lengths before the run of suffix lengths.
    let runs = 1 + usize::from(page.encoding() == Encoding::DELTA_BYTE_ARRAY);
    (0..runs).try_fold(0usize, |all, _| all.checked_add(skip_run(&mut rest)?))
}

/// Skips one `DELTA_BINARY_PACKED` run and returns its number of values. After the header, each
/// block has a minimum, the bit widths of its miniblocks, and the miniblocks.
fn skip_run(rest: &mut &[u8]) -> Option<usize> {
    let (block_len, miniblocks, count, _first) =
        (varint(rest)?, varint(rest)?, varint(rest)?, varint(rest)?);
    let miniblock_len = block_len.checked_div(miniblocks).filter(|&len| len > 0)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        varint(rest)?;
        for &width in rest.split_off(..miniblocks)?.iter().take(left.div_ceil(miniblock_len)) {
            let len = miniblock_len.checked_mul(width.into())? / 8;
            *rest = rest.get(len..).unwrap_or_default();
        }
        left = left.saturating_sub(miniblock_len * miniblocks);
    }
    Some(count)
}

fn varint(rest: &mut &[u8]) -> Option<usize> {
    let len = 1 + rest.iter().take(10).position(|&byte| byte < 0x80)?;
    let bytes = rest.split_off(..len)?;
    Some(bytes.iter().rev().fold(0, |sum, &byte| sum << 7 | usize::from(byte & 0x7F)))
}
