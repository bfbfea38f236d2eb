//! Adds up partial rows, combines the two strands, and applies the filters.

use std::cmp::Ordering;
use std::ops::Range;

use netfreq_core::{Monitor, Row};
use netfreq_files::Error;

use super::nets;
use super::partial::PartialRow;
use super::plan::Plan;
use super::sorted::merge;
use crate::place::Place;
use crate::spelling::count_symbols;
use crate::store::{Block, SpillWriter, StageName};
use crate::text::Text;
use crate::varint::{put, take};

pub(super) const STAGE: StageName = "occurrences";

/// A row of the result, with the place of its first net occurrence. The row's own start is unused.
pub(crate) struct Found<'a> {
    pub(crate) spelled: &'a [u8],
    pub(crate) place: Place,
    pub(crate) row: Row,
}

/// Visits the rows of a partition in order.
pub(crate) fn for_each_row(
    text: &Text,
    plan: &Plan,
    partition: usize,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(Found<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    // Of a string and its reverse complement, only the lesser is reported.
    let mut visit = |sum: &Sum| match sum.filtered(text, plan) {
        Some((row, order)) if order.is_le() => {
            visit(Found { spelled: &sum.string, place: sum.place, row })
        }
        _ => Ok(()),
    };
    let mut sum = Sum::default();
    merge_parts(text, partition, false, monitor, |string, part| {
        if sum.string != string {
            visit(&sum)?;
        }
        sum.add(text, string, part);
        Ok(())
    })?;
    visit(&sum)
}

/// Sends each net occurrence in a partition to the piece in which it starts.
pub(super) fn send_occurrences(
    text: &Text,
    plan: &Plan,
    partition: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let (mut writer, mut sum) = (text.workspace.writer(STAGE, partition)?, Sum::default());
    merge_parts(text, partition, true, monitor, |string, part| {
        let PartialRow::Occurrence(place) = part else {
            sum.add(text, string, part);
            return Ok(());
        };
        let Some((row, _)) = sum.filtered(text, plan) else { return Ok(()) };
        put_occurrence(text, place.position()..place.position() + row.len(), &mut writer)
    })?;
    writer.finish(&())
}

/// The net occurrences that start in a piece, in no order.
pub(crate) fn occurrences_in(
    text: &Text,
    plan: &Plan,
    piece: usize,
) -> Result<Vec<Range<usize>>, Error> {
    take_occurrences(&text.workspace.store.blocks(STAGE, plan.partitions, piece)?)
}

/// Sends a net occurrence to the piece in which it starts.
#[inline]
pub(crate) fn put_occurrence(
    text: &Text,
    range: Range<usize>,
    writer: &mut SpillWriter,
) -> Result<(), Error> {
    writer.add(text.owner(range.start, 0), 1, |out| {
        put(range.start, out);
        put(range.len(), out);
    })
}

pub(crate) fn take_occurrences(blocks: &[Block]) -> Result<Vec<Range<usize>>, Error> {
    Block::records(blocks, |bytes| {
        let (start, len) = (take(bytes), take(bytes));
        start..start + len
    })
}

/// Visits the partial rows of a partition in order, including those shorter than a gram.
fn merge_parts(
    text: &Text,
    partition: usize,
    counts_first: bool,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(&[u8], PartialRow) -> Result<(), Error>,
) -> Result<(), Error> {
    let store = &text.workspace.store;
    let mut blocks = store.file(nets::STAGE, 0)?.blocks(partition)?;
    blocks.extend(store.file(nets::STAGE, 1 + partition)?.blocks(0)?);
    merge(&text.workspace, blocks, counts_first, monitor, |string, payload| {
        visit(string, PartialRow::take(payload))
    })
}

/// The total of the partial rows of the latest string.
#[derive(Default)]
struct Sum {
    string: Vec<u8>,
    place: Place,
    row: Option<Row>,
}

impl Sum {
    #[inline]
    fn add(&mut self, text: &Text, string: &[u8], part: PartialRow) {
        let PartialRow::Counts { nf, place, freq } = part else { return };
        if let Some(row) = self.row
            && self.string == string
        {
            self.place = self.place.min(place);
            self.row = Some(Row::new(0, row.len(), row.nf() + nf, freq));
        } else {
            string.clone_into(&mut self.string);
            self.place = place;
            self.row = Some(Row::new(0, count_symbols(text.unit, string), nf, freq));
        }
    }

    /// If the filters keep the row, returns it as it counts on the given strand, and how its string
    /// compares with its reverse complement.
    #[inline]
    fn filtered(&self, text: &Text, plan: &Plan) -> Option<(Row, Ordering)> {
        let (string, row) = (&self.string[..], self.row?);
        if !plan.filter.accepts(&row) || !plan.lists_keep(text.unit, string) {
            return None;
        } else if !text.has_both_strands {
            return Some((row, Ordering::Less));
        }
        match string.iter().copied().cmp(reverse_complement(text, string)) {
            Ordering::Equal => Some((plan.filter.fold_palindrome(&row)?, Ordering::Equal)),
            order => Some((row, order)),
        }
    }
}

/// The reverse complement of spelled bases. Any other letter becomes `?`, which matches nothing.
pub(crate) fn reverse_complement(text: &Text, bases: &[u8]) -> impl Iterator<Item = u8> {
    let all = if text.is_rna { b"ACGU" } else { b"ACGT" };
    let complement = |base| all.iter().position(|known| known == base).map_or(b'?', |i| all[3 - i]);
    bases.iter().rev().map(complement)
}
